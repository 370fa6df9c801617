// The coarse edge spaces of the paper's section 4. Each interface I has one basis flux phi_I. It
// carries one unit across I, shared in proportion to the weights, and continues inside the two
// aggregates so that its divergence is constant on each. The basis is applied, never formed.

#ifndef HYPERCIRCLE_FLUX_EDGE_SPACE_HPP
#define HYPERCIRCLE_FLUX_EDGE_SPACE_HPP

#include <hypercircle/detail/graph/edge_transfer.hpp>
#include <hypercircle/detail/graph/network.hpp>
#include <memory>

namespace hypercircle {

enum class flux_space {
  saddle,  ///< continued with the least energy
  tree,    ///< continued along a spanning tree of each aggregate
  whole    ///< every flux: each vertex is taken as its own aggregate
};

namespace detail {

class interior_flux;

class edge_basis {
 public:
  edge_basis(const network& net, partition aggregates, flux_space space);

  const partition& aggregates() const { return aggregates_; }
  const values& sizes() const { return sizes_; }

  /// Its edges are the interfaces. A coefficient counts from the lower aggregate to the higher.
  const compact_graph& quotient() const { return quotient_; }

  /// B c = sum of c_I phi_I, and B' x.
  values extend(const values& coefficients) const;
  values extend_transposed(const values& on_edges) const;

  /// The total of a flux across each interface, so that pi_H is extend after totals.
  values totals(const values& flux) const;

 private:
  void subtract_means(values& x) const;

  struct crossing {
    index edge;
    index low;
    index high;
    index interface;
    double share;  // negative where the edge runs against its interface
  };
  partition aggregates_;
  values sizes_;
  compact_graph quotient_;
  index edge_count_;
  array<crossing> crossings_;
  std::shared_ptr<const interior_flux> inside_;
};

/// Fixed vertices and leaks do not matter to an edge space, but a short would carry flux.
template <class Graph, class WeightMap>
compact_graph edges_alone(const numbering<Graph>& number, const WeightMap& weight) {
  if (brings_shorts(weight)) make_network(number, weight).require_plain("an edge space");
  return compact_copy(number, weight);
}

}  // namespace detail

/// Refers to the graph, and has its own copy of the weights. The aggregates must be connected.
template <class Graph, class WeightMap>
class coarse_edge_space {
 public:
  template <class AggregateMap,
            detail::require_weighted<Graph, WeightMap, detail::an_edge_list<Graph>,
                                     detail::vertex_input<AggregateMap, Graph>> = 0>
  coarse_edge_space(const Graph& g, WeightMap weight, AggregateMap aggregate, flux_space space)
      : number_(g),
        weights_(g, weight),
        compact_(detail::edges_alone(number_, weight)),
        basis_(detail::network(compact_), number_.read_labels(aggregate), space) {}
  template <class AggregateMap>
  coarse_edge_space(const Graph&& g, WeightMap weight, AggregateMap aggregate,
                    flux_space space) = delete;

  /// Coefficient k belongs to the edge of index k in this graph, and counts from source to target.
  const compact_graph& interfaces() const { return basis_.quotient(); }
  std::size_t dimension() const { return num_edges(interfaces()); }

  /// Writes the sum of coefficients[I] phi_I.
  template <class FluxMap, detail::require<detail::edge_output<FluxMap, Graph>> = 0>
  void extend(const std::vector<double>& coefficients, FluxMap flux) const {
    transfer().write_flux(flux, basis_.extend({coefficients.begin(), coefficients.end()}));
  }

  /// Writes pi_H flux: the member of the space with the same total across every interface.
  template <class FluxMap, class ResultMap,
            detail::require<detail::edge_input<FluxMap, Graph>,
                            detail::edge_output<ResultMap, Graph>> = 0>
  void interpolate(FluxMap flux, ResultMap result) const {
    transfer().write_flux(result, basis_.extend(basis_.totals(transfer().read_flux(flux))));
  }

 private:
  detail::edge_transfer<Graph> transfer() const { return {number_, weights_, compact_}; }

  detail::numbering<Graph> number_;
  detail::line_weights weights_;
  compact_graph compact_;
  detail::edge_basis basis_;
};

}  // namespace hypercircle

#endif
