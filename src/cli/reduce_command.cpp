#include "cli/command.hpp"
#include "cli/outputs.hpp"
#include "cli/reduction_outputs.hpp"
#include "io/circuits/circuits.hpp"
#include "problem/monitor_rules.hpp"
#include "problem/reduction_rules.hpp"
#include "problem/rule_words.hpp"

namespace hypercircle::cli {
namespace {

// Finding a basis takes up to 6 kB for each vertex. Beyond this, --save alone does not ask for one.
constexpr index most_vertices_with_basis = 2'000'000;

void declare_reduce(flag_group& flags) {
  arguments& a = flags.args;
  flags.count(
      "max-aggregates", a.max_aggregates, 1,
      "make up to this many (100, unless --tol is given); at most 200000, or half the vertices");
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
  flags.input("capacities", a.capacities,
              "each vertex's, for use in time, such as pore volumes; they are the default shares");
  flags.input("couplings", a.couplings,
              "capacities between vertices: two vertices and a value a line");
  flags.number("frequency", a.reducing.frequency, 0,
               "keep vertices, or split aggregates, until the valid frequency is at least this");
  flags.number("frequency-tol", a.reducing.frequency_tolerance, 0,
               "what time may add to the relative error, up to that frequency (0.05)");
  flags.choice<std::optional<bool>>(
      "inner-vertices", a.reducing.inner_vertices, {{"yes", true}, {"no", false}},
      "with terminals, keep other vertices too where that makes the result smaller; by "
      "default for a netlist or a frequency");
  flags.count("eigenvalues", a.count, 0,
              "with capacities, enclose so many of the large graph's lowest eigenvalues (3)");
  flags.toggle("keep-names", a.keep_names,
               "terminals keep their names or bus numbers in the reduced files");
  flags.choice(
      "match", a.reducing.match, detail::match_words(),
      "fit the aggregates' potentials for all loads; or those and each interface's flow for the "
      "given ones, by positive edges, which is the default for a case; or that on aggregates along "
      "the first load's time of flight");
  flags.input("monitor", a.monitor,
              "edges, by their two ends, whose own flows the model keeps; or none; or auto, the "
              "default, for a case's lines that are at risk");
  declare_monitored_flows(flags);
  flags.toggle("no-offsets", a.no_offsets,
               "a case gets no fitted phase shifts, for tools that drop them");
  flags.output("offsets", a.offsets, detail::check_table_output,
               "for flows: also fit a constant flow on each edge, and write those");
  flags.output("flow-errors", a.flow_errors, detail::check_table_output,
               "for flows: write the bound on each interface's miss");
  flags.number("response-tol", a.reducing.response_tolerance, 0,
               "add edges until every resistance is right to this share (they aim at 0.05, but "
               "0.25 will do)");
  flags.count("max-edges", a.reducing.max_edges, 0,
              "but no more than so many (as many as the graph has, unless there are terminals or a "
              "tolerance)");
  flags.toggle("positive", a.reducing.positive, "use no negative weight");
  flags.output("output,o", a.output, detail::check_reduced_output,
               "write the reduced graph; .m is a MATPOWER case, and .sp a netlist");
  flags.output("zones", a.zones, detail::check_vertex_output, "write each vertex's aggregate");
  flags.output("indicators", a.indicators, detail::check_values_output,
               "write each aggregate's part of the squared error estimate");
  flags.output("transfers", a.transfers, detail::check_table_output,
               "write the flux across each interface for a unit load in each aggregate, as CSV");
  flags.output("basis", a.basis, detail::check_values_output,
               "write the sparse matrix that carries any load to the aggregates");
  flags.number("basis-tol", a.reducing.basis_tolerance, 0,
               "its error (0.05, if 64 entries a vertex are enough)");
  flags.output(
      "save", a.save, [](const std::string& /*path*/) {},
      "write the whole model, for the command apply");
  flags.output("reduced-capacities", a.reduced_capacities, detail::check_values_output,
               "write the capacities of the reduced graph");
  flags.output("reduced-couplings", a.reduced_couplings, detail::check_table_output,
               "write the capacities between its vertices");
  flags.output("time-constants", a.time_constants, detail::check_vertex_output,
               "write the local time constant at each vertex");
  declare_reduced_problem(flags);
  declare_loads(flags);
  declare_picture(flags);
}

// All but what needs the graph.
reduction_options options_of(const arguments& args) {
  reduction_options options = args.reducing;
  options.max_aggregates = args.max_aggregates;
  options.tolerance = args.tolerance;
  options.use_zones = !args.aggregates.empty();
  options.transfers = !args.transfers.empty();
  options.requires_basis = !args.basis.empty();
  options.balance = args.balance;
  options.threads = args.threads;
  options.method = args.method;
  if (!args.output.empty()) options.format = reduced_format_of(args.output);
  if (!args.offsets.empty() || args.no_offsets) options.offsets = !args.no_offsets;
  return options;
}

// A netlist comes back whole, unless the user changes its problem or wants answers at DC.
void choose_netlist_use(arguments& a) {
  const bool is_own = a.loads.empty() && (a.fixed + a.leaks + a.grounds + a.merge + a.capacities +
                                          a.couplings + a.shares + a.aggregates)
                                             .empty();
  const bool writes_netlist = detail::names_netlist(a.output);
  // On terminals, a netlist can be written whole from the model at DC too.
  const bool draws_dc = !a.svg.empty() && (!writes_netlist || !a.terminals.empty());
  const bool is_for_dc =
      a.exact || draws_dc || (!a.output.empty() && !writes_netlist) ||
      !(a.save + a.reduced_rhs + a.reduced_fixed + a.basis + a.transfers + a.monitored_flows)
           .empty();
  a.reading.passes_unknown_cards = is_own;
  if (!is_own || (is_for_dc && !a.reducing.frequency)) return;
  const bool has_terminals =
      !a.terminals.empty() || (a.reducing.frequency && !a.max_aggregates && !a.tolerance);
  a.passive = has_terminals ? detail::passive_use::always : detail::passive_use::beyond_dc;
}

void check_reduce(arguments& a) {
  choose_netlist_use(a);
  reduction_options unread = options_of(a);
  unread.terminals.resize(a.terminals.empty() ? 0 : 1);
  unread.keep.resize(a.keep.empty() ? 0 : 1);
  unread.shares.resize(a.shares.empty() ? 0 : 1);
  detail::check_clashes(unread, !a.indicators.empty());
  demand(a, a.offsets.empty() || !a.no_offsets, "give either --offsets or --no-offsets");
  demand(a, !a.keep_names || !a.terminals.empty(), "--keep-names needs --terminals");
  demand(a,
         !a.keep_names || a.output.empty() ||
             reduced_format_of(a.output) != reduced_format::matrix_market,
         "Matrix Market holds no names, so with --keep-names write .graphml, .csv, .m or .sp");
  if (a.keep_names && !a.reduced_rhs.empty()) detail::check_table_output(a.reduced_rhs);
  if (!a.reduced_rhs.empty()) demand_load(a);
  a.merges_terminals = true;
}

// Where no flag says how to divide the graph, a case's own areas or zones do.
std::string zones_for(job& j) {
  const arguments& args = j.args;
  if (!args.aggregates.empty() || !args.terminals.empty() || args.max_aggregates ||
      args.tolerance || args.reducing.frequency)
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
  reduction_options options = options_of(args);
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
  options.capacities = j.read_capacities();
  if (!args.couplings.empty()) options.couplings = j.read_couplings();
  if (!(args.capacities + args.couplings).empty()) j.problem.file.netlist.reset();
  // A model that is only saved is to answer every load, also for a case.
  const bool is_for_flows =
      options.fits_flows() || (options.match == reduction_match::automatic &&
                               j.problem.file.power_case && args.terminals.empty() &&
                               (detail::names_case(args.output) ||
                                !(args.dispatch + args.offsets + args.flow_errors).empty()));
  options.basis = !args.save.empty() && !is_for_flows && j.net().size() <= most_vertices_with_basis;
  take_from_source(j.problem.file, j.net(), j.problem.has_own_load(), options);
  if (!options.offsets && !args.output.empty())  // Of the graph's formats only a case holds them.
    options.offsets = options.match == reduction_match::flows && detail::names_case(args.output);
  demand(args, options.fits_flows() || args.flow_errors.empty(),
         "--flow-errors needs --match flows or transport");
  demand(args,
         (args.reduced_capacities + args.reduced_couplings + args.time_constants).empty() ||
             !options.capacities.empty() || !options.couplings.empty(),
         "--reduced-capacities, --reduced-couplings and --time-constants need --capacities");
  return options;
}

void choose_monitored(job& j, reduction_options& options) {
  const std::string& choice = j.args.monitor;
  if (choice.empty() || choice == "auto") {
    j.show_progress("choosing the lines to monitor");
    return monitor_by_default(j.problem.file, j.net(),
                              j.args.dispatch.empty() ? std::vector<values>{} : j.loads, options);
  }
  monitor_listed(j.problem.file, choice == "none" ? detail::indices{} : j.read_edges(choice),
                 options);
}

std::string describe(const reduction_progress& now) {
  const std::string count = std::to_string(now.count);
  const std::string error = detail::to_text(now.error_estimate, 2);
  if (now.stage == reduction_stage::aggregates) return count + " aggregates, error about " + error;
  if (now.stage == reduction_stage::weights)
    return count + " edges, response within about " + error;
  if (now.stage == reduction_stage::flow_fit) return "fitting " + count + " aggregates to flows";
  if (now.stage == reduction_stage::bounds)
    return "bounding the error: load " + std::to_string(now.count + 1) + " of " +
           std::to_string(now.total);
  const char* const stage = now.stage == reduction_stage::response ? "response"
                            : now.stage == reduction_stage::basis  ? "basis"
                            : now.stage == reduction_stage::flows  ? "flows"
                                                                   : "transfers";
  return stage + (": solve " + count) + " of " + std::to_string(now.total);
}

// Reports each load's error, and returns the reduced graph's loads if they are to be written.
std::vector<values> report_loads(job& j, const detail::reduced_network& model) {
  const reduction& result = model.result;
  const bool are_wards = !result.injections.empty();
  const auto has_load = [](const equivalent_loads& ward) {
    return std::any_of(ward.load.begin(), ward.load.end(), [](double x) { return x != 0; });
  };
  if (std::any_of(result.injections.begin(), result.injections.end(), has_load))
    j.notes.push_back({note_code::information,
                       "the reduced graph's loads are Ward's, which give the terminals their "
                       "present potentials"});
  std::vector<values> reduced_loads;
  for (std::size_t k = 0; k < result.loads.size(); ++k) {
    j.result.loads.emplace_back().bounds = result.loads[k];
    if (!are_wards) j.result.loads.back().variation = result.variations[k];
    if (!j.args.exact && j.args.reduced_rhs.empty()) continue;
    const reduced_answer answer =
        are_wards ? reduced_answer{result.injections[k].potential, result.injections[k].load, {}}
                  : answer_load(*model.answers, j.loads[k], true);
    reduced_loads.emplace_back(answer.load.begin(), answer.load.end());
    if (j.args.exact) judge_exactly(j, *model.answers, j.loads[k], answer.potential);
  }
  return reduced_loads;
}

// By default a few, where they cost next to nothing.
void report_eigenvalues(job& j, const reduction& result) {
  constexpr std::size_t usual_count = 3;
  const std::size_t count = j.args.count.value_or(
      result.response_risk == 0 ? std::min(usual_count, detail::enclosed_eigenvalue_count(result))
                                : 0);
  if (count > 0) j.result.large_eigenvalues = detail::enclose_large_eigenvalues(result, count);
}

void note_added_vertices(job& j, const reduction_options& options, std::size_t count,
                         std::size_t zones) {
  const bool fits_zones = options.use_zones && options.fits_flows();
  if (count > j.args.max_aggregates.value_or(count))
    j.notes.push_back({note_code::more_aggregates,
                       "the nodes of the cards that pass through come on top of the limit"});
  const std::size_t given = fits_zones ? zones : options.terminals.size();
  if (given == 0 || count <= given) return;
  j.notes.push_back(
      {note_code::information,
       (fits_zones ? "after the zones come " : "after the terminals come ") +
           detail::counted(count - given, "vertex", "vertices") +
           (fits_zones ? ", for kept vertices, for fixed values that differ within a zone, and for "
                         "its parts in other components"
                       : ", for fixed values and for parts that no terminal reaches")});
}

void run_reduce(job& j) {
  const arguments& args = j.args;
  j.require_one_boundary();
  reduction_options options = reduction_for(j);
  const write_options writing = writing_for(j, options.fits_flows());
  const std::string zones_source = zones_for(j);
  options.use_zones = !zones_source.empty();
  detail::partition zones;
  if (options.use_zones)
    zones =
        options.fits_flows() ? j.read_zones(zones_source) : j.read_aggregates(zones_source, true);
  const std::size_t zone_count = zones.count;
  const bool adapts = !options.use_zones && options.terminals.empty();
  if (adapts && !args.max_aggregates && !args.tolerance && !options.frequency)
    j.notes.push_back({note_code::information,
                       "with neither --max-aggregates nor --tol, the limit is 100 aggregates"});

  j.start_computing();
  choose_monitored(j, options);
  values indicators;
  const detail::reduced_network model = reduce_stated(
      j.net(), j.loads, std::move(zones), options, args.indicators.empty() ? nullptr : &indicators,
      [&](const reduction_progress& now) {
        j.show_progress(describe(now));
        return true;
      });
  const reduction& result = model.result;
  note_reduction(model, options, j.loads, j.notes);
  if (result.loads.size() > j.loads.size()) {
    j.notes.push_back(
        {note_code::information, "with no --rhs, the loads are smooth:1, smooth:2 and smooth:3"});
    j.loads = probing_loads(*model.answers);
  }
  j.result.aggregates = model.aggregates.count;
  if (adapts) j.result.stopped_by = detail::name_of(result.stopped_by);
  j.result.reduced = result;
  j.result.reached_tolerance = result.converged;
  if (result.format_rounding > result.response_tolerance / 100)
    j.notes.push_back(
        {note_code::imprecise,
         args.output + ": this format rounds the reduced graph, which widens its response by " +
             detail::to_text(result.format_rounding, 2) + "; a .graphml file holds it exactly"});
  note_added_vertices(j, options, model.aggregates.count - result.inner_vertices, zone_count);
  report_eigenvalues(j, result);
  const std::vector<values> loads = report_loads(j, model);
  j.stop_computing();
  write_reduction_outputs(j, model, loads, indicators, writing);
}

}  // namespace

const command reduce_command{
    "reduce",
    "Make a small graph that answers for every load, with a guarantee.",
    "GRAPH (--max-aggregates N | --tol T | --aggregates FILE | --terminals FILE)\n                 "
    "         [--rhs F]... [--match flows|transport] [-o REDUCED] [--zones FILE]",
    "grid:200x200 --max-aggregates 100 -o small.mtx --svg small.svg",
    declare_reduce,
    check_reduce,
    run_reduce};

}  // namespace hypercircle::cli
