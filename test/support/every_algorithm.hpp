// Runs every public algorithm on a 6 by 5 grid in any graph type, and gathers all that they
// compute. Vertices are only ever named by descriptor.

#ifndef HYPERCIRCLE_TEST_SUPPORT_EVERY_ALGORITHM_HPP
#define HYPERCIRCLE_TEST_SUPPORT_EVERY_ALGORITHM_HPP

#include <boost/property_map/function_property_map.hpp>
#include <hypercircle/ublas.hpp>

#include "support/checks.hpp"

namespace support {

template <class Graph>
class every_algorithm {
 public:
  explicit every_algorithm(const Graph& g) : g_(g), all_(vertices(g).first, vertices(g).second) {}

  template <bool HasEdgeList>
  numbers results() {
    const hc::boundary<Graph> shorts{{{all_[0], 1}}, {{all_[29], 0.5}}, {{all_[8], all_[21]}}};
    const auto shorted = hc::with_boundary(weights_with(1), shorts);
    const auto signed_and_shorted =
        hc::allow_negative(hc::with_boundary(weights_with(-0.25), shorts));
    run_solvers(signed_and_shorted);
    run_reductions(signed_and_shorted);
    run_model<HasEdgeList>(signed_and_shorted);
    run_aggregation(shorted);
    run_spectral<HasEdgeList>(shorted);
    run_plain(weights_with(1));
    BOOST_TEST(code_of([&] { hc::hierarchy(g_, signed_and_shorted); }) == "needs_positive_weights");
    BOOST_TEST(code_of([&] { hc::poincare_constant(g_, shorted); }) == "needs_no_shorts");
    if constexpr (HasEdgeList) {
      run_fluxes(signed_and_shorted);
      run_edge_spaces(weights_with(1));
    }
    return found_;
  }

 private:
  using vertex = typename boost::graph_traits<Graph>::vertex_descriptor;
  using edge = typename boost::graph_traits<Graph>::edge_descriptor;
  static constexpr std::size_t size = 30;

  std::size_t position(const vertex& v) const {
    return static_cast<std::size_t>(std::find(all_.begin(), all_.end(), v) - all_.begin());
  }

  // The edge from 14 to 15 gets the given weight.
  auto weights_with(double special) const {
    return boost::make_function_property_map<edge>([this, special](edge e) {
      const std::size_t product = position(source(e, g_)) * position(target(e, g_));
      return product == 210 ? special : 1 + static_cast<double>(product % 7);
    });
  }

  auto on_vertices(numbers& x) const {
    return boost::make_iterator_property_map(
        x.begin(),
        boost::make_function_property_map<vertex>([this](vertex v) { return position(v); }));
  }

  auto on_arcs(numbers& x) const {
    return boost::make_iterator_property_map(
        x.begin(), boost::make_function_property_map<edge>([this](edge e) {
          return position(source(e, g_)) * size + position(target(e, g_));
        }));
  }

  void keep(double x) { found_.push_back(x); }
  void keep(const numbers& x) { found_.insert(found_.end(), x.begin(), x.end()); }

  // Graphs differ in which way their edges point, and in whether they list both.
  void keep_fluxes() {
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = i + 1; j < size; ++j)
        keep(flux_[i * size + j] != 0 ? flux_[i * size + j] : -flux_[j * size + i]);
    }
  }

  template <class WeightMap>
  void run_solvers(WeightMap weight) {
    const auto load = on_vertices(load_);
    const auto u = on_vertices(u_);
    const auto x = on_vertices(x_);
    keep(hc::solve(g_, weight, load, u).energy.upper);
    keep(u_);
    keep(hc::certify(g_, weight, load, load).upper);
    keep(hc::energy_norm(g_, weight, u));
    keep(hc::effective_resistance(g_, weight, all_[3], all_[28]).lower);
    hc::laplacian(g_, weight, u, x);
    keep(x_);
    hc::smooth_load(g_, weight, x);
    keep(x_);
    const std::vector<std::vector<vertex>> regions{{all_[3], all_[4]}, {all_[27]}};
    keep(hc::terminal_currents(g_, weight, regions, x, hc::discard{}).resistances[0].upper);
    keep(x_);

    hc::solver solver(g_, weight);
    solver.update(weight);
    keep(solver.solve_all(std::vector{load}, std::vector{x})[0].energy.lower);
    keep(solver.certify(load, u).upper);
    keep(solver.enclose(load, u, x, hc::discard{}).max_error_upper);
    keep(solver.merged_fluxes(load, u)[0].lower);
    keep(solver.current(load, u, x).max_error_upper);
    keep(solver.resistance_matrix({all_[1], all_[9], all_[26]})[1][2].upper);
    keep(x_);
  }

  template <class WeightMap>
  void run_reductions(WeightMap weight) {
    hc::reduction_options_for<Graph> options;
    options.max_aggregates = 6;
    options.keep = {all_[27]};
    numbers shares(size);
    std::iota(shares.begin(), shares.end(), 1);
    options.shares = on_vertices(shares);
    const auto model = hc::reduce(g_, weight, on_vertices(load_), on_vertices(x_), options);
    BOOST_TEST(std::count(x_.begin(), x_.end(), x_[27]) == 1);
    keep(x_);
    keep(model.shares);
    keep(model.solve(on_vertices(load_)).potential);

    options.match = hc::reduction_match::flows;
    const auto flows = hc::reduce(g_, weight, on_vertices(load_), on_vertices(x_), options);
    keep(flows.solve(on_vertices(load_)).flows);

    options = {};
    options.terminals = {all_[10], all_[20]};
    const auto kron = hc::reduce(g_, weight, hc::no_loads{}, on_vertices(x_), options);
    BOOST_TEST((x_[10] == 0 && x_[20] == 1));
    keep(kron.ward_loads(on_vertices(load_)).load);
  }

  template <class WeightMap>
  void run_aggregation(WeightMap weight) {
    hc::coarsen(g_, weight, on_vertices(load_), on_vertices(x_), {7});
    keep(x_);
    numbers masses(size, 1.0);
    hc::match_by_features(g_, weight, on_vertices(masses), on_vertices(load_), on_vertices(x_),
                          {7});
    keep(x_);
    const auto load = on_vertices(load_);
    const auto zone = on_vertices(zone_);
    const auto x = on_vertices(x_);
    keep(static_cast<double>(hc::match_vertices(g_, weight, zone)));
    keep(zone_);
    keep(static_cast<double>(hc::hierarchy(g_, weight).aggregates(g_, 2, zone)));
    keep(static_cast<double>(hc::split_disconnected(g_, weight, zone)));
    keep(static_cast<double>(num_edges(hc::quotient_graph(g_, weight, zone))));
    hc::galerkin_solution(g_, weight, load, zone, x);
    keep(hc::aggregate_sums(g_, zone, load));
    hc::prolongate(g_, zone, hc::aggregate_means(g_, zone, x), x);
    keep(x_);
    hc::direct_solve(g_, weight, load, x);
    keep(x_);

    hc::reshape_options_for<Graph> options;
    options.max_aggregates = 9;
    options.keep = {all_[27]};
    keep(hc::reshape(g_, weight, load, zone, x, options).error.upper);
    BOOST_TEST(std::count(zone_.begin(), zone_.end(), zone_[27]) == 1);
    keep(hc::reduce_graph(g_, weight, load, zone).misfit);

    hc::reduction_options flooding;
    flooding.match = hc::reduction_match::transport;
    flooding.max_aggregates = 12;
    keep(hc::reduce(g_, weight, load, zone, flooding).transport.value().reduced_curve);
    hc::direct_solve(g_, weight, load, x);
    const boost::static_property_map<double> one(1);
    keep(hc::breakthrough_curve(g_, weight, x, one));
    hc::time_of_flight(g_, weight, x, one, x, hc::discard{});
    keep(x_);
  }

  template <bool HasEdgeList, class WeightMap>
  void run_model(WeightMap weight) {
    const auto load = on_vertices(load_);
    const auto x = on_vertices(x_);
    hc::reduction_options_for<Graph> options;
    options.max_aggregates = 6;
    options.basis = true;
    numbers capacities(size, 2.0);
    options.capacities = on_vertices(capacities);
    const auto model = hc::reduce(g_, weight, load, hc::discard{}, options).with_fixed(load);
    keep(model.capacities);
    keep(model.field(hc::given_means{model.solve(load).potential}, x).error.upper);
    keep(x_);
    if constexpr (HasEdgeList) {
      model.field(g_, weight, load, x, on_arcs(flux_));
      keep_fluxes();
    }
  }

  template <bool HasEdgeList, class WeightMap>
  void run_spectral(WeightMap weight) {
    const auto x = on_vertices(x_);
    keep(hc::vertex_resistances(g_, weight, x, hc::discard{}).kirchhoff.upper);
    keep(x_);
    hc::current_flow_closeness(g_, weight, x);
    keep(x_);
    numbers capacities(size);
    std::iota(capacities.begin(), capacities.end(), 1);
    hc::eigen_options_for<Graph> options;
    options.capacities = on_vertices(capacities);
    keep(hc::fiedler_vector(g_, weight, x, options).estimates);
    keep(x_);
    if constexpr (HasEdgeList) {
      numbers upper(size * size, 0.0);
      hc::edge_resistances(g_, weight, hc::discard{}, on_arcs(upper));
      keep(std::max(upper[14 * size + 15], upper[15 * size + 14]));
    }
  }

  // These take neither shorts nor negative weights.
  template <class WeightMap>
  void run_plain(WeightMap weight) {
    hc::reshape_options options;
    options.max_aggregates = 9;
    options.estimator = hc::error_estimator::tree;
    options.split = hc::unmatch_splitting{};
    const auto zone = on_vertices(zone_);
    keep(hc::reshape(g_, weight, on_vertices(load_), zone, on_vertices(x_), options).error.upper);
    keep(x_);
    BOOST_TEST(hc::aggregates_are_connected(g_, zone));
    keep(hc::poincare_constant(g_, weight));
    keep(hc::laplacian_matrix(g_, weight)(7, 7));
    keep(hc::prolongation_matrix(g_, zone)(7, 0));
  }

  template <class WeightMap>
  void run_fluxes(WeightMap weight) {
    const auto load = on_vertices(load_);
    const auto u = on_vertices(u_);
    const auto flux = on_arcs(flux_);
    const hc::solver solver(g_, weight);
    solver.conservative_flux(load, u, flux);
    keep_fluxes();
    hc::divergence(g_, weight, flux, on_vertices(x_));
    keep(x_);
    keep(solver.enclose_flux(load, u, flux, hc::discard{}).converged ? 1 : 0);
    keep(solver.locate_error(load, load, on_vertices(x_), flux).upper);
    hc::gradient(g_, u, flux);
    keep_fluxes();
  }

  template <class WeightMap>
  void run_edge_spaces(WeightMap weight) {
    const auto load = on_vertices(load_);
    const auto zone = on_vertices(zone_);
    const auto flux = on_arcs(flux_);
    const auto x = on_vertices(x_);
    numbers one_tree(size, 0.0);
    hc::tree_flux(g_, weight, on_vertices(one_tree), load, flux);
    hc::divergence(g_, weight, flux, x);
    BOOST_TEST(close(x_, load_));
    const hc::coarse_edge_space space(g_, weight, zone, hc::flux_space::saddle);
    space.extend(numbers(space.dimension(), 1.0), flux);
    keep_fluxes();
    space.interpolate(flux, flux);
    keep(hc::functional_bound(g_, weight, load, load, flux, x).upper);
    keep(hc::minimize_functional_bound(g_, weight, load, load, zone, hc::flux_space::tree, flux, x)
             .upper);
    keep(
        static_cast<double>(hc::edge_basis_matrix(g_, weight, zone, hc::flux_space::tree).size2()));
    keep(static_cast<double>(hc::gradient_matrix(g_).size2()));
  }

  const Graph& g_;
  std::vector<vertex> all_;
  numbers load_ = dipole(size, 2, 27);
  numbers u_ = numbers(size);
  numbers x_ = numbers(size);
  numbers zone_ = numbers(size);
  numbers flux_ = numbers(size * size, 0.0);
  numbers found_;
};

}  // namespace support

#endif
