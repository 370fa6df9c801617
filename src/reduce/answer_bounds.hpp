// What a model needs of its response S, in order to bound its answers. Means are measured in the
// norm |y|^2 = y'S^+ y, and |y|_L is the reduced graph's own energy norm.

#ifndef HYPERCIRCLE_SRC_REDUCE_ANSWER_BOUNDS_HPP
#define HYPERCIRCLE_SRC_REDUCE_ANSWER_BOUNDS_HPP

#include "reduce/format_rounding.hpp"
#include "reduce/local_fluxes.hpp"
#include "reduce/response_operator.hpp"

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

  /// Bounds the norm of any means that are no larger than these.
  virtual wide norm_for_radii(const values& radii) const = 0;

  /// Bounds the norm of the means of a large solve's error.
  virtual wide means_of_error(const refined& solved) const = 0;

  virtual const node_paths& paths() const = 0;
};

/// For norm_for_radii, if S^+ is at most `upper` times this network's Laplacian.
inline wide norm_for_radii_in(const network& net, const values& radii, double upper) {
  wide sum = 0;
  for (index a = 0; a < count_of(radii); ++a) {
    double size = std::abs(net.leak(a));
    net.rows().neighbours(a, [&](index /*b*/, double weight) { size += std::abs(weight); });
    sum += root(size) * radii[a];
  }
  return 1.001 * root(upper) * sum;
}

/// From the response as it was measured, in full. Refers to its arguments.
std::unique_ptr<const answer_bounds> dense_bounds(const network& reduced,
                                                  const measured_response& measured,
                                                  const interval& response);

/// From the response's interval alone. `gap` is that of the reduced graph with no vertex fixed, and
/// `is_local` says that the large graph's weights are positive. Refers to the network.
std::unique_ptr<const answer_bounds> interval_bounds(const network& reduced,
                                                     const interval& response, double gap,
                                                     bool is_local);

struct sampled_model {
  const network& large;
  const zoning& zones;
  const network& reduced;
  interval response;

  /// With no vertex fixed: that of the reduced graph if it is known, and else the large one's.
  double gap;
  bool is_gap_of_reduced;

  std::function<const response_operator&()> large_response;
};

/// By solves on the large graph, for a response that holds only with a risk. Refers to the reduced
/// network.
std::unique_ptr<const answer_bounds> solved_bounds(const sampled_model& model);

}  // namespace hypercircle::detail

#endif
