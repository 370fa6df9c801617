// What is checked, noted and added for a user's problem, whether it came from files or from memory.

#ifndef HYPERCIRCLE_SRC_PROBLEM_PROBLEM_RULES_HPP
#define HYPERCIRCLE_SRC_PROBLEM_PROBLEM_RULES_HPP

#include <hypercircle/detail/graph/line_fluxes.hpp>
#include <hypercircle/io/graph_file.hpp>
#include <hypercircle/solve/options.hpp>

#include "io/text/line_reader.hpp"

namespace hypercircle::detail {

/// Floating components beside grounded ones are often a mistake.
void note_floating(const network& net, notes& remarks);
note floating_note(std::size_t count, const std::string& vertex);

/// Throws input_error for a load that does not balance, and notes a mean that will be removed.
/// `which` starts each message.
void check_given_load(const network& net, const values& load, bool balance,
                      const std::string& which, notes& remarks);

/// The same, around any check that does as network::check_load does.
void note_imbalance(const std::function<double()>& check, bool balance, const std::string& which,
                    notes& remarks);

/// "load 2: ", or nothing if it is the only one.
std::string load_prefix(std::size_t load, std::size_t count);

/// For a case or a netlist that is given another load.
note replaced_load_note(const graph_file& file);

/// The network's edges and the source's shorts.
arc_list edges_of(const graph_file& file, const network& net);

/// The source's lines if they were kept, and else its edges.
arc_list lines_of(const graph_file& file, const network& net);

/// For the source's own load: adds what its lines carry besides their weights times their drops.
void add_flux_offsets(const graph_file& file, values& fluxes);
void add_flux_offsets(const graph_file& file, line_fluxes& fluxes);

/// A user's aggregates must be connected. With `splits`, each connected piece becomes one instead.
partition checked_aggregates(const network& net, partition parts, bool splits, bool ignore_fixed,
                             notes& remarks);

/// A branch of a case that ends at a bus of type 4. It is no line of the graph, but a table of
/// flows has its row, with no flow.
struct idle_branch {
  std::size_t row;
  std::string from;
  std::string to;
};
std::vector<idle_branch> idle_branches(const graph_file& file);

void note_lost_values(const std::vector<solve_result>& results, notes& remarks);

}  // namespace hypercircle::detail

#endif
