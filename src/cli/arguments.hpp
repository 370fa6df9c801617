// The command line, parsed.

#ifndef HYPERCIRCLE_SRC_CLI_ARGUMENTS_HPP
#define HYPERCIRCLE_SRC_CLI_ARGUMENTS_HPP

#include <hypercircle/adapt/reduce.hpp>
#include <hypercircle/adapt/reshape.hpp>
#include <hypercircle/io/graph_file.hpp>
#include <hypercircle/reduce/options.hpp>

#include "problem/problem_files.hpp"

namespace hypercircle::cli {

enum class indicator_place { unset, vertex, edge, aggregate };

/// An empty path means that the flag was not given.
struct arguments : detail::problem_sources {
  std::string command;
  std::vector<std::string> pair;
  std::vector<std::string> inputs;  ///< every path that is read
  std::vector<std::string> outputs;

  std::string coords;
  std::string solution;
  std::string aggregates;  ///< also adapt's --start
  std::string guess;
  std::string keep;
  std::string pairs;
  std::string shares;
  std::string capacities;
  std::string couplings;
  std::string means;
  std::string monitor;  ///< or the word auto or none

  std::string output;
  std::string svg;
  std::string flux;
  std::string current;
  std::string max_current;
  std::string potential;
  std::string bounds;
  std::string flux_bounds;
  std::string indicators;
  std::string zones;
  std::string transfers;
  std::string offsets;
  std::string flow_errors;
  std::string monitored_flows;
  std::string reduced;
  std::string reduced_rhs;
  std::string reduced_fixed;
  std::string reduced_capacities;
  std::string reduced_couplings;
  std::string time_constants;
  std::string basis;
  std::string save;
  std::string field;
  std::string closeness;

  bool json = false;
  bool exact = false;
  bool poincare = false;
  bool one_sweep = false;
  bool one_to_all = false;
  bool on_edges = false;
  bool on_vertices = false;
  bool normalized = false;
  bool with_zeros = false;
  bool wants_edge_rows = false;
  bool split_disconnected = false;
  bool keep_names = false;
  bool no_offsets = false;
  std::optional<std::size_t> levels;
  std::size_t max_iterations = solve_options{}.max_iterations;
  std::optional<std::size_t> count;
  std::optional<std::size_t> max_solves;
  std::optional<double> tolerance;
  std::optional<double> value_tolerance;
  std::optional<std::size_t> max_aggregates;
  reshape_options reshaping;
  reduction_options reducing;
  reduced_weights weighting = reduced_weights::fitted;
  indicator_place indicators_on = indicator_place::unset;
};

/// Prints and returns nothing for --help and --version. Throws input_error for bad usage.
std::optional<arguments> parse_arguments(const std::vector<std::string>& words);

}  // namespace hypercircle::cli

#endif
