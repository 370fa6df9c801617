// Each algorithm once. The reference pages quote these lines.

#include <hypercircle.hpp>
#include <iostream>
#include <numeric>

namespace hc = hypercircle;

namespace {

void expect(bool holds, const char* what) {
  if (!holds) throw std::runtime_error(std::string("expected: ") + what);
}

struct tour {
  hc::compact_graph g = hc::generate_graph("grid:30x30");
  boost::property_map<hc::compact_graph, boost::edge_weight_t>::type weight =
      get(boost::edge_weight, g);
  std::vector<double> load = std::vector<double>(900);
  std::vector<double> potential = load;
  std::vector<double> indicator = load;
  std::vector<std::size_t> aggregate = std::vector<std::size_t>(900);

  void aggregate_by_matching() {
    // [matching]
    const std::size_t pairs = hc::match_vertices(g, weight, aggregate.data());
    const hc::hierarchy levels(g, weight);
    const std::size_t count = levels.aggregates(g, 3, aggregate.data());
    const bool connected = hc::aggregates_are_connected(g, aggregate.data());
    // [matching]
    expect(pairs <= 450 && count <= 113 && connected, "matching halves");
  }

  void aggregate_by_features() const {
    // [guided]
    std::vector<double> mass(900, 1.0), column(900);
    for (std::size_t v = 0; v < 900; ++v) column[v] = static_cast<double>(v % 30);
    std::vector<std::size_t> strip(900);
    const std::size_t count =
        hc::match_by_features(g, weight, mass.data(), column.data(), strip.data(), {30});
    // [guided]
    expect(count == 30 && strip[0] == strip[870], "each column is an aggregate");

    // [coarsen]
    std::vector<std::size_t> of(900);
    const hc::coarsening coarse = hc::coarsen(g, weight, of.data(), {90});
    // [coarsen]
    expect(num_vertices(coarse.graph) == 90, "coarsening meets any size");
  }

  void bound_as_in_the_paper() {
    // [functional]
    hc::smooth_load(g, weight, load.data());
    hc::galerkin_solution(g, weight, load.data(), aggregate.data(), potential.data());
    const auto paper =
        hc::minimize_functional_bound(g, weight, load.data(), potential.data(), aggregate.data(),
                                      hc::flux_space::saddle, hc::discard{}, indicator.data());
    // [functional]
    // [certify]
    const hc::error_bounds error = hc::certify(g, weight, load.data(), potential.data());
    std::cout << "the error is between " << error.lower << " and " << error.upper << '\n';
    // [certify]
    expect(error.lower <= paper.upper && error.upper <= 1.1 * error.lower, "the bounds agree");
  }

  void interpolate_a_flux() {
    // [edge_space]
    std::vector<double> values(num_edges(g));
    const auto flux = boost::make_iterator_property_map(values.begin(), get(boost::edge_index, g));
    const std::vector<std::size_t> one_tree(900, 0);
    hc::tree_flux(g, weight, one_tree.data(), load.data(), flux);
    const hc::coarse_edge_space space(g, weight, aggregate.data(), hc::flux_space::tree);
    space.interpolate(flux, flux);
    // [edge_space]
    hc::divergence(g, weight, flux, indicator.data());
    const double mean = hc::aggregate_means(g, aggregate.data(), load.data())[aggregate[0]];
    expect(std::abs(indicator[0] - mean) < 1e-12, "the divergence is the mean load");
  }

  void solve_with_fixed_sides() {
    // [solver]
    hc::boundary<hc::compact_graph> sides;
    for (std::size_t row = 0; row < 30; ++row) {
      sides.fixed.emplace_back(30 * row, 1.0);
      sides.fixed.emplace_back(30 * row + 29, 0.0);
    }
    const hc::solver solver(g, hc::with_boundary(weight, sides));
    const std::vector<double> no_load(900, 0.0);
    const hc::interval conductance = solver.solve(no_load.data(), potential.data()).energy;
    // [solver]
    expect(conductance.lower <= 30.0 / 29 && 30.0 / 29 <= conductance.upper,
           "a square's conductance");
  }

  void enclose_potentials() {
    // [enclose]
    const hc::solver solver(g, weight);
    std::vector<double> lower(900);
    std::vector<double> upper(900);
    solver.solve(load.data(), potential.data());
    solver.enclose(load.data(), potential.data(), lower.data(), upper.data());
    // [enclose]
    expect(lower[0] <= upper[0] && upper[0] - lower[0] < 1e-5, "a narrow interval");
  }

  void measure_resistances() const {
    // [resistance]
    const hc::interval corners = hc::effective_resistance(g, weight, 0, 899);
    const auto all_pairs = hc::solver(g, weight).resistance_matrix({0, 29, 899});
    // [resistance]
    expect(corners.lower <= all_pairs[0][2].upper && all_pairs[0][2].lower <= corners.upper,
           "the intervals meet");
  }

  void watch_an_edge() {
    // [transfer_factors]
    const auto first = *edges(g).first;
    std::vector<double> factors(num_vertices(g));
    hc::transfer_factors(g, weight, {first}, std::vector{factors.data()});
    const double flow = std::inner_product(load.begin(), load.end(), factors.begin(), 0.0);
    // [transfer_factors]
    hc::solve(g, weight, load.data(), potential.data());
    const double drop = potential[source(first, g)] - potential[target(first, g)];
    expect(std::abs(flow - get(weight, first) * drop) < 1e-5, "the flow of a solve");
  }

  void follow_the_flow() {
    hc::solve(g, weight, load.data(), potential.data());
    // [transport]
    const std::vector<double> volume(num_vertices(g), 1.0);
    std::vector<double> time(num_vertices(g));
    hc::time_of_flight(g, weight, potential.data(), volume.data(), time.data(), hc::discard{});
    const std::vector<double> curve =
        hc::breakthrough_curve(g, weight, potential.data(), volume.data());
    // [transport]
    expect(time[0] > 0 && std::is_sorted(curve.begin(), curve.end()) && curve.back() < 1,
           "a tracer that arrives");
  }

  void reshape_and_reduce() {
    // [reshape]
    hc::reshape_options options;
    options.max_aggregates = 40;
    const auto reshaped =
        hc::reshape(g, weight, load.data(), aggregate.data(), indicator.data(), options);
    // [reshape]
    // [reduce_graph]
    const hc::reduced_graph small = hc::reduce_graph(g, weight, load.data(), aggregate.data());
    const std::vector<double> small_load = hc::aggregate_sums(g, aggregate.data(), load.data());
    std::vector<double> means(small_load.size());
    hc::solve(small.graph, small.weight(), small_load.data(), means.data());
    hc::prolongate(g, aggregate.data(), means, potential.data());
    // [reduce_graph]
    expect(reshaped.aggregates == 40 && small.misfit[0] < 0.05, "a good fit");

    // [marking]
    options.mark = [](const std::vector<double>& errors) {
      const auto worst = std::max_element(errors.begin(), errors.end());
      return std::vector<std::size_t>{static_cast<std::size_t>(worst - errors.begin())};
    };
    // [marking]
    expect(
        hc::reshape(g, weight, load.data(), aggregate.data(), hc::discard{}, options).steps == 39,
        "one split a step");
  }

  void reduce_for_all_loads() {
    // [reduce]
    hc::reduction_options options;
    options.max_aggregates = 60;
    const auto model = hc::reduce(g, weight, hc::no_loads{}, aggregate.data(), options);
    const hc::reduced_answer answer = model.solve(load.data());
    hc::prolongate(g, aggregate.data(), answer.potential, potential.data());
    std::cout << "the relative error is at most " << answer.error.relative_upper << '\n';
    // [reduce]
    expect(model.converged && answer.error.relative_upper < 0.1, "a guarantee within a tenth");
  }

  void write_and_read() const {
    // [files]
    hc::write_graph("tour.mtx", g, weight);
    const hc::graph_file file = hc::read_graph("tour.mtx");
    hc::write_vectors("tour.csv", file.names, {potential});
    hc::picture picture;
    picture.aggregates = aggregate;
    hc::write_svg("tour.svg", file.graph, picture);
    // [files]
    expect(hc::read_vectors("tour.csv", file.names).columns[0] == potential, "a round trip");
  }
};

}  // namespace

int main() try {
  tour t;
  t.aggregate_by_matching();
  t.aggregate_by_features();
  t.bound_as_in_the_paper();
  t.interpolate_a_flux();
  t.solve_with_fixed_sides();
  t.enclose_potentials();
  t.measure_resistances();
  t.watch_an_edge();
  t.follow_the_flow();
  t.reshape_and_reduce();
  t.reduce_for_all_loads();
  t.write_and_read();
} catch (const std::exception& e) {
  std::cerr << e.what() << '\n';
  return 1;
}
