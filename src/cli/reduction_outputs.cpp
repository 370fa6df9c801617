#include "cli/reduction_outputs.hpp"

#include <hypercircle/graph/operators.hpp>

#include "cli/outputs.hpp"
#include "io/circuits/reduced_circuit.hpp"
#include "io/tables/value_writers.hpp"
#include "problem/reduction_rules.hpp"

namespace hypercircle::cli {
namespace {

[[noreturn]] void refuse_many_loads(const job& j, const std::string& path) {
  throw input_error(path + ": this format holds one load, but there are " +
                    std::to_string(j.loads.size()) + "; write .mtx, and --reduced-rhs");
}

void write_transfers(const std::string& path, const detail::reduced_network& model) {
  detail::arc_list lines;
  std::vector<values> columns(model.aggregates.count);
  for (const auto& [source, target, flux] : model.result.transfers) {
    lines.push_back({static_cast<index>(source), static_cast<index>(target), 0});
    for (std::size_t a = 0; a < flux.size(); ++a) columns[a].push_back(flux[a]);
  }
  detail::write_line_values(path, vertex_names(columns.size()), lines, {columns, {"unit"}, true});
}

void add_potentials(job& j, const detail::reduced_network& model, picture& content) {
  const bool is_given = !j.loads.empty();
  const values load = is_given ? j.loads[0] : probing_loads(*model.answers)[0];
  const std::vector<double> means = answer_load(*model.answers, load, true).potential;
  std::vector<double> reduced;
  for (const index a : model.aggregates.of) reduced.push_back(a == detail::none ? 0 : means[a]);
  const values exact = j.accurate_solution(load);
  const std::string which = !is_given            ? ", for a smooth load"
                            : j.loads.size() > 1 ? ", first load"
                                                 : "";
  content.fields.push_back({"True potential" + which, {exact.begin(), exact.end()}, false, false});
  content.fields.push_back({"From the reduced graph", reduced, false, true});
}

void draw_reduction(job& j, const detail::reduced_network& model) {
  picture content = blank_picture(j, {});
  add_reduction(content, model, j.problem.file.units);
  if (!model.result.transport) add_potentials(j, model, content);
  draw_network(j.args.svg, j.net(), content);
}

void write_interfaces(const std::string& path, const detail::reduced_network& model,
                      double fitted_interface::*member, const char* heading) {
  if (path.empty() || !model.result.flows) return;
  detail::arc_list lines;
  std::vector<values> columns(1);
  for (const fitted_interface& e : model.result.flows->interfaces) {
    lines.push_back({static_cast<index>(e.source), static_cast<index>(e.target), 0});
    columns[0].push_back(e.*member);
  }
  detail::write_line_values(path, vertex_names(model.aggregates.count), lines,
                            {columns, {heading}, true});
}

void write_graph_of(job& j, const detail::reduced_network& model, const write_options& writing) {
  const std::string& path = j.args.output;
  for (const note& told : write_reduced_network(path, model, j.problem.file, writing)) {
    if (told.code == note_code::imprecise) {
      j.miss(told.text);
    } else if (told.code != note_code::offsets_left_out || j.args.offsets.empty()) {
      j.notes.push_back(told);
    }
  }
  if (reduced_format_of(path) != reduced_format::circuit) note_reduced_graph(j, path, model.result);
}

void write_on_aggregates(const std::string& path, const values& column, const char* heading) {
  if (!path.empty())
    detail::write_vertex_values(path, vertex_names(column.size()), {{column}, {heading}});
}

void write_in_time(job& j, const detail::reduced_network& model) {
  detail::arc_list lines;
  std::vector<values> columns(1);
  for (const auto& [a, b, capacity] : model.result.couplings) {
    lines.push_back({static_cast<index>(a), static_cast<index>(b), 0});
    columns[0].push_back(capacity);
  }
  if (!j.args.reduced_couplings.empty())
    detail::write_line_values(j.args.reduced_couplings, vertex_names(model.aggregates.count), lines,
                              {columns, {"capacity"}, true});
  if (j.args.time_constants.empty() || !model.result.time) return;
  values local(model.result.time->local.begin(), model.result.time->local.end());
  local.resize(j.names.size(), HUGE_VAL);
  write_column(j, j.args.time_constants, local, "time_constant");
}

}  // namespace

void judge_exactly(job& j, const detail::reduced_model_data& model, const values& load,
                   const std::vector<double>& potential) {
  solve_result solved;
  const values exact = j.accurate_solution(load, &solved, j.result.loads.size() - 1);
  load_report& report = j.result.loads.back();
  const interval miss = error_of_means(model, potential, exact);
  report.true_error = miss.lower > 0 ? miss.lower / 2 + miss.upper / 2 : miss.upper;
  report.true_norm = energy_norm_of(j.net(), exact);
  if (miss.upper > 1.5 * miss.lower && miss.upper > 1e-6 * report.true_norm)
    j.notes.push_back({note_code::imprecise, "the true error is known only to lie between " +
                                                 detail::to_text(miss.lower, 2) + " and " +
                                                 detail::to_text(miss.upper, 2)});
  if (solved.error.relative_upper > 1e-11 && solved.error.upper > *report.true_error / 100)
    j.notes.push_back({note_code::imprecise, "the true error is known only to within " +
                                                 detail::to_text(solved.error.upper, 2)});
}

bool wants_circuit(const job& j, const std::string& path) {
  if (reduced_format_of(path) != reduced_format::circuit) return false;
  if (j.loads.size() > 1) refuse_many_loads(j, path);
  if (detail::names_case(path)) detail::check_case_output(path, j.net().has_leaks());
  return true;
}

void write_circuit(job& j, const std::string& path, const grounded_graph& reduced,
                   const detail::partition& aggregates) {
  const bool is_case = detail::names_case(path);
  const detail::reduced_circuit circuit =
      circuit_of(reduced, j.net(), aggregates, j.problem.file, j.loads[0],
                 is_case && j.problem.has_own_load());
  is_case ? write_matpower(path, circuit, j.notes) : write_spice(path, circuit);
}

write_options writing_for(job& j, bool fits_flows) {
  const std::string& path = j.args.output;
  write_options writing;
  writing.keep_names = j.args.keep_names;
  if (j.names.cells() != nullptr) writing.terminal_names = j.problem.terminals.names;
  if (detail::names_case(path)) detail::check_case_output(path, j.net().has_leaks());
  if (j.loads.empty() || reduced_format_of(path) != reduced_format::circuit) return writing;

  const std::string one = path + ": this format holds one load";
  const bool has_hours = j.loads.size() > 1 && !j.args.dispatch.empty();
  if (has_hours) {
    j.notes.push_back({note_code::information, one + ", and gets the case's own dispatch"});
    return writing;
  }
  if (j.loads.size() > 1 && !fits_flows) refuse_many_loads(j, path);
  if (j.loads.size() > 1) j.notes.push_back({note_code::information, one + ", and gets the first"});
  writing.load.assign(j.loads[0].begin(), j.loads[0].end());
  writing.is_dispatch = j.problem.has_own_load();
  return writing;
}

void write_monitored_flows(const job& j, const reduction& result,
                           const std::vector<monitored_answer>& answers) {
  if (j.args.monitored_flows.empty()) return;
  std::vector<values> columns;
  for (const monitored_answer& answer : answers) {
    columns.emplace_back(answer.flows.begin(), answer.flows.end());
    columns.emplace_back(answer.errors_upper.begin(), answer.errors_upper.end());
  }
  detail::write_line_values(j.args.monitored_flows, j.names, detail::lines_of(result.monitored),
                            {columns, {"flow", "error_upper"}, true});
}

void write_reduction_outputs(job& j, const detail::reduced_network& model,
                             const std::vector<values>& loads, const values& indicators,
                             const write_options& writing) {
  const arguments& args = j.args;
  if (!args.output.empty()) write_graph_of(j, model, writing);
  write_reduced_problem(j, model.result, loads,
                        args.keep_names
                            ? detail::aggregate_names(model.result, j.problem.file, writing)
                            : std::vector<std::string>{});
  write_aggregates(j, args.zones, model.aggregates);
  write_interfaces(args.offsets, model, &fitted_interface::offset, "offset");
  write_interfaces(args.flow_errors, model, &fitted_interface::error_upper, "error_upper");
  std::vector<monitored_answer> monitored;
  for (std::size_t k = 0; !args.monitored_flows.empty() && k < j.loads.size(); ++k)
    monitored.push_back(
        answer_monitored(*model.answers, j.loads[k], true, j.problem.has_own_load()));
  write_monitored_flows(j, model.result, monitored);
  if (!args.transfers.empty()) write_transfers(args.transfers, model);
  write_on_aggregates(args.reduced_capacities,
                      {model.result.capacities.begin(), model.result.capacities.end()}, "capacity");
  write_in_time(j, model);
  values parts(model.aggregates.count, 0.0);
  for (std::size_t i = 0; i < indicators.size(); ++i) {
    if (indicators[i] != 0) parts[model.aggregates.of[i]] += indicators[i];
  }
  write_on_aggregates(args.indicators, parts, "indicator");
  if (!args.basis.empty()) detail::write_basis(args.basis, j.names, basis_matrix(*model.answers));
  if (!args.save.empty()) {  // It takes the right-hand sides that the graph's file does.
    const detail::network stated = j.problem.as_stated(j.net());
    write_model(args.save, model, j.problem.file, &stated);
  }
  if (!args.svg.empty()) draw_reduction(j, model);
}

}  // namespace hypercircle::cli
