// The gradient G, its adjoint G*, and the Laplacian A = G* D G. The source of an edge is the
// paper's head, so D G u is the flux from source to target and G* of a flux is its net outflow.

#ifndef HYPERCIRCLE_GRAPH_OPERATORS_HPP
#define HYPERCIRCLE_GRAPH_OPERATORS_HPP

#include <hypercircle/detail/graph/operators.hpp>

namespace hypercircle {

/// difference[e] = potential[source(e)] - potential[target(e)].
template <class Graph, class PotentialMap, class DifferenceMap,
          detail::require<detail::an_edge_list<Graph>, detail::vertex_input<PotentialMap, Graph>,
                          detail::edge_output<DifferenceMap, Graph>> = 0>
void gradient(const Graph& g, PotentialMap potential, DifferenceMap difference) {
  using ::get;
  for (const auto& e : boost::make_iterator_range(edges(g))) {
    detail::store(difference, e,
                  static_cast<double>(get(potential, source(e, g))) -
                      static_cast<double>(get(potential, target(e, g))));
  }
}

/// The net flux out of each vertex. Two opposite arcs are one edge, and count once.
template <class Graph, class WeightMap, class FluxMap, class OutflowMap,
          detail::require_weighted<Graph, WeightMap, detail::edge_input<FluxMap, Graph>,
                                   detail::vertex_output<OutflowMap, Graph>> = 0>
void divergence(const Graph& g, WeightMap weight, FluxMap flux, OutflowMap outflow) {
  const detail::numbering number(g);
  const compact_graph compact =
      detail::compact_copy(number, weight, symmetrize::refuse, detail::signs::any);
  const detail::values on_edges = detail::edge_transfer(number, weight, compact).read_flux(flux);
  number.write(outflow, detail::divergence_of(detail::data_of(compact), on_edges));
}

/// load = A potential, leaks included. For conditions that came from a matrix, A is that matrix,
/// with its sign and its Dirichlet rows.
template <class Graph, class WeightMap, class PotentialMap, class LoadMap,
          detail::require_weighted<Graph, WeightMap, detail::vertex_input<PotentialMap, Graph>,
                                   detail::vertex_output<LoadMap, Graph>> = 0>
void laplacian(const Graph& g, WeightMap weight, PotentialMap potential, LoadMap load) {
  const detail::numbering number(g);
  const detail::network net = detail::make_network(number, weight, detail::signs::any);
  const detail::values given = number.read(potential);
  detail::values product = detail::laplacian_of(net, given);
  net.to_right_hand_side(product, given);
  number.write(load, product);
}

/// |potential|_A, the norm in which every error is measured.
template <class Graph, class WeightMap, class PotentialMap,
          detail::require_weighted<Graph, WeightMap, detail::vertex_input<PotentialMap, Graph>> = 0>
double energy_norm(const Graph& g, WeightMap weight, PotentialMap potential) {
  const detail::numbering number(g);
  return detail::energy_norm_of(detail::make_network(number, weight, detail::signs::any),
                                number.read(potential));
}

}  // namespace hypercircle

#endif
