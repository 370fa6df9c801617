// The certified solve against hypre and CHOLMOD, on one thread. Also draws speed.svg.

#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <iostream>

#include "io/pictures/svg.hpp"
#include "peers.hpp"

namespace bench {
namespace {

constexpr unsigned time_limit = 10;

// One graph on which all peers are slow must not carry the mean.
constexpr double most_counted = 8;

numbers solve_certified(const instance& problem) {
  numbers potential(problem.load.size());
  if (!hc::solve(problem.graph, problem.weight(), problem.load.data(), potential.data()).converged)
    throw std::runtime_error("not converged");
  return potential;
}

// The seconds, and the true relative error.
std::function<numbers()> timed(const instance& problem, numbers (*solve)(const instance&)) {
  return [&problem, solve] {
    if (solve == solve_with_hypre || solve == solve_with_aggressive_hypre) start_hypre();
    numbers potential;
    const double time = seconds([&] { potential = solve(problem); });
    alarm(0);  // The limit is on the solve alone.
    hc::certify_options sharp;
    sharp.efficiency = 1.01;
    return numbers{time, hc::certify(problem.graph, problem.weight(), problem.load.data(),
                                     potential.data(), sharp)
                             .relative_upper};
  };
}

// The first work is ours. After one run of each, only it and the peers that came near the fastest
// are run again, in turns.
std::vector<outcome> race(const std::vector<std::function<numbers()>>& works) {
  std::vector<outcome> runs;
  double fastest = time_limit;
  for (const auto& work : works) {
    runs.push_back(run_apart(work, std::min(time_limit, static_cast<unsigned>(2 * fastest + 2))));
    if (runs.size() > 1 && runs.back().failure.empty())
      fastest = std::min(fastest, runs.back().figures[0]);
  }
  std::vector<std::size_t> close;
  std::vector<std::function<numbers()>> again;
  for (std::size_t k = 0; k < works.size(); ++k) {
    if (k > 0 && !(runs[k].failure.empty() && runs[k].figures[0] < 1.3 * fastest)) continue;
    close.push_back(k);
    again.push_back(works[k]);
  }
  const std::vector<outcome> repeated = medians(again, 3);
  for (std::size_t k = 0; k < close.size(); ++k) runs[close[k]] = repeated[k];
  return runs;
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
      out, 400, 20, "Speed of the certified solve over that of the fastest peer, on one thread",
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
  print_heading("Compute seconds of a default solve", {"Graph", "Release", "Now", "Speed"});
  double log_sum = 0;
  double count = 0;
  for (const std::string& source : speed_graphs()) {
    const instance problem(source);
    if (problem.load.empty()) continue;
    const bool is_generated = hc::detail::names_generator(source);
    if (!is_generated) hc::write_graph("compared.mtx", problem.graph, problem.weight());
    const std::string arguments =
        "solve '" + (is_generated ? source : "compared.mtx") + "' --rhs random";
    const auto runs = medians(
        {[&] { return run_program(arguments, release); }, [&] { return run_program(arguments); }},
        3);
    const double speed = runs[0].figures.at(1) / runs[1].figures.at(1);
    print_row(
        {problem.name, figure(runs[0].figures[1]), figure(runs[1].figures[1]), figure(speed)});
    log_sum += std::log(speed);
    ++count;
  }
  std::filesystem::remove("compared.mtx");
  std::cout << "\nGeometric mean of the speed: " << figure(std::exp(log_sum / count)) << '\n';
}

void compare_with_peers() {
  print_heading("Seconds, and the true relative error",
                {"Graph", "Edges", "Ours", "Error", "hypre", "Error", "Aggressive", "Error",
                 "CHOLMOD", "Error", "Speed"});
  std::vector<std::pair<std::string, double>> speeds;
  double log_sum = 0;
  for (const std::string& source : speed_graphs()) {
    const instance problem(source);
    if (problem.load.empty()) continue;
    const auto runs =
        race({timed(problem, solve_certified), timed(problem, solve_with_aggressive_hypre),
              timed(problem, solve_with_hypre), timed(problem, solve_with_cholmod)});
    std::vector<std::string> row{problem.name, std::to_string(num_edges(problem.graph))};
    double fastest = time_limit;
    for (const std::size_t k : {0U, 2U, 1U, 3U}) {
      const outcome& run = runs[k];
      row.push_back(run.failure.empty() ? figure(run.figures[0]) : run.failure);
      row.push_back(run.failure.empty() ? hc::detail::to_text(run.figures[1], 1) : "");
      if (k > 0 && run.failure.empty()) fastest = std::min(fastest, run.figures[0]);
    }
    const double speed = fastest / runs[0].figures.at(0);
    speeds.emplace_back(problem.name, speed);
    row.push_back(figure(speed));
    print_row(row);
    log_sum += std::log(std::min(speed, most_counted));
  }
  std::cout << "\nGeometric mean, counting no graph above 8: "
            << figure(std::exp(log_sum / static_cast<double>(speeds.size()))) << '\n';
  draw_speeds(speeds);
}

}  // namespace bench
