// What a model needs of its response S, in order to bound its answers. Means are measured in the
// norm |y|^2 = y'S^+ y, and |y|_L is the reduced graph's own energy norm.

#ifndef HYPERCIRCLE_SRC_REDUCE_MODEL_ANSWER_BOUNDS_HPP
#define HYPERCIRCLE_SRC_REDUCE_MODEL_ANSWER_BOUNDS_HPP

#include "reduce/aggregates/local_fluxes.hpp"
#include "reduce/model/format_rounding.hpp"
#include "reduce/response/response.hpp"

namespace hypercircle::detail {

struct small_solution {
  values potential;
  wide error = infinity;  ///< bounds its distance from the exact one, in the norm of L
  double max_error = infinity;
  interval energy = {0, infinity};  ///< of the exact one, if the bounds need it
};

class local_bounds {
 public:
  virtual ~local_bounds() = default;
  virtual error_bounds bound(const small_solution& answer, load_parts parts) const = 0;
};

/// All members are safe to call from several threads at once.
class answer_bounds {
 public:
  virtual ~answer_bounds() = default;

  /// Solves on the reduced graph.
  virtual small_solution solve(const values& load) const = 0;

  /// Null if an answer can be judged only by a solve on the large graph.
  virtual const local_bounds* local() const { return nullptr; }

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
  for (index a = 0; a < count_of(radii); ++a) sum += root(net.absolute_diagonal(a)) * radii[a];
  return safety_factor * root(upper) * sum;
}

/// From the response as it was measured, in full. Refers to its arguments.
std::unique_ptr<const answer_bounds> dense_bounds(const network& reduced,
                                                  const measured_response& measured,
                                                  const interval& response);

/// From the response's interval alone. `is_local` says that the large graph's weights are positive.
std::unique_ptr<const answer_bounds> interval_bounds(const network& reduced,
                                                     const response_evidence& response,
                                                     bool is_local, solve_method method);

struct sampled_model {
  const network& large;
  const coarse_space& space;
  const network& reduced;
  const response_evidence& response;
  bool is_gap_of_reduced;
  solve_method method;
  std::function<const response_operator&()> large_response;
};

/// By solves on the large graph, for a response that holds only with a risk. Refers to the reduced
/// network.
std::unique_ptr<const answer_bounds> solved_bounds(const sampled_model& model);

}  // namespace hypercircle::detail

#endif
