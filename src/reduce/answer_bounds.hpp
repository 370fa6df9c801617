// What a model needs of its response S, in order to bound its answers. Means are measured in the
// norm |y|^2 = y'S^+ y, and |y|_L is the reduced graph's own energy norm.

#ifndef HYPERCIRCLE_SRC_REDUCE_ANSWER_BOUNDS_HPP
#define HYPERCIRCLE_SRC_REDUCE_ANSWER_BOUNDS_HPP

#include "reduce/format_rounding.hpp"
#include "reduce/local_fluxes.hpp"
#include "reduce/response.hpp"
#include "solve/refinement.hpp"

namespace hypercircle::detail {

struct small_solution {
  values potential;
  wide error = infinity;  ///< bounds its distance from the exact one, in the norm of L
  double max_error = infinity;
  interval energy = {0, infinity};  ///< of the exact one, if the bounds need it
};

/// All members are safe to call from several threads at once.
class answer_bounds {
 public:
  virtual ~answer_bounds() = default;

  /// Solves on the reduced graph.
  virtual small_solution solve(const values& load) const = 0;

  /// Whether `bound` can judge an answer without a solve on the large graph.
  virtual bool is_local() const = 0;
  virtual error_bounds bound(const small_solution& answer, load_parts parts) const = 0;

  virtual wide_interval norm_of(const values& means) const = 0;

  /// Bounds the norm of the means of a large solve's error.
  virtual wide means_of_error(const refined& solved) const = 0;

  virtual const node_paths& paths() const = 0;
};

/// From the response as it was measured, in full. Refers to its arguments.
std::unique_ptr<const answer_bounds> dense_bounds(const network& reduced,
                                                  const measured_response& measured,
                                                  const interval& response);

/// From the response's interval alone. `gap` is that of the reduced graph with no vertex fixed, and
/// `is_local` says that the large graph's weights are positive. Refers to the network.
std::unique_ptr<const answer_bounds> interval_bounds(const network& reduced,
                                                     const interval& response, double gap,
                                                     bool is_local);

}  // namespace hypercircle::detail

#endif
