// One run of a command: its inputs, its clock and its report.

#ifndef HYPERCIRCLE_SRC_CLI_JOB_HPP
#define HYPERCIRCLE_SRC_CLI_JOB_HPP

#include <chrono>
#include <hypercircle/io/picture.hpp>

#include "cli/arguments.hpp"
#include "cli/report.hpp"

namespace hypercircle::cli {

using detail::index;
using detail::values;

class job {
  using clock = std::chrono::steady_clock;
  clock::time_point lap_start_ = clock::now();  // Reading starts with the next members.
  clock::time_point last_shown_ = clock::now();

 public:
  /// Reads the problem and the coordinates.
  explicit job(const arguments& given);

  const detail::network& net() const { return engine_ ? engine_->net() : *net_; }

  /// Built on the first call, which belongs to the computation.
  const detail::engine& engine(bool prepare = true);

  /// Fixed values may differ from load to load. Commands that cannot follow that say so.
  void require_one_boundary() const;
  const detail::engine& engine_for(std::size_t load);

  /// One column for each load.
  std::vector<values> read_potentials(const std::string& path);
  detail::partition read_aggregates(const std::string& source, bool ignore_fixed = false);

  /// The same, connected or not.
  detail::partition read_zones(const std::string& source);
  std::vector<std::size_t> read_positions(const std::string& path);
  detail::indices read_edges(const std::string& path);  ///< the two ends of each in turn
  std::map<std::pair<std::size_t, std::size_t>, double> read_couplings();
  std::vector<double> read_capacities();  ///< empty unless they are given

  void start_computing();
  void stop_computing();

  /// A line on standard error, if that is a terminal and the run is taking long.
  void show_progress(const std::string& text);
  spectral_visitor solve_display();

  /// Notes why a tolerance is missed, and has the run end with the status for that.
  void miss(const std::string& cause);

  /// A solution that is exact to the eye, or else a note says so. Its guarantee goes to `solved`.
  values accurate_solution(const values& load, solve_result* solved = nullptr,
                           std::size_t boundary = 0);

  /// With --exact, adds the true error of each potential to the report.
  void measure_true_errors(const std::vector<values>& potentials);

  const arguments& args;
  detail::stated_problem problem;
  const vertex_names& names = problem.file.names;
  std::vector<values>& loads = problem.loads;
  detail::notes& notes = problem.file.notes;
  report result;

 private:
  bool measure_directly(const std::vector<values>& potentials);
  void read_coordinates();
  double lap();

  bool has_shown_ = false;
  std::optional<detail::network> net_;
  std::optional<detail::engine> engine_;
  std::optional<detail::engine> other_engine_;
};

}  // namespace hypercircle::cli

#endif
