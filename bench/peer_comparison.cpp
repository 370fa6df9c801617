// The certified solve against hypre and CHOLMOD, on one thread. Also draws speed.svg.

#include <array>
#include <cmath>
#include <iostream>

#include "io/pictures/svg.hpp"
#include "peers.hpp"

namespace bench {
namespace {

constexpr unsigned time_limit = 20;

constexpr std::array compared_graphs{"grid:1000x1000",
                                     "grid:1000x1000,anisotropy=1e-3",
                                     "grid:1000x1000,decades=8",
                                     "grid:100x100x100",
                                     "powerlaw:250000",
                                     "tree:1000000",
                                     "grid:60x60x60,decades=4",
                                     "grid:20x25000",
                                     "wave.graph.bz2",
                                     "ford2.mtx",
                                     "wing.graph",
                                     "spe10_layer85.mtx",
                                     "PGPgiantcompo.graph"};

numbers solve_certified(const instance& problem) {
  numbers potential(problem.load.size());
  if (!hc::solve(problem.graph, problem.weight(), problem.load.data(), potential.data()).converged)
    throw std::runtime_error("not converged");
  return potential;
}

// The seconds, and the true relative error. A small graph is solved once before it is timed.
std::function<numbers()> timed(const instance& problem, numbers (*solve)(const instance&)) {
  return [&problem, solve] {
    if (solve == solve_with_hypre) start_hypre();
    if (num_edges(problem.graph) < 100'000) solve(problem);
    numbers potential;
    const double time = seconds([&] { potential = solve(problem); });
    hc::certify_options sharp;
    sharp.efficiency = 1.01;
    return numbers{time, hc::certify(problem.graph, problem.weight(), problem.load.data(),
                                     potential.data(), sharp)
                             .relative_upper};
  };
}

void draw_speeds(const std::vector<std::pair<std::string, double>>& speeds) {
  const auto place = [](double ratio) {
    return std::lround(300 + 90 * std::log2(std::max(ratio, 0.6)));
  };
  const std::size_t height = 24 * speeds.size() + 64;
  hc::detail::output_file out("speed.svg");
  out << "<svg xmlns='http://www.w3.org/2000/svg' width='900' height='" << height
      << "' font-family='sans-serif' font-size='13'>\n"
      << "<rect width='100%' height='100%' fill='white'/>\n";
  hc::detail::write_label(
      out, 400, 20, "Speed of the certified solve over that of the faster peer, on one thread",
      "text-anchor='middle' font-weight='bold'");
  for (const int tick : {1, 2, 4, 8, 16, 32}) {
    out << "<path stroke='" << (tick == 1 ? "#333" : "#ddd") << "' d='M" << place(tick) << " 32V"
        << height - 26 << "'/>\n";
    hc::detail::write_label(out, static_cast<double>(place(tick)), static_cast<double>(height) - 10,
                            std::to_string(tick) + "x", "text-anchor='middle'");
  }
  double y = 22;
  for (const auto& [name, ratio] : speeds) {
    y += 24;
    out << "<path stroke='#0072b2' stroke-width='16' d='M" << place(1) << " " << y << "H"
        << place(ratio) << "'/>\n";
    hc::detail::write_label(out, 230, y + 4, name, "text-anchor='end'");
    hc::detail::write_label(out, static_cast<double>(place(std::max(ratio, 1.0))) + 6, y + 4,
                            hc::detail::to_text(ratio, 2));
  }
  out << "</svg>\n";
  out.commit();
}

}  // namespace

void compare_with_release() {
  const char* const release = std::getenv("HYPERCIRCLE_RELEASE");
  if (release == nullptr)
    throw std::runtime_error("set HYPERCIRCLE_RELEASE to the earlier program");
  print_heading("Compute seconds of a default solve", {"Graph", "Release", "Now", "Ratio"});
  for (const std::string source : compared_graphs) {
    const std::string graph =
        hc::detail::names_generator(source) ? source : data_file("graphs/" + source);
    if (graph.empty()) continue;
    const std::string arguments = "solve '" + graph + "' --rhs random";
    const auto runs = medians(
        {[&] { return run_program(arguments, release); }, [&] { return run_program(arguments); }},
        7);
    print_row({source, figure(runs[0].figures.at(1)), figure(runs[1].figures.at(1)),
               figure(runs[1].figures[1] / runs[0].figures[1])});
  }
}

void compare_with_peers() {
  print_heading("Seconds, and the true relative error",
                {"Graph", "Edges", "Ours", "Error", "hypre", "Error", "CHOLMOD", "Error", "Speed"});
  std::vector<std::pair<std::string, double>> speeds;
  double log_sum = 0;
  double large = 0;
  for (const char* source : compared_graphs) {
    const instance problem(source);
    if (problem.load.empty()) continue;
    const auto runs = medians({timed(problem, solve_certified), timed(problem, solve_with_hypre),
                               timed(problem, solve_with_cholmod)},
                              5, time_limit);
    std::vector<std::string> row{problem.name, std::to_string(num_edges(problem.graph))};
    numbers times;
    for (const outcome& run : runs) {
      times.push_back(run.failure.empty() ? run.figures[0] : time_limit);
      row.push_back(run.failure.empty() ? figure(run.figures[0]) : run.failure);
      row.push_back(run.failure.empty() ? hc::detail::to_text(run.figures[1], 1) : "");
    }
    const double speed = std::min(times[1], times[2]) / times[0];
    speeds.emplace_back(problem.name, speed);
    row.push_back(figure(speed));
    print_row(row);
    if (num_edges(problem.graph) < 100'000) continue;
    log_sum += std::log(speed);
    ++large;
  }
  std::cout << "\nGeometric mean over the graphs of 100,000 edges or more: "
            << figure(std::exp(log_sum / large)) << '\n';
  draw_speeds(speeds);
}

}  // namespace bench
