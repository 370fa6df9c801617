#include <hypercircle/solve/terminals.hpp>

#include "cli/all_resistances.hpp"
#include "cli/command.hpp"
#include "cli/outputs.hpp"
#include "io/tables/labels.hpp"
#include "io/text/table_writer.hpp"

namespace hypercircle::cli {
namespace {

constexpr std::size_t most_terminals = 5000;

void declare_resistance(flag_group& flags) {
  arguments& a = flags.args;
  flags.input("pairs", a.pairs, "rows of two vertices, or with --terminals of two of those");
  flags.input("terminals", a.terminals,
              "one vertex a line; on a raster also a raster of numbers, or rows of id x y");
  flags.toggle("one-to-all", a.one_to_all, "drive each terminal against the others, grounded");
  flags.toggle("edges", a.on_edges, "instead, the resistance across every edge");
  flags.toggle("vertices", a.on_vertices,
               "or from every vertex to the ground; with no ground, the pseudo-inverse's diagonal");
  flags.number("tol", a.tolerance, 0,
               "the width of each interval, relative to the resistance (1e-8; for all, 1e-6)");
  flags.output("output,o", a.output, detail::check_vertex_table_output,
               "write the intervals, as CSV; those of all edges or vertices also as a raster");
  flags.output("closeness", a.closeness, detail::check_vertex_table_output,
               "with --vertices, write intervals for each one's current-flow closeness");
  flags.output("current", a.current, detail::check_vertex_output,
               "write the current through each vertex, summed over the pairs");
  flags.output("max-current", a.max_current, detail::check_vertex_output,
               "write the largest for any pair");
  flags.output("potential", a.potential, detail::check_vertex_output,
               "write the potential for the one pair S T, with T at 0");
  declare_picture(flags);
}

void check_resistance(arguments& a) {
  const bool has_pairs = !a.pair.empty() || !a.pairs.empty();
  demand(a, a.closeness.empty() || a.on_vertices, "--closeness needs --vertices");
  if (a.on_edges || a.on_vertices) {
    demand(a, a.on_edges != a.on_vertices, "give either --edges or --vertices");
    demand(a, !has_pairs && a.terminals.empty() && !a.one_to_all,
           "--edges and --vertices take no pairs and no terminals");
    demand(a, a.current.empty() && a.max_current.empty() && a.potential.empty(),
           "currents and potentials need pairs or terminals");
    return;
  }
  if (!a.output.empty()) detail::check_table_output(a.output);
  demand(a,
         (has_pairs || !a.terminals.empty()) &&
             (a.pair.empty() || (a.pair.size() == 2 && a.pairs.empty())),
         "give two vertices, or --pairs, or --terminals, or --edges, or --vertices");
  demand(a, !a.one_to_all || !has_pairs, "--one-to-all needs --terminals, and takes no pairs");
  demand(a, a.potential.empty() || !a.pair.empty(), "--potential needs one pair, S T");
}

detail::indices listed_pairs(job& j, const vertex_names& names) {
  const arguments& args = j.args;
  if (!args.pairs.empty()) {
    const auto in = detail::open_input(args.pairs);
    detail::line_reader lines(*in, args.pairs, args.reading.encoding);
    return j.problem.files_for(names).read_pairs(lines, !args.terminals.empty());
  }
  detail::indices listed;
  for (const std::string& name : args.pair) {
    if (!args.terminals.empty() && !names.find(name))
      throw input_error(args.terminals + ": there is no terminal " + detail::quote(name));
    listed.push_back(args.terminals.empty() ? j.problem.vertex_named(name, args.graph)
                                            : static_cast<index>(names.find(name).value_or(0)));
  }
  return listed;
}

// Without --terminals, each vertex in a pair becomes one.
terminal_options choose_pairs(job& j, detail::named_regions& terminals) {
  const arguments& args = j.args;
  terminal_options options;
  options.tolerance = args.tolerance.value_or(options.tolerance);
  options.one_to_all = args.one_to_all;
  options.threads = args.threads;
  options.method = args.method;
  const std::size_t count = terminals.names.size();
  if (!args.terminals.empty() && (count < 2 || count > most_terminals))
    throw input_error(args.terminals + ": there must be from 2 to 5,000 terminals");

  detail::label_table labels;
  for (const std::string& name : terminals.names) labels.insert(name);
  detail::indices order;
  const vertex_names names =
      count == 0 ? j.names
                 : vertex_names(std::make_shared<detail::ordered_labels>(std::move(labels), order));
  std::map<std::size_t, std::size_t> position;
  for (std::size_t t = 0; t < count; ++t) position[names.find(terminals.names[t]).value_or(0)] = t;
  const auto terminal_for = [&](index v) {
    const auto [entry, is_new] = position.emplace(v, terminals.names.size());
    if (is_new) terminals.names.push_back(names[v]);
    if (is_new) terminals.members.push_back({v});
    return entry->second;
  };
  const detail::indices listed = listed_pairs(j, names);
  for (std::size_t k = 0; k < listed.size(); k += 2) {
    const std::size_t source = terminal_for(listed[k]);
    options.pairs.emplace_back(source, terminal_for(listed[k + 1]));
  }
  return options;
}

void report_pairs(job& j, const std::vector<std::string>& names, const terminal_options& options,
                  const std::vector<interval>& found) {
  std::vector<pair_report>& pairs = j.result.pairs;
  const auto add = [&](std::size_t source, const std::string& target) {
    pairs.push_back({names[source], target, found[pairs.size()]});
  };
  for (const auto& [source, target] : options.pairs) add(source, names[target]);
  for (std::size_t a = 0; options.pairs.empty() && a < names.size(); ++a) {
    if (options.one_to_all) add(a, "all");
    for (std::size_t b = a + 1; !options.one_to_all && b < names.size(); ++b) add(a, names[b]);
  }
}

void write_pairs(const std::string& path, const std::vector<pair_report>& pairs) {
  detail::table_writer out(path, {"source", "target", "lower", "upper"});
  for (const auto& [source, target, resistance] : pairs) {
    out.label(source);
    out.label(target);
    out.number(resistance.lower);
    out.number(resistance.upper);
    out.end_row();
  }
  out.commit();
}

void run_resistance(job& j) {
  const arguments& args = j.args;
  if (args.on_edges) return measure_edges(j);
  if (args.on_vertices) return measure_vertices(j);
  detail::named_regions& terminals = j.problem.terminals;
  const terminal_options options = choose_pairs(j, terminals);
  detail::terminal_maps maps{
      !args.current.empty() || !args.max_current.empty() || !args.svg.empty(),
      !args.potential.empty()};

  j.start_computing();
  const terminal_result found = drive_terminals(
      j.net(), terminals.members, options, maps, [&](std::size_t done, std::size_t all) {
        j.show_progress("solve " + std::to_string(done) + " of " + std::to_string(all));
      });
  j.stop_computing();
  report_pairs(j, terminals.names, options, found.resistances);
  j.result.reached_tolerance = found.converged;
  if (maps.wants_currents) j.result.current_error = found.summed_error_upper;
  if (!args.max_current.empty()) j.result.max_current_error = found.largest_error_upper;
  if (maps.wants_potential) j.result.potential_error = maps.potential_error;

  j.result.pairs_are_written = !args.output.empty();
  if (j.result.pairs_are_written) write_pairs(args.output, j.result.pairs);
  write_column(j, args.current, maps.summed, "current");
  write_column(j, args.max_current, maps.largest, "current");
  write_column(j, args.potential, maps.potential, "potential");
  write_current_picture(j, maps.potential, maps.summed);
}

}  // namespace

const command resistance_command{
    "resistance",
    "Enclose effective resistances in guaranteed intervals, and map their currents.",
    "GRAPH (S T | --pairs FILE | --terminals FILE | --edges | --vertices) [-o FILE]",
    "grid:200x200 1 40000",
    declare_resistance,
    check_resistance,
    run_resistance};

}  // namespace hypercircle::cli
