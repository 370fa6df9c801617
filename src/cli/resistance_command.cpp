#include <cmath>

#include "cli/command.hpp"

namespace hypercircle::cli {
namespace {

void declare_resistance(flag_group& flags) {
  arguments& a = flags.args;
  flags.input("pairs", a.pairs, "rows of two vertices");
  flags.input("terminals", a.terminals, "one vertex a line; all their pairs are measured");
  flags.number("tol", a.tolerance, 0,
               "the width of each interval, relative to the resistance (1e-8)");
  flags.output("output,o", a.output, detail::check_table_output, "write the intervals, as CSV");
}

void check_resistance(const arguments& a) {
  const int sources =
      (a.pair.empty() ? 0 : 1) + (a.pairs.empty() ? 0 : 1) + (a.terminals.empty() ? 0 : 1);
  demand(a, sources == 1 && (a.pair.empty() || a.pair.size() == 2),
         "give two vertices, or --pairs, or --terminals");
}

std::vector<detail::vertex_pair> pairs_among(const detail::indices& terminals) {
  std::vector<detail::vertex_pair> pairs;
  for (auto a = terminals.begin(); a != terminals.end(); ++a) {
    for (auto b = a + 1; b != terminals.end(); ++b) pairs.emplace_back(*a, *b);
  }
  return pairs;
}

void run_resistance(job& j) {
  const arguments& args = j.args;
  detail::indices listed;
  for (const std::string& name : args.pair)
    listed.push_back(j.problem.vertex_named(name, args.graph));
  if (!args.pairs.empty()) listed = j.problem.files().read_vertices(args.pairs, 2);
  std::vector<detail::vertex_pair> pairs;
  for (std::size_t k = 0; k < listed.size(); k += 2) pairs.emplace_back(listed[k], listed[k + 1]);
  if (!args.terminals.empty()) {
    listed = j.problem.files().read_vertices(args.terminals, 1);
    if (listed.size() < 2 || listed.size() > 5000)
      throw input_error(args.terminals + ": there must be from 2 to 5,000 terminals");
    pairs = pairs_among(listed);
  }

  j.start_computing();
  const double tolerance = args.tolerance.value_or(resistance_options{}.tolerance);
  const auto show = [&](std::size_t done, std::size_t all) {
    j.show_progress("solve " + std::to_string(done) + " of " + std::to_string(all));
  };
  const std::vector<interval> found =
      args.terminals.empty() ? j.engine().resistances(pairs, tolerance, show)
                             : j.engine().terminal_resistances(listed, tolerance, show);
  for (std::size_t k = 0; k < pairs.size(); ++k) {
    const interval r = found[k];
    j.result.pairs.push_back({j.names[pairs[k].first], j.names[pairs[k].second], r});
    j.result.reached_tolerance =
        j.result.reached_tolerance &&
        (r.lower == HUGE_VAL || r.upper - r.lower <= tolerance * std::abs(r.lower));
  }
  j.stop_computing();

  if (args.output.empty()) return;
  detail::array<detail::arc> lines;
  std::vector<values> ends(2);
  for (std::size_t k = 0; k < pairs.size(); ++k) {
    lines.push_back({pairs[k].first, pairs[k].second, 0});
    ends[0].push_back(found[k].lower);
    ends[1].push_back(found[k].upper);
  }
  detail::write_line_values(args.output, j.names, lines, {ends, {"lower", "upper"}, true});
  j.result.pairs_are_written = true;
}

}  // namespace

const command resistance_command{
    "resistance",
    "Enclose effective resistances in guaranteed intervals.",
    "GRAPH (S T | --pairs FILE | --terminals FILE) [--tol T] [-o FILE]",
    "grid:200x200 1 40000",
    declare_resistance,
    check_resistance,
    run_resistance};

}  // namespace hypercircle::cli
