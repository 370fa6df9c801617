// Column f of F is a unit in at a node and out at its parent, and column f of V approximates A^+ F.
// If each column has an error of at most e_f, then with M = F'V, for every x,
//
//     |x'Sx - x'Mx|  <=  sqrt(x'Sx) |e| |x|.
//
// The solves run a block at a time, and only their means are kept.

#ifndef HYPERCIRCLE_SRC_REDUCE_RESPONSE_RESPONSE_METER_HPP
#define HYPERCIRCLE_SRC_REDUCE_RESPONSE_RESPONSE_METER_HPP

#include "reduce/response/measured_response.hpp"

namespace hypercircle::detail {

/// Refers to the space and the visitor.
class response_meter {
 public:
  response_meter(const large_solver& solver, const coarse_space& space,
                 const reduction_visitor& visitor);

  /// Takes the tree and the noise, and fills in the rest. Returns M, made symmetric and scaled.
  dense_matrix measure(measured_response& measured);

  const certificate_basis& basis() const { return basis_; }

 private:
  wide drift_at(const node_tree& tree, index p) const;
  void report(std::size_t done, std::size_t all) const;
  indices solve_by_panels(const node_tree& tree, const indices& branches, double tolerance);
  void solve_singly(const node_tree& tree, const indices& branches, double tolerance);
  void take_column(const node_tree& tree, index f, balls mean, const certificate& bounds);
  void enclose(const dense_matrix& symmetric, measured_response& measured) const;

  const partition& aggregates_;
  share_matrix shares_;
  std::vector<wide> drift_;
  engine solver_;
  const certificate_basis& basis_;
  double weight_rounding_;
  const reduction_visitor& visitor_;
  arc_list negative_;
  bool has_measured_ = false;
  dense_matrix differences_;
  dense_matrix entries_;
  dense_matrix radii_;
  std::vector<wide> errors_;
  std::vector<wide> norms_;
};

}  // namespace hypercircle::detail

#endif
