// Many loads on one graph, beside CHOLMOD, and definite matrices with many negative weights.

#include <iostream>
#include <numeric>

#include "peers.hpp"

namespace bench {
namespace {

constexpr std::size_t load_count = 256;

std::vector<numbers> many_loads(const instance& problem) {
  std::vector<numbers> loads;
  for (std::uint64_t seed = 1; seed <= load_count; ++seed)
    loads.push_back(problem.random_load(seed));
  return loads;
}

// The seconds with the set-up and without, and a digest of the last answer's bits.
numbers time_ours(const instance& problem, unsigned threads, hc::solve_method method) {
  const std::vector<numbers> loads = many_loads(problem);
  std::vector<numbers> potentials = loads;
  std::vector<const double*> from;
  std::vector<double*> to;
  for (std::size_t k = 0; k < load_count; ++k) {
    from.push_back(loads[k].data());
    to.push_back(potentials[k].data());
  }
  hc::solve_options options;
  options.method = method;
  std::optional<hc::solver<hc::compact_graph, decltype(problem.weight())>> solver;
  const auto solve = [&] {
    for (const hc::solve_result& result : solver->solve_all(from, to, options)) {
      if (!result.converged) throw std::runtime_error("not converged");
    }
  };
  const double first = seconds([&] {
    solver.emplace(problem.graph, problem.weight(), threads);
    solve();
  });
  return {first, first < 8 ? seconds(solve) : first,
          std::accumulate(potentials.back().begin(), potentials.back().end(), 0.0,
                          [](double sum, double x) { return sum + std::abs(x); })};
}

numbers time_cholmod(const instance& problem, bool is_supernodal) {
  std::vector<numbers> loads = many_loads(problem);
  return {seconds([&] { solve_many_with_cholmod(problem, loads, is_supernodal); })};
}

// Linear elements on a grid of squares that are sheared and cut in two. The long diagonal faces two
// obtuse angles, so a third of the weights are negative.
hc::compact_graph sheared_elements(std::size_t side) {
  constexpr double shear = 0.6;
  hc::detail::arc_list arcs;
  const auto at = [side](std::size_t x, std::size_t y) {
    return static_cast<hc::detail::index>(y * side + x);
  };
  for (std::size_t y = 0; y + 1 < side; ++y) {
    for (std::size_t x = 0; x + 1 < side; ++x) {
      for (const std::size_t k : {0U, 1U}) {
        arcs.push_back({at(x, y + k), at(x + 1, y + k), (1 + shear + shear * shear) / 2});
        arcs.push_back({at(x + k, y), at(x + k, y + 1), (1 + shear) / 2});
      }
      arcs.push_back({at(x, y), at(x + 1, y + 1), -shear});
    }
  }
  return assemble(rows_of(side * side, std::move(arcs)), hc::symmetrize::refuse,
                  hc::detail::name_by_number, nullptr, hc::detail::signs::any);
}

}  // namespace

void compare_many_loads() {
  print_heading(
      "Seconds for 256 loads, set-up included; and the speed of two threads",
      {"Graph", "Ours", "CHOLMOD", "Speed", "Two threads", "The same, once set up", "Same bits"});
  double log_sum = 0;
  double count = 0;
  for (const std::string& source : chosen_graphs(
           {"../grids/pglib_opf_case1888_rte.m", "../grids/pglib_opf_case2869_pegase.m",
            "../grids/pglib_opf_case10000_goc.m.gz", "power.mtx", "barth5.mtx", "spe10_layer85.mtx",
            "ford2.mtx", "wing.graph", "wave.graph.bz2", "grid:500x500", "picture"})) {
    const instance problem(source);
    if (problem.load.empty()) continue;
    warmed_bytes = problem.load.size() * load_count * 24;
    const auto runs = medians(
        {[&] { return time_ours(problem, 1, hc::solve_method::automatic); },
         [&] { return time_ours(problem, 2, hc::solve_method::automatic); },
         [&] { return time_cholmod(problem, false); }, [&] { return time_cholmod(problem, true); }},
        3, 60);
    double peer = HUGE_VAL;
    for (const std::size_t k : {2U, 3U})
      peer = runs[k].failure.empty() ? std::min(peer, runs[k].figures[0]) : peer;
    const numbers& one = runs[0].figures;
    const numbers& two = runs[1].figures;
    print_row({problem.name, figure(one.at(0)), figure(peer), figure(peer / one[0]),
               figure(one[0] / two.at(0)), figure(one[1] / two[1]),
               one[2] == two[2] ? "yes" : "no"});
    log_sum += std::log(peer / one[0]);
    ++count;
  }
  std::cout << "\nGeometric mean of the speed: " << figure(std::exp(log_sum / count)) << '\n';
}

void compare_without_factor() {
  print_heading("Seconds for 256 loads where no factor pays",
                {"Graph", "Automatic", "Multilevel", "Ratio"});
  for (const std::string& source : chosen_graphs({"grid:50x50x50", "powerlaw:50000"})) {
    const instance problem(source);
    const auto runs = medians({[&] { return time_ours(problem, 1, hc::solve_method::automatic); },
                               [&] { return time_ours(problem, 1, hc::solve_method::multilevel); }},
                              3);
    print_row({problem.name, figure(runs[0].figures.at(0)), figure(runs[1].figures.at(0)),
               figure(runs[0].figures[0] / runs[1].figures[0])});
  }
}

void measure_definite() {
  print_heading("A finite element matrix, beside a grid of its size",
                {"Unknowns", "Negative weights", "Seconds", "Solves on the grid"});
  constexpr std::size_t side = 131;
  const instance grid("grid:131x131");
  const auto timed = [&](const hc::compact_graph& g) {
    return [&grid, g] {
      numbers u(grid.load.size());
      return numbers{seconds([&] {
        if (!hc::solve(g, get(boost::edge_weight, g), grid.load.data(), u.data()).converged)
          throw std::runtime_error("not converged");
      })};
    };
  };
  const auto runs = medians({timed(sheared_elements(side)), timed(grid.graph)}, 5);
  print_row({std::to_string(side * side), std::to_string((side - 1) * (side - 1)),
             figure(runs[0].figures.at(0)), figure(runs[0].figures[0] / runs[1].figures.at(0))});
}

}  // namespace bench
