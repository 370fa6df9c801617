// A reduced graph of any size, from a few hundred solves: weights that are fitted to samples of the
// response, and an interval for that response which holds but for a stated risk.

#ifndef HYPERCIRCLE_SRC_REDUCE_SAMPLED_REDUCTION_HPP
#define HYPERCIRCLE_SRC_REDUCE_SAMPLED_REDUCTION_HPP

#include "reduce/check_seed.hpp"
#include "reduce/edge_rounds.hpp"

namespace hypercircle::detail {

struct sampled_graph {
  arc_list edges;  ///< between nodes
  interval response;
};

/// For one call of `fit` or `judge`. Refers to the visitor.
class response_sampler {
 public:
  /// One reduction may sample up to `most_samplers` responses. Each gets an equal part of the risk.
  response_sampler(const network& net, const zoning& zones, std::size_t most_samplers,
                   unsigned threads, const reduction_visitor& visitor);

  /// Of the large graph with no vertex fixed.
  double gap() const { return solver_.inner().basis().gap; }

  /// Throws input_error unless the large graph's matrix is definite.
  sampled_graph fit(const sparsity_goal& goal);

  /// The response of these edges. It is unbounded if the matrix is not definite.
  interval judge(const arc_list& edges, double tolerance);

 private:
  void report_solve();

  engine solver_;
  response_operator response_;
  double risk_;
  check_seed seed_;
  const reduction_visitor& visitor_;
  std::size_t solves_ = 0;
};

/// With no vertex fixed. A response can be sampled only if this holds.
bool has_definite_matrix(const network& net, const zoning& zones, unsigned threads);
[[noreturn]] void refuse_indefinite_matrix();

}  // namespace hypercircle::detail

#endif
