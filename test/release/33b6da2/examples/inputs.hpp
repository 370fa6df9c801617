// The optional arguments of the examples: a graph file, a load file and a file of coordinates.

#ifndef HYPERCIRCLE_EXAMPLE_INPUTS_HPP
#define HYPERCIRCLE_EXAMPLE_INPUTS_HPP

#include <cstdio>
#include <hypercircle.hpp>

namespace example {

namespace hc = hypercircle;

struct inputs {
  /// With no file, the graph is a square grid. "-" in place of a load or coordinates leaves it out.
  inputs(int argc, char** argv, std::size_t side) {
    const auto is_given = [&](int k) { return argc > k && std::string(argv[k]) != "-"; };
    if (argc > 1) {
      file = hc::read_graph(argv[1]);
    } else {
      file.graph = hc::generate_graph("grid:" + std::to_string(side) + "x" + std::to_string(side));
      file.names = hc::vertex_names(side * side);
      for (std::size_t y = 0; y < side; ++y) {
        for (std::size_t x = 0; x < side; ++x)
          picture.coordinates.push_back({static_cast<double>(x), static_cast<double>(y)});
      }
    }
    if (is_given(2)) loads = hc::read_vectors(argv[2], file.names).columns;
    if (!is_given(3)) return;
    const auto xy = hc::read_vectors(argv[3], file.names).columns;
    for (std::size_t v = 0; v < size(); ++v)
      picture.coordinates.push_back({xy.at(0)[v], xy.at(1)[v]});
  }

  std::size_t size() const { return file.names.size(); }

  hc::graph_file file;
  std::vector<std::vector<double>> loads;
  hc::picture picture;
};

/// The paper's choices: marking above the mean, and un-matching.
inline hc::reshape_options paper_options(const hc::graph_file& file) {
  hc::reshape_options options;
  options.mark = hc::mean_marking{};
  options.split = hc::unmatch_splitting{};
  options.poincare = hc::poincare_constant(file.graph, file.weight());
  return options;
}

template <class Main>
int run(const Main& main) {
  try {
    return main() ? 0 : 1;
  } catch (const std::exception& e) {
    std::fprintf(stderr, "%s\n", e.what());
    return 2;
  }
}

}  // namespace example

#endif
