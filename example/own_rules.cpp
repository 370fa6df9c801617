// Reduces a graph whose vertices are kept in a list, under a marking rule of its own, and reads the
// indicators to see where the error is left.

#include <boost/graph/adjacency_list.hpp>
#include <hypercircle/core.hpp>
#include <iostream>
#include <numeric>

namespace hc = hypercircle;

struct Cell {
  double recharge = 0;
  std::size_t block = 0;
  double indicator = 0;
};
using Aquifer = boost::adjacency_list<boost::listS, boost::listS, boost::undirectedS, Cell,
                                      boost::property<boost::edge_weight_t, double>>;

int main() try {
  // Rain falls on 24 by 24 cells, and one well draws it all. Every sixth column is gravel.
  constexpr std::size_t side = 24;
  Aquifer g;
  std::vector<Aquifer::vertex_descriptor> cells;
  for (std::size_t v = 0; v < side * side; ++v) {
    cells.push_back(add_vertex(Cell{1}, g));
    if (v % side > 0) add_edge(cells[v - 1], cells[v], 1.0, g);
    if (v >= side) add_edge(cells[v - side], cells[v], v % 6 == 0 ? 30.0 : 1.0, g);
  }
  const Aquifer::vertex_descriptor well = cells[200];
  g[well].recharge -= side * side;

  // [rules]
  hc::reduction_options_for<Aquifer> options;
  options.max_aggregates = 30;
  options.keep = {well};
  std::size_t rounds = 0;
  options.mark =
      [&](const std::vector<double>& indicators) {  // the worst quarter; the largest come first
        std::vector<std::size_t> marked((indicators.size() + 3) / 4);
        std::iota(marked.begin(), marked.end(), 0);
        ++rounds;
        return marked;
      };
  const auto block = get(&Cell::block, g);
  const auto indicator = get(&Cell::indicator, g);
  const auto model =
      hc::reduce(g, get(boost::edge_weight, g), get(&Cell::recharge, g), block, indicator, options);

  const std::vector<double> parts = hc::aggregate_sums(g, block, indicator);
  const auto worst = std::max_element(parts.begin(), parts.end());
  // [rules]

  const double estimate = std::sqrt(std::accumulate(parts.begin(), parts.end(), 0.0));
  std::cout << parts.size() << " blocks after " << rounds << " rounds; the relative error is about "
            << estimate << ", and at most " << model.loads[0].relative_upper << "\nblock "
            << worst - parts.begin() << " has the largest part of its square, " << *worst << '\n';
  const bool is_as_asked = parts.size() == 30 && rounds > 5 && parts[g[well].block] == 0;
  return is_as_asked && estimate > 0 && model.loads[0].relative_upper < 0.1 ? 0 : 1;
} catch (const std::exception& e) {
  std::cerr << e.what() << '\n';
  return 1;
}
