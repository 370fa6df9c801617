// The code of doc/guide.md: from a graph of one's own to a reduced model of it.

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/copy.hpp>
#include <hypercircle/core.hpp>
#include <iostream>

namespace hc = hypercircle;

// [graph]
struct Junction {
  double inflow = 0;
  double pressure = 0;
  std::size_t district = 0;
};
struct Pipe {
  double conductance = 1;
};
using Network = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS, Junction, Pipe>;
// [graph]

// Streets in a square of 30 by 30 junctions, with a main along every tenth.
Network make_town() {
  constexpr std::size_t side = 30;
  Network town(side * side);
  for (std::size_t y = 0; y < side; ++y) {
    for (std::size_t x = 0; x < side; ++x) {
      const std::size_t v = y * side + x;
      town[v].inflow = -0.01;
      if (x + 1 < side) add_edge(v, v + 1, Pipe{y % 10 == 0 ? 20.0 : 1.0}, town);
      if (y + 1 < side) add_edge(v, v + side, Pipe{x % 10 == 0 ? 20.0 : 1.0}, town);
    }
  }
  return town;
}

int main() try {
  Network town = make_town();
  const Network::vertex_descriptor tower = 0;
  const Network::vertex_descriptor hospital = 645;

  // [conditions]
  hc::boundary<Network> conditions;
  conditions.fixed.emplace_back(tower, 50.0);
  const auto weight = hc::with_boundary(get(&Pipe::conductance, town), conditions);
  const auto inflow = get(&Junction::inflow, town);
  const auto pressure = get(&Junction::pressure, town);
  // [conditions]

  // [solve]
  const hc::solve_result solved = hc::solve(town, weight, inflow, pressure);
  std::cout << "pressure at the hospital " << town[hospital].pressure << ", to within "
            << solved.max_error_upper << '\n';
  // [solve]

  // [reduce]
  hc::reduction_options_for<Network> options;
  options.max_aggregates = 40;
  options.keep = {hospital};
  const auto district = get(&Junction::district, town);
  const auto model = hc::reduce(town, weight, inflow, district, options);
  std::cout << num_vertices(model.graph) << " districts; response from " << model.response.lower
            << " to " << model.response.upper << '\n';
  // [reduce]

  // [answer]
  town[hospital].inflow = -2;
  const hc::reduced_answer answer = model.solve(inflow);
  const double estimate = answer.potential[town[hospital].district];
  std::cout << "with a fire there, about " << estimate << "; relative error at most "
            << answer.error.relative_upper << '\n';
  // [answer]

  // [copy]
  boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS, boost::no_property,
                        boost::property<boost::edge_weight_t, double>>
      small;
  boost::copy_graph(model.graph, small);
  // [copy]

  // [errors]
  bool was_refused = false;
  try {
    hc::solve(town, get(&Pipe::conductance, town), inflow, pressure);
  } catch (const hc::input_error& refusal) {
    was_refused = refusal.code() == hc::error_code::unbalanced_load;
    std::cout << "without the tower: " << refusal.what() << '\n';
  }
  // [errors]

  hc::solve(town, weight, inflow, pressure);
  const bool is_close = std::abs(estimate - town[hospital].pressure) < 0.1;
  const bool is_copied = num_edges(small) == num_edges(model.graph);
  return solved.converged && model.converged && is_close && is_copied && was_refused ? 0 : 1;
} catch (const std::exception& e) {
  std::cerr << e.what() << '\n';
  return 1;
}
