// The rule for a pair of vertices that a file or a graph joins in both directions.

#ifndef HYPERCIRCLE_GRAPH_SYMMETRIZE_HPP
#define HYPERCIRCLE_GRAPH_SYMMETRIZE_HPP

namespace hypercircle {

/// What becomes of a pair of vertices that is joined in both directions.
enum class symmetrize {
  refuse,  ///< one edge if the weights agree, else an error
  sum,
  mean,
  max
};

}  // namespace hypercircle

#endif
