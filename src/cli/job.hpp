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
 public:
  /// Checks the output paths, then reads the graph, the fixed values, the loads and the
  /// coordinates.
  explicit job(const arguments& given);

  const detail::network& net() const { return engine_ ? engine_->net() : *net_; }

  /// Built on the first call, which belongs to the computation.
  const detail::engine& engine(bool prepare = true);

  /// --fixed may have a column for each load. Commands that cannot follow that say so.
  bool has_several_boundaries() const { return boundaries_.size() > 1; }
  void require_one_boundary() const;
  const detail::engine& engine_for(std::size_t load);

  /// The rows of a file of fluxes: the input's lines, or else the edges and the file's shorts.
  detail::array<detail::arc> flux_lines() const;

  /// One column for each load.
  std::vector<values> read_potentials(const std::string& path);
  detail::partition read_aggregates(bool ignore_fixed = false);
  detail::indices read_vertices(const std::string& path, std::size_t width);
  std::vector<std::size_t> read_positions(const std::string& path);
  index vertex_named(const std::string& name, const std::string& where) const;

  void start_computing();
  void stop_computing();

  /// A line on standard error, if that is a terminal and the run is taking long.
  void show_progress(const std::string& text);

  /// A solution that is exact to the eye, and to the digits of a reported error.
  values accurate_solution(const values& load);

  /// With --exact, adds the true error of each potential to the report.
  void measure_true_errors(const std::vector<values>& potentials);

  const arguments& args;
  report result;
  vertex_names names;
  std::vector<values> loads;
  std::vector<point> coordinates;

 private:
  using clock = std::chrono::steady_clock;

  void read_network();
  detail::numbered_boundary read_conditions(const graph_file& file);
  void pair_loads_with_boundaries();
  void add_load(const std::string& source);
  void check_loads();
  void read_coordinates();
  double lap();

  clock::time_point lap_start_ = clock::now();
  clock::time_point last_shown_ = clock::now();
  bool has_shown_ = false;
  std::optional<detail::network> net_;
  std::optional<detail::engine> engine_;
  std::vector<values> boundaries_;  // the columns of --fixed
  std::optional<detail::engine> other_engine_;
  std::vector<weighted_edge> lines_;
  std::size_t listed_shorts_ = 0;  // those of the graph's file come first
};

}  // namespace hypercircle::cli

#endif
