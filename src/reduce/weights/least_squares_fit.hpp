// Weights for chosen edges, without a factor of their Laplacian L. They minimise
//
//     sum of (m - 1)^2  over the eigenvalues m of L S.
//
// That is a quadratic with one Hessian for all rounds. Near L = S^+ it agrees with weight_fit's
// function to the second order, and it is several times as quick. But nothing keeps L definite, and
// it subtracts potentials, which loses digits where resistances span many decades.

#ifndef HYPERCIRCLE_SRC_REDUCE_WEIGHTS_LEAST_SQUARES_FIT_HPP
#define HYPERCIRCLE_SRC_REDUCE_WEIGHTS_LEAST_SQUARES_FIT_HPP

#include "reduce/weights/edge_chooser.hpp"
#include "reduce/weights/weight_hessian.hpp"

namespace hypercircle::detail {

/// Refers to the response and the chooser.
class least_squares_fit final : public edge_fit {
 public:
  /// `matrix` is S.
  least_squares_fit(const measured_response& response, const dense_matrix& matrix,
                    const edge_chooser& chooser, bool positive, double radius);

  const arc_list& edges() const override { return edges_; }
  double error() override;
  bool extend(std::size_t count) override;

  /// An estimate from inside of the eigenvalues of L S, for any edges.
  interval spectrum(const arc_list& edges) const;

 private:
  void minimise();

  const measured_response& response_;
  const edge_chooser& chooser_;
  bool positive_;
  double radius_;
  std::unique_ptr<weight_hessian> hessian_;
  arc_list edges_;
  int exchanges_ = 0;
};

}  // namespace hypercircle::detail

#endif
