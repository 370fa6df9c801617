// The matrix that is left of a network on its free vertices, as a plain network of its own.

#ifndef HYPERCIRCLE_SRC_GRAPH_FREE_NETWORK_HPP
#define HYPERCIRCLE_SRC_GRAPH_FREE_NETWORK_HPP

#include <hypercircle/detail/graph/network.hpp>

namespace hypercircle::detail {

/// Each group that shorts join is one node, and edges to fixed vertices are leaks.
struct free_network {
  explicit free_network(const network& whole);

  /// The sum of x over the vertices of each node, and the way back, with 0 at fixed vertices.
  values summed(const values& x) const;
  values extended(const values& x) const;

  indices node;         ///< of each vertex; `none` for a fixed one
  double unit = 1;      ///< the power of two by which all weights were brought near or below 1
  double rounding = 0;  ///< bounds the relative error of each weight and leak
  network net;

 private:
  network take_free_nodes(const network& whole);
};

/// The same graph with other leaks, one for each vertex, and no other conditions.
network with_leaks(const network& net, const values& leaks);

/// A power of two for numbers between these two. It brings the larger near 1, unless the smaller
/// would then lose digits.
double exact_unit(double smallest, double largest);

}  // namespace hypercircle::detail

#endif
