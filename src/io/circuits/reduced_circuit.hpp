// A reduced graph with its load, in the form in which a case or a netlist holds it.

#ifndef HYPERCIRCLE_SRC_IO_CIRCUITS_REDUCED_CIRCUIT_HPP
#define HYPERCIRCLE_SRC_IO_CIRCUITS_REDUCED_CIRCUIT_HPP

#include <hypercircle/io/reduction_file.hpp>

#include "io/circuits/circuits.hpp"

namespace hypercircle::detail {

struct circuit_branch {
  index from;
  index to;
  double weight;
  double offset = 0;  ///< carried besides the weight times the drop
  index line = none;  ///< the source's own, if it is one that stays
};

/// The lines of a case whose limits its equivalent carries.
struct monitored_lines {
  engine solver;  ///< on the large network
  values load;    ///< there: the one that is written
  std::vector<double> shares;
  std::vector<monitored_edge> edges;  ///< each with its line
  monitor_rule rule;
};

/// Refers to the source and to the reduction's conditions.
struct reduced_circuit {
  const graph_file& source;
  const boundary<compact_graph>& conditions;
  indices aggregate_of;  ///< of each of the source's vertices, or none
  indices stand_ins;     ///< for each aggregate, its terminal or another of its vertices
  index terminal_count = 0;
  std::vector<circuit_branch> branches = {};
  values load = {};       ///< what is fed in at each vertex; the offsets act besides
  values potential = {};  ///< under that load

  std::vector<std::string> names = {};  ///< with terminals: those of the stand-ins
  bool keeps_names = false;
  std::vector<double> capacities = {};
  std::vector<weighted_edge> couplings = {};
  std::optional<time_report> time = {};
  std::vector<char> stays = {};  ///< with terminals: marks the vertices that are not eliminated
  std::optional<monitored_lines> monitored = {};

  index size() const { return count_of(stand_ins); }

  /// Whether a vertex's generators and demands go to its aggregate as they are. Those of an
  /// eliminated one act on the whole boundary, and become part of its injections.
  bool holds_equipment(std::size_t vertex) const {
    return aggregate_of[vertex] != none && (stays.empty() || stays[vertex] != 0);
  }
};

/// With `has_offsets` phase shifts stay on branches. Without, they are part of the load.
reduced_circuit circuit_of(const reduced_network& model, const graph_file& source,
                           const write_options& options, bool has_offsets, notes& remarks);

/// The same for a graph that serves only this load, as those of reduce_graph do.
reduced_circuit circuit_of(const grounded_graph& reduced, const network& net,
                           const partition& aggregates, const graph_file& source,
                           const values& load, bool has_offsets);

/// For loads that have not converged.
std::string ward_miss_text(const equivalent_loads& ward);

/// Throws input_error if there are leaks, which a case cannot hold.
void check_case_output(const std::string& path, bool has_leaks);

void write_matpower(const std::string& path, const reduced_circuit& circuit, notes& remarks);
void write_spice(const std::string& path, const reduced_circuit& circuit);

/// For a source that is a passive part: its text, with the reduced cards in place of the old ones.
void write_into_netlist(const std::string& path, const reduced_circuit& circuit);

}  // namespace hypercircle::detail

#endif
