// What a command found, and its form as JSON.

#ifndef HYPERCIRCLE_SRC_CLI_REPORT_HPP
#define HYPERCIRCLE_SRC_CLI_REPORT_HPP

#include <hypercircle/io/graph_file.hpp>
#include <hypercircle/reduce/results.hpp>
#include <hypercircle/spectral/eigenpairs.hpp>
#include <hypercircle/spectral/resistances.hpp>
#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

namespace hypercircle::cli {

struct load_report {
  error_bounds bounds;
  std::optional<double> true_error;
  double true_norm = 0;
  std::optional<solve_result> solved;
  std::optional<double> max_error;
  std::vector<std::string> worst_vertices;
  std::optional<double> misfit;
  std::optional<double> variation;
  std::optional<double> field_error;  ///< relative, as is the next
  std::optional<double> flux_error;
};

struct step_report {
  std::size_t aggregates = 0;
  error_bounds bounds;
};

struct pair_report {
  std::string source;
  std::string target;
  interval resistance;
};

struct report {
  std::size_t vertices = 0;
  std::size_t edges = 0;
  std::size_t components = 0;
  std::size_t floating_components = 0;
  detail::notes notes;
  double read_seconds = 0;
  double compute_seconds = 0;

  std::optional<double> poincare;
  std::optional<std::size_t> aggregates;
  std::optional<reduction> reduced;
  std::vector<interval> large_eigenvalues;  ///< as the reduced graph encloses them
  std::vector<step_report> steps;
  std::string stopped_by;
  std::vector<load_report> loads;
  std::vector<pair_report> pairs;
  std::optional<all_resistances_result> resistances;
  std::optional<interval> kirchhoff;
  std::optional<eigen_result> spectrum;
  std::optional<interval> conductance;
  std::optional<double> current_error;
  std::optional<double> max_current_error;
  std::optional<double> potential_error;
  physical_units units;
  bool pairs_are_written = false;
  bool covers_rounding = true;
  bool reached_tolerance = true;

  /// The load with the largest relative error.
  const load_report& worst() const;
  std::vector<error_bounds> bounds() const;  ///< of each load
};

/// Of edges and leaks.
std::size_t negative_weights(const reduction& reduced);

void print_json(std::ostream& out, const report& r);

}  // namespace hypercircle::cli

#endif
