#include <hypercircle/aggregation/galerkin.hpp>
#include <hypercircle/graph/operators.hpp>
#include <hypercircle/reduce/model.hpp>

#include "cli/command.hpp"
#include "cli/equivalents.hpp"
#include "cli/outputs.hpp"
#include "problem/rule_words.hpp"
#include "reduce/transfers.hpp"

namespace hypercircle::cli {
namespace {

void declare_reduce(flag_group& flags) {
  arguments& a = flags.args;
  flags.count("max-aggregates", a.max_aggregates, 1,
              "split up to this many, at most 2000 (100, unless --tol is given)");
  flags.number("tol", a.tolerance, 0,
               "split until each load's guaranteed relative error meets this");
  flags.input("aggregates", a.aggregates,
              "take these zones instead; for a MATPOWER case also the word area or zone");
  declare_split_disconnected(flags);
  flags.input("terminals", a.terminals,
              "instead, the Kron equivalent on these vertices, one a line");
  flags.input("keep", a.keep, "vertices, one a line, that stay vertices of their own");
  flags.input("shares", a.shares,
              "how each aggregate's load is spread over its vertices; by default evenly");
  flags.number("response-tol", a.reducing.response_tolerance, 0,
               "add edges until every resistance is right to this share (0.05)");
  flags.count("max-edges", a.reducing.max_edges, 0, "but no more than so many");
  flags.toggle("positive", a.reducing.positive, "use no negative weight");
  flags.output("output,o", a.output, detail::check_graph_output,
               "write the reduced graph; .m is a MATPOWER case, and .sp a netlist");
  flags.output("zones", a.zones, detail::check_vertex_output, "write each vertex's aggregate");
  flags.output("transfers", a.transfers, detail::check_table_output,
               "write the flux across each interface for a unit load in each aggregate, as CSV");
  declare_reduced_problem(flags);
  declare_loads(flags);
  declare_picture(flags);
}

void check_reduce(arguments& a) {
  demand(a, a.aggregates.empty() || a.terminals.empty(), "give either --aggregates or --terminals");
  demand(a, !a.max_aggregates || (a.aggregates.empty() && a.terminals.empty()),
         "--max-aggregates goes with neither --aggregates nor --terminals");
  demand(a, a.terminals.empty() || (a.keep.empty() && a.shares.empty()),
         "--terminals goes with neither --keep nor --shares");
  demand(a, a.max_aggregates.value_or(0) <= most_reduced_aggregates,
         "--max-aggregates is past the limit of 2,000");
  if (!a.reduced_rhs.empty()) demand_load(a);
  a.merges_terminals = true;
}

// Where no flag says how to divide the graph, a case's own areas or zones do.
std::string zones_for(job& j) {
  const arguments& args = j.args;
  if (!args.aggregates.empty() || !args.terminals.empty() || args.max_aggregates || args.tolerance)
    return args.aggregates;
  for (const auto& [kind, zones] : j.problem.file.zones) {
    if (detail::compress_labels(zones).count < 2 || j.problem.own_zones(kind) == nullptr) continue;
    j.notes.push_back(
        {note_code::assumed,
         "took the file's " + kind + "s as the aggregates; see --aggregates and --max-aggregates"});
    return kind;
  }
  return {};
}

reduction_options reduction_for(job& j) {
  const arguments& args = j.args;
  reduction_options options = args.reducing;
  options.max_aggregates = args.max_aggregates;
  options.tolerance = args.tolerance;
  options.transfers = !args.transfers.empty();
  options.balance = args.balance;
  options.threads = args.threads;
  if (!args.output.empty()) options.format = format_of(args.output);
  if (!args.keep.empty()) options.keep = j.read_positions(args.keep);
  for (const detail::indices& region : j.problem.terminals.members)
    options.terminals.push_back(region[0]);
  if (!args.terminals.empty() && options.terminals.empty())
    throw input_error(args.terminals + ": the file marks no terminals");
  if (!args.shares.empty()) {
    const values shares =
        j.problem.read_column(args.shares, detail::table_kind::sparse, {"share", "shares"});
    options.shares.assign(shares.begin(), shares.end());
  }
  return options;
}

std::string describe(const reduction_progress& now) {
  const std::string count = std::to_string(now.count);
  const std::string error = detail::to_text(now.error_estimate, 2);
  if (now.stage == reduction_stage::aggregates) return count + " aggregates, error about " + error;
  if (now.stage == reduction_stage::weights)
    return count + " edges, response within about " + error;
  return (now.stage == reduction_stage::response ? "response: solve " : "transfers: solve ") +
         count + " of " + std::to_string(now.total);
}

reduced_report summary_of(const reduction& found) {
  values weights = detail::edge_weights(detail::data_of(found.graph));
  for (const auto& leak : found.conditions.leaks) weights.push_back(leak.second);
  const auto negative =
      std::count_if(weights.begin(), weights.end(), [](double w) { return w < 0; });
  return {num_edges(found.graph), found.conditions.leaks.size(), static_cast<std::size_t>(negative),
          found.response, found.converged};
}

void write_transfers(const std::string& path, const detail::reduced_network& model) {
  detail::array<detail::arc> lines;
  std::vector<values> columns(model.aggregates.count);
  for (const auto& [source, target, flux] : model.result.transfers) {
    lines.push_back({static_cast<index>(source), static_cast<index>(target), 0});
    for (std::size_t a = 0; a < flux.size(); ++a) columns[a].push_back(flux[a]);
  }
  detail::write_line_values(path, vertex_names(columns.size()), lines, {columns, {"unit"}, true});
}

void draw_reduction(job& j, const detail::reduced_network& model) {
  const bool is_given = !j.loads.empty();
  const values load = is_given ? j.loads[0] : detail::probing_loads(j.net())[0];
  const std::vector<double> means = answer_load(*model.answers, load, true).potential;
  const values reduced = prolong(model.aggregates, {means.begin(), means.end()});
  const values exact = j.accurate_solution(load);
  picture content = blank_picture(j, model.aggregates);
  content.reduced = model.result.graph;
  const std::string which = !is_given            ? ", for a smooth load"
                            : j.loads.size() > 1 ? ", first load"
                                                 : "";
  content.fields.push_back({"True potential" + which, {exact.begin(), exact.end()}, false, false});
  content.fields.push_back(
      {"From the reduced graph", {reduced.begin(), reduced.end()}, false, true});
  draw_network(j.args.svg, j.net(), content);
}

void note_rounding(job& j, const reduction_options& options, const reduction& found) {
  if (found.format_rounding > options.response_tolerance / 100)
    j.notes.push_back({note_code::imprecise,
                       j.args.output + ": this format rounds the reduced graph, which widens its " +
                           "response by " + detail::to_text(found.format_rounding, 2) +
                           "; a .graphml file holds it exactly"});
  if (found.transfer_error_upper > detail::transfer_tolerance)
    j.notes.push_back({note_code::imprecise, "the transfer factors are known only to within " +
                                                 detail::to_text(found.transfer_error_upper, 2)});
}

void run_reduce(job& j) {
  const arguments& args = j.args;
  j.require_one_boundary();
  const bool is_equivalent = wants_equivalent(j, args.output);
  reduction_options options = reduction_for(j);
  const std::string zones_source = zones_for(j);
  options.use_zones = !zones_source.empty();
  detail::partition zones =
      options.use_zones ? j.read_aggregates(zones_source, true) : detail::partition{};
  const bool adapts = !options.use_zones && args.terminals.empty();
  const bool has_load = !j.loads.empty();

  // The errors that are reported are those of summed loads, which such a file does not hold.
  const bool matches_terminals = is_equivalent && has_load && !options.terminals.empty();
  const values matched = matches_terminals ? j.loads[0] : values();
  if (matches_terminals) j.loads.clear();
  if (adapts && !args.max_aggregates && !args.tolerance)
    j.notes.push_back({note_code::information,
                       "with neither --max-aggregates nor --tol, the limit is 100 aggregates"});

  j.start_computing();
  if (j.loads.empty() && (adapts || args.tolerance)) {
    j.notes.push_back(
        {note_code::information, "with no --rhs, the loads are smooth:1, smooth:2 and smooth:3"});
    j.loads = detail::probing_loads(j.net());
  }
  const detail::reduced_network model = reduce_with_guarantee(
      j.net(), j.loads, std::move(zones), options, [&](const reduction_progress& now) {
        j.show_progress(describe(now));
        return true;
      });
  const reduction& found = model.result;
  j.result.aggregates = model.aggregates.count;
  if (adapts) j.result.stopped_by = detail::name_of(found.stopped_by);
  j.result.reduced = summary_of(found);
  j.result.reached_tolerance = found.converged;
  note_rounding(j, options, found);
  if (model.aggregates.count > options.terminals.size() && !options.terminals.empty())
    j.notes.push_back({note_code::information,
                       "after the terminals come " +
                           detail::counted(model.aggregates.count - options.terminals.size(),
                                           "vertex", "vertices") +
                           ", for fixed values and for parts that no terminal reaches"});
  std::vector<values> totals;
  for (std::size_t k = 0; k < j.loads.size(); ++k) {
    load_report& load = j.result.loads.emplace_back();
    load.bounds = found.loads[k];
    if (!args.exact && args.reduced_rhs.empty() && !is_equivalent) continue;
    const reduced_answer answer = answer_load(*model.answers, j.loads[k], true);
    totals.emplace_back(answer.load.begin(), answer.load.end());
    if (!args.exact) continue;
    solve_result solved;
    const values exact = j.accurate_solution(j.loads[k], &solved);
    load.true_error = miss_of(*model.answers, answer, exact);
    load.true_norm = energy_norm_of(j.net(), exact);
    if (solved.error.relative_upper > 1e-11 && solved.error.upper > *load.true_error / 100)
      j.notes.push_back({note_code::imprecise, "the true error is known only to within " +
                                                   detail::to_text(solved.error.upper, 2)});
  }
  if (matches_terminals) totals = {terminal_load(j, model, matched)};
  j.stop_computing();

  if (is_equivalent)
    write_equivalent(j, args.output, found, model.aggregates, options.terminals,
                     has_load ? totals[0] : values());
  write_reduced(j, is_equivalent ? "" : args.output, found, totals);
  write_aggregates(j, args.zones, model.aggregates);
  if (options.transfers) write_transfers(args.transfers, model);
  if (!args.svg.empty()) draw_reduction(j, model);
}

}  // namespace

const command reduce_command{
    "reduce",
    "Make a small graph that answers for every load, with a guarantee.",
    "GRAPH (--max-aggregates N | --tol T | --aggregates FILE | --terminals FILE)\n                 "
    "         [--rhs F]... [-o REDUCED] [--zones FILE]",
    "grid:200x200 --max-aggregates 100 -o small.mtx --svg small.svg",
    declare_reduce,
    check_reduce,
    run_reduce};

}  // namespace hypercircle::cli
