// A certified solve on a BGL graph.

#include <boost/graph/adjacency_list.hpp>
#include <hypercircle/core.hpp>
#include <iostream>

struct Pipe {
  double conductance;
};

int main() {
  // [quick_start]
  boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS, boost::no_property, Pipe> g;
  for (std::size_t v = 0; v < 3; ++v) add_edge(v, v + 1, Pipe{2.0}, g);
  std::vector<double> load{1, 0, 0, -1}, u(4);
  const auto solved = hypercircle::solve(g, get(&Pipe::conductance, g), load.data(), u.data());
  std::cout << "drop " << u[0] - u[3] << ", error at most " << solved.error.upper << '\n';
  // [quick_start]
  return solved.converged && std::abs(u[0] - u[3] - 1.5) < 1e-12 ? 0 : 1;
}
