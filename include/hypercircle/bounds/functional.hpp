// The paper's functional bound (Lemma 3.2). For any potential v and any flux phi,
//
//     |u - v|_A  <=  |D G v - phi|_(1/D) + |G* phi - f| / C_P.
//
// It is evaluated in plain floating point; certify gives bounds that also cover rounding.

#ifndef HYPERCIRCLE_BOUNDS_FUNCTIONAL_HPP
#define HYPERCIRCLE_BOUNDS_FUNCTIONAL_HPP

#include <hypercircle/flux/edge_space.hpp>

namespace hypercircle {

struct functional_options {
  double poincare = 0;      ///< a lower bound on C_P; 0 to have one computed for each component
  double tolerance = 1e-5;  ///< minimisation stops when a round gains less than this share
  std::size_t max_rounds =
      50;  ///< of minimisation over the flux, each followed by an update of beta
};

struct functional_result {
  double upper = 0;             ///< flux_term + load_term
  double flux_term = 0;         ///< the paper's b1
  double load_term = 0;         ///< the paper's b2
  std::vector<double> history;  ///< the bound after each round of minimisation
};

namespace detail {

/// Holds 1 / C_P^2 for each vertex's component, and refers to the network.
class functional {
 public:
  functional(const network& net, const functional_options& options);

  /// An indicator is half of each incident edge's part of b1^2 and the vertex's part of b2^2.
  functional_result evaluate(const values& load, const values& candidate, const values& flux,
                             values& indicators) const;
  functional_result minimize(const values& load, const values& candidate, const edge_basis& basis,
                             values& flux, values& indicators) const;

 private:
  values demand_for(const values& load, const values& candidate) const;
  functional_result terms(const values& demand, const values& candidate, const values& flux,
                          values& indicators) const;

  const network& net_;
  functional_options options_;
  values penalty_;
};

}  // namespace detail

/// The bound for a given flux. The vertices' indicators sum to flux_term^2 + load_term^2; summed
/// over an aggregate they are the paper's local indicator.
template <class Graph, class WeightMap, class LoadMap, class CandidateMap, class FluxMap,
          class IndicatorMap,
          detail::require_weighted<Graph, WeightMap, detail::vertex_input<LoadMap, Graph>,
                                   detail::vertex_input<CandidateMap, Graph>,
                                   detail::edge_input<FluxMap, Graph>,
                                   detail::vertex_output<IndicatorMap, Graph>> = 0>
functional_result functional_bound(const Graph& g, WeightMap weight, LoadMap load,
                                   CandidateMap candidate, FluxMap flux, IndicatorMap indicator,
                                   const functional_options& options = {}) {
  const detail::numbering number(g);
  detail::values given = number.read(load);
  const detail::network net = detail::make_network(number, weight).translate(given);
  const detail::values on_edges =
      detail::edge_transfer(number, weight, net.graph()).read_flux(flux);
  detail::values indicators;
  functional_result result = detail::functional(net, options)
                                 .evaluate(given, number.read(candidate), on_edges, indicators);
  number.write(indicator, indicators);
  return result;
}

/// The least bound over a space of fluxes. Writes the flux that gives it, and its indicators.
template <class Graph, class WeightMap, class LoadMap, class CandidateMap, class AggregateMap,
          class FluxMap, class IndicatorMap,
          detail::require_weighted<
              Graph, WeightMap, detail::vertex_input<LoadMap, Graph>,
              detail::vertex_input<CandidateMap, Graph>, detail::vertex_input<AggregateMap, Graph>,
              detail::edge_output<FluxMap, Graph>, detail::vertex_output<IndicatorMap, Graph>> = 0>
functional_result minimize_functional_bound(const Graph& g, WeightMap weight, LoadMap load,
                                            CandidateMap candidate, AggregateMap aggregate,
                                            flux_space space, FluxMap flux, IndicatorMap indicator,
                                            const functional_options& options = {}) {
  const detail::numbering number(g);
  detail::values given = number.read(load);
  const detail::network net = detail::make_network(number, weight).translate(given);
  const detail::edge_basis basis(net, number.read_labels(aggregate), space);
  detail::values on_edges;
  detail::values indicators;
  functional_result result =
      detail::functional(net, options)
          .minimize(given, number.read(candidate), basis, on_edges, indicators);
  detail::edge_transfer(number, weight, net.graph()).write_flux(flux, on_edges);
  number.write(indicator, indicators);
  return result;
}

}  // namespace hypercircle

#endif
