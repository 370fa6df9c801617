// Options and results of the certified solver.

#ifndef HYPERCIRCLE_SOLVE_OPTIONS_HPP
#define HYPERCIRCLE_SOLVE_OPTIONS_HPP

#include <cstddef>
#include <functional>
#include <hypercircle/bounds/error_bounds.hpp>
#include <optional>
#include <vector>

namespace hypercircle {

/// The value tolerance is by default this many times the tolerance.
inline constexpr double default_value_factor = 100;

/// Both ways end in the same guarantee.
enum class solve_method {
  automatic,   ///< a factor, once the loads are so many that it pays
  multilevel,  ///< iterations only
  direct       ///< a factor; throws factor_too_large if it would not fit
};

struct solve_options {
  double tolerance = 1e-8;  ///< on the guaranteed error, relative to |u|_A
  std::size_t max_iterations = 1000;
  bool use_guess = false;  ///< start from the values in the potential map
  bool balance = false;    ///< remove the mean of a load on each floating component
  unsigned threads = 1;    ///< 0 for all; a solver object keeps the count that it was made with

  /// On the guaranteed error at each vertex, relative to the largest potential. By default it is
  /// 100 times `tolerance`; infinity asks for nothing.
  std::optional<double> value_tolerance = {};

  solve_method method = solve_method::automatic;
};

struct solve_result {
  error_bounds error;
  interval energy;  ///< encloses |u|_A^2, the dissipated energy
  std::size_t iterations = 0;
  bool converged = false;  ///< whether both tolerances are met
  double imbalance = 0;    ///< the largest sum removed from the load, over its 1-norm there

  double max_error_upper = 0;  ///< bounds the error at every vertex

  /// If the value tolerance is missed: up to five positions in vertices(g), the worst first.
  std::vector<std::size_t> worst_vertices = {};

  /// Where all sources have one sign, so do the potentials. This many are so small that their sign
  /// and their digits may be lost. A factor keeps those, and is taken if it is affordable.
  std::size_t lost_values = 0;
};

struct solve_progress {
  std::size_t iterations = 0;
  double relative_error_estimate = 1;  ///< the iteration's own guess, not a bound
};

/// Called after each iteration. Returning false ends the solve, with a valid bound.
using solve_visitor = std::function<bool(const solve_progress&)>;

struct certify_options {
  double efficiency = 1.1;  ///< tighten until upper <= efficiency * lower, or doubles allow no more
  bool one_sweep = false;   ///< no tightening: one pass over the graph and one over a tree
  bool balance = false;
  unsigned threads = 1;
  solve_method method = solve_method::automatic;
};

struct enclose_options {
  double tolerance = 1e-6;  ///< on half an interval's width, relative to the largest exact value
  bool balance = false;
};

struct enclose_result {
  double max_error_upper = 0;  ///< bounds the error of the given potential, or of its flux
  bool converged = false;      ///< whether the intervals meet the tolerance
};

struct gradient_result {
  double error_upper = 0;            ///< of the derivative by any one weight
  std::vector<double> errors_upper;  ///< of each, in the order of edges(g)
  bool converged = true;             ///< whether all solves met their tolerances
};

struct resistance_options {
  double tolerance = 1e-8;  ///< on the width of the interval, relative to the resistance
  unsigned threads = 1;
  solve_method method = solve_method::automatic;
};

}  // namespace hypercircle

#endif
