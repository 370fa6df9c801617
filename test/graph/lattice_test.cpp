#include "support/exact.hpp"

BOOST_AUTO_TEST_SUITE(lattice_test)
using namespace support;

double weight_between(const hc::lattice_graph& made, std::size_t a, std::size_t b) {
  const hc::detail::graph_data& rows = hc::detail::data_of(made.graph);
  const auto vertex = [&](std::size_t cell) {
    return static_cast<hc::detail::index>(made.cells.vertex_at(cell).value_or(0));
  };
  return rows.weights.at(rows.find_arc(vertex(a), vertex(b)));
}

hc::solve_result solve_across(const hc::raster& map, std::size_t axis,
                              const hc::lattice_options& options) {
  hc::lattice_graph made = hc::lattice(map, options);
  made.conditions = hc::across(made.cells, axis);
  numbers load(num_vertices(made.graph), 0.0);
  numbers potential = load;
  return hc::solve(made.graph, made.weight(), load.data(), potential.data());
}

BOOST_AUTO_TEST_CASE(an_edge_has_the_mean_of_its_cells) {
  const hc::raster map{{{2, 3}}, {1, 3, 0, std::nan(""), 6, 2}};
  const hc::lattice_graph made = hc::lattice(map);
  BOOST_TEST((num_vertices(made.graph) == 4U && num_edges(made.graph) == 5U));
  BOOST_TEST((made.cells.cell_of(2) == 4U && !made.cells.vertex_at(3) && !made.cells.vertex_at(6)));
  BOOST_TEST(weight_between(made, 0, 1) == 2);
  BOOST_TEST(close(weight_between(made, 0, 4), 3.5 / std::sqrt(2.0)));
  const hc::lattice_graph harmonic = hc::lattice(map, {4, hc::cell_average::resistance});
  BOOST_TEST((num_edges(harmonic.graph) == 3U && close(weight_between(harmonic, 1, 4), 4)));
  const hc::raster resistances{{{1, 3}}, {2, 4, HUGE_VAL}};
  BOOST_TEST(weight_between(hc::lattice(resistances, {{}, {}, {}, true}), 0, 1) == 0.375);

  const hc::raster back = made.cells.scatter(made.cells.gather(map));
  BOOST_TEST((back.values[4] == 6 && std::isnan(back.values[2])));
}

BOOST_AUTO_TEST_CASE(layers_in_series_hold_against_fractions) {
  hc::detail::random_source random(3);
  for (std::size_t trial = 0; trial < 60; ++trial) {
    const std::size_t axis = trial % 3;
    const numbers size{0.3, 7, 1.1};
    hc::raster map{{{5, 4, 6}}, numbers(120)};
    numbers layers(map.shape[axis]);
    for (double& value : layers) value = std::pow(10.0, 6 * random.uniform());
    for (std::size_t cell = 0; cell < 120; ++cell)
      map.values[cell] = layers[cell / labels{24, 6, 1}[axis] % layers.size()];
    rational resistance = 0;
    for (std::size_t k = 1; k < layers.size(); ++k)
      resistance += (1 / rational(layers[k - 1]) + 1 / rational(layers[k])) / 2;
    const rational area =
        rational(size[0]) * size[1] * size[2] / size[axis] * (120 / layers.size());
    const hc::solve_result found =
        solve_across(map, axis, {{}, hc::cell_average::resistance, size});
    BOOST_TEST((found.converged && holds(found.energy, area / (resistance * size[axis]))));
  }
}

// But for its rim, a uniform square conducts alike along both axes, whatever the cells' shape.
BOOST_AUTO_TEST_CASE(rectangular_cells_favour_no_direction) {
  const hc::raster map{{{50, 150}}, numbers(7500, 1.0)};
  for (const std::size_t axis : {0U, 1U})
    BOOST_TEST(
        close(solve_across(map, axis, {{}, {}, {3, 1}}).energy.lower, 1 + std::sqrt(2.0), 0.03));
}

BOOST_AUTO_TEST_CASE(a_sealed_sample_conducts_nothing) {
  hc::raster map{{{20, 20, 20}}, numbers(8000)};
  hc::detail::random_source random(5);
  for (std::size_t cell = 0; cell < 8000; ++cell)
    map.values[cell] = cell / 400 == 9 || random.below(3) == 0 ? 0 : 1 + random.uniform();
  const hc::solve_result found = solve_across(map, 0, {});
  BOOST_TEST((found.converged && found.energy.lower == 0 && found.energy.upper == 0));
}

BOOST_AUTO_TEST_CASE(bad_rasters_are_refused) {
  const auto rejects = [](const hc::raster& map, const hc::lattice_options& options,
                          const std::string& part) {
    return refuses([&] { hc::lattice(map, options); }, part);
  };
  const hc::raster map{{{2, 2}}, {1, 1, 0, 1}};
  BOOST_TEST(rejects({{{2, 2}}, {1, 1, -9999, 1}}, {}, "row 2, column 1"));
  BOOST_TEST(rejects({{{2, 2}}, {1, HUGE_VAL, 1, 1}}, {}, "conductance inf"));
  BOOST_TEST(rejects({{{2, 2}}, {1, 1, 1}}, {}, "has 3 values"));
  BOOST_TEST(rejects({{{4}}, {1, 1, 1, 1}}, {}, "2 or 3 axes"));
  BOOST_TEST(rejects({{{1, 1}}, {0}}, {}, "no cell"));
  BOOST_TEST(rejects({{{1, 2, 1}}, {1, 1}}, {8}, "not 8"));
  BOOST_TEST(rejects(map, {{}, {}, {}, true}, "resistance 0"));
  BOOST_TEST(rejects(map, {{}, {}, {1, 2, 3}}, "3 cell sizes"));
  BOOST_TEST(rejects(map, {{}, {}, {1, 0}}, "size must be"));
  BOOST_TEST(refuses([&] { hc::across(hc::lattice(map).cells, 2); }, "no axis 2"));
}

BOOST_AUTO_TEST_SUITE_END()
