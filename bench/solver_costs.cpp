// The solver against itself: threads, new weights, size, certifying, and memory traffic.

#include <filesystem>
#include <fstream>

#include "harness.hpp"
#include "solve/parts.hpp"

namespace bench {
namespace {

const auto large_graphs = {"grid:1000x1000",
                           "grid:1000x1000,anisotropy=1e-3",
                           "grid:1000x1000,decades=8",
                           "grid:100x100x100",
                           "powerlaw:260000",
                           "tree:1000000",
                           "wave.graph.bz2"};

// The seconds of a whole solve, and a digest of the answer's bits.
numbers timed_solve(const instance& problem, unsigned threads = 1) {
  numbers potential(problem.load.size());
  hc::solve_options options;
  options.threads = threads;
  const double time = seconds([&] {
    hc::solve(problem.graph, problem.weight(), problem.load.data(), potential.data(), options);
  });
  const std::string_view bytes(reinterpret_cast<const char*>(potential.data()),
                               potential.size() * sizeof(double));
  return {time, static_cast<double>(std::hash<std::string_view>()(bytes) >> 11)};
}

template <class Row>
void for_large_graphs(const Row& row) {
  for (const char* source : large_graphs) {
    const instance problem(source);
    if (!problem.load.empty()) row(problem);
  }
}

// Bytes a second for a = b + s c, on arrays far larger than any cache.
double triad_bandwidth() {
  constexpr std::size_t size = 20'000'000;
  hc::detail::values a(size, 0.0);
  const hc::detail::values b(size, 1.0);
  const hc::detail::values c(size, 2.0);
  double best = 0;
  for (int round = 0; round < 5; ++round) {
    best = std::max(best, 24.0 * size / seconds([&] {
                            for (std::size_t i = 0; i < size; ++i) a[i] = b[i] + round * c[i];
                          }));
  }
  return a[size / 2] == 9 ? best : 0;
}

std::string write_edges(const hc::compact_graph& g, const std::string& extension) {
  std::string path = "bench_graph" + extension;
  if (extension == ".mtx") {
    hc::write_graph(path, g, get(boost::edge_weight, g));
  } else {
    std::ofstream out(path);
    out.precision(17);
    for (const auto e : boost::make_iterator_range(edges(g)))
      out << source(e, g) << ' ' << target(e, g) << ' ' << get(boost::edge_weight, g, e) << '\n';
  }
  return path;
}

}  // namespace

void compare_threads() {
  print_heading("Seconds on one thread and on two", {"Graph", "One", "Two", "Speed", "Same bits"});
  for (const std::string& source : speed_graphs()) {
    const instance problem(source);
    if (problem.load.empty()) continue;
    const auto runs = medians(
        {[&] { return timed_solve(problem, 1); }, [&] { return timed_solve(problem, 2); }}, 7);
    const numbers& one = runs[0].figures;
    const numbers& two = runs[1].figures;
    print_row({problem.name, figure(one.at(0)), figure(two.at(0)), figure(one[0] / two[0]),
               one[1] == two[1] ? "yes" : "no"});
  }
}

void compare_threads_when_busy() {
  print_heading("Seconds while other processes keep every core busy",
                {"Graph", "One thread", "Two", "Ratio"});
  for (const std::string source : {"grid:300x300", "grid:1000x1000", "grid:60x60x60,decades=4",
                                   "powerlaw:250000", "wing.graph"}) {
    const instance problem(source);
    if (problem.load.empty()) continue;
    const busy_cores others;
    const auto runs = medians(
        {[&] { return timed_solve(problem, 1); }, [&] { return timed_solve(problem, 2); }}, 7);
    const double one = runs[0].figures.at(0);
    const double two = runs[1].figures.at(0);
    print_row({problem.name, figure(one), figure(two), figure(two / one)});
  }
}

void compare_update() {
  print_heading("Seconds after each weight changes by up to a factor of 2",
                {"Graph", "Fresh solve", "Update and solve", "Share"});
  for (const std::string& source : speed_graphs()) {
    const instance problem(source);
    if (problem.load.empty()) continue;
    hc::detail::random_source random(2);
    hc::detail::values changed;
    for (const auto e : boost::make_iterator_range(edges(problem.graph)))
      changed.push_back(get(problem.weight(), e) * std::exp2(2 * random.uniform() - 1));
    const hc::compact_graph next = reweighted(problem.graph, changed);
    const auto weight = get(boost::edge_weight, next);
    const auto time = [&](bool updates) {
      numbers potential(problem.load.size());
      hc::solver solver(problem.graph, problem.weight());
      solver.solve(problem.load.data(), potential.data());
      return numbers{seconds([&] {
        if (!updates)
          return void(hc::solve(problem.graph, weight, problem.load.data(), potential.data()));
        solver.update(weight);
        solver.solve(problem.load.data(), potential.data());
      })};
    };
    const auto runs = medians({[&] { return time(false); }, [&] { return time(true); }}, 5);
    print_row({problem.name, figure(runs[0].figures.at(0)), figure(runs[1].figures.at(0)),
               figure(runs[1].figures[0] / runs[0].figures[0])});
  }
}

void measure_scaling() {
  warmed_bytes = std::size_t{4500} << 20;
  print_heading("Ten times the edges: the program's compute seconds, and its peak memory",
                {"Small", "Seconds", "Large", "Seconds", "Ratio", "Bytes an edge, small", "large"});
  using sizes = std::pair<std::string, std::string>;
  for (const sizes& pair : {sizes{"grid:1000x1000", "grid:3162x3162"},
                            {"grid:88x88x88", "grid:189x189x189"},
                            {"powerlaw:500000", "powerlaw:5000000"},
                            {"tree:2000000", "tree:20000000"}}) {
    const auto solve = [](const std::string& graph) {
      return [graph] { return run_program("solve " + graph + " --rhs random"); };
    };
    const auto edges_of = [](const std::string& graph) {
      return run_apart(
                 [&] { return numbers{static_cast<double>(num_edges(hc::generate_graph(graph)))}; })
          .figures.at(0);
    };
    const auto runs = medians({solve(pair.first), solve(pair.second)}, 3);
    print_row({pair.first, figure(runs[0].figures.at(1)), pair.second,
               figure(runs[1].figures.at(1)), figure(runs[1].figures[1] / runs[0].figures[1]),
               figure(runs[0].peak_bytes / edges_of(pair.first)),
               figure(runs[1].peak_bytes / edges_of(pair.second))});
  }
}

void compare_certify() {
  print_heading("Seconds to certify a solve stopped at 1e-3, with the set-up",
                {"Graph", "Solve", "Certify", "Share", "One sweep, set up"});
  for_large_graphs([](const instance& problem) {
    numbers candidate(problem.load.size());
    const hc::solver solver(problem.graph, problem.weight());
    solver.solve(problem.load.data(), candidate.data(), {1e-3});
    const auto certify = [&] {
      return numbers{seconds([&] {
                       hc::certify(problem.graph, problem.weight(), problem.load.data(),
                                   candidate.data());
                     }),
                     seconds([&] {
                       solver.certify(problem.load.data(), candidate.data(), {1.1, true});
                     })};
    };
    const auto runs = medians({[&] { return timed_solve(problem); }, certify}, 5);
    const numbers& time = runs[1].figures;
    print_row({problem.name, figure(runs[0].figures.at(0)), figure(time.at(0)),
               figure(time[0] / runs[0].figures[0]), figure(time[1])});
  });
}

void measure_bandwidth() {
  print_heading("Memory traffic of one iteration",
                {"Graph", "MB", "ms", "GB/s", "Triad GB/s", "Share"});
  for_large_graphs([](const instance& problem) {
    const hc::detail::engine engine(hc::detail::network(problem.graph), {});
    std::vector<hc::detail::values> potentials;
    numbers gaps;
    auto last = std::chrono::steady_clock::now();
    engine.solve(
        {{problem.load.begin(), problem.load.end()}}, potentials, {},
        [&](const hc::solve_progress& /*progress*/) {
          const auto now = std::chrono::steady_clock::now();
          gaps.push_back(std::chrono::duration<double>(now - std::exchange(last, now)).count());
          return true;
        });
    if (gaps.size() < 5) return;  // Elimination has left hardly anything to iterate on.
    std::sort(gaps.begin(), gaps.end());
    const double time = gaps.at(gaps.size() / 2);
    const double bytes = engine.inner().inner_solver_for(false).bytes_per_iteration();
    const double limit = triad_bandwidth();
    print_row({problem.name, figure(bytes / 1e6), figure(time * 1e3), figure(bytes / time / 1e9),
               figure(limit / 1e9), figure(bytes / time / limit)});
  });
}

void measure_reading() {
  warmed_bytes = std::size_t{3500} << 20;
  print_heading("Reading a file and solving on it, with the program",
                {"Graph", "Format", "Read", "Solve", "Share", "Peak bytes an edge"});
  for (const char* source :
       {"grid:1000x1000", "grid:1000x1000,decades=8", "powerlaw:500000", "grid:3162x3162"}) {
    for (const char* extension : {".mtx", ".txt"}) {
      const double edge_count = run_apart([&] {
                                  const hc::compact_graph g = hc::generate_graph(source);
                                  write_edges(g, extension);
                                  return numbers{static_cast<double>(num_edges(g))};
                                }).figures.at(0);
      const std::string path = std::string("bench_graph") + extension;
      const outcome run =
          medians({[&] { return run_program("solve " + path + " --rhs random"); }}, 3)[0];
      std::filesystem::remove(path);
      print_row({source, extension[1] == 'm' ? "Matrix Market" : "edge list",
                 figure(run.figures.at(0)), figure(run.figures[1]),
                 figure(run.figures[0] / run.figures[1]), figure(run.peak_bytes / edge_count)});
    }
  }
}

}  // namespace bench
