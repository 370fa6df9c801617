#include "cli/command.hpp"
#include "cli/outputs.hpp"
#include "cli/reduction_outputs.hpp"
#include "io/circuits/reduced_circuit.hpp"
#include "io/tables/labels.hpp"
#include "io/tables/value_writers.hpp"
#include "problem/reduction_rules.hpp"

namespace hypercircle::cli {
namespace {

void declare_apply(flag_group& flags) {
  arguments& a = flags.args;
  declare_loads(flags);
  flags.input("means", a.means, "instead, potentials that were found on the reduced graph");
  flags.output("output,o", a.output, detail::check_values_output, "write the aggregates' means");
  declare_monitored_flows(flags);
  declare_reduced_problem(flags);
  flags.toggle("keep-names", a.keep_names, "in those files, terminals go by their own names");
  flags.output("field", a.field, detail::check_vertex_output,
               "write a smooth potential on the large graph");
  flags.output("flux", a.flux, detail::check_values_output, "write a conservative flux there");
  flags.number("tol", a.tolerance, 0, "the guaranteed relative error of those two (0.05)");
  declare_picture(flags);
}

void check_apply(arguments& a) {
  demand(a, a.means.empty() || (a.loads.empty() && a.dispatch.empty() && a.fixed.empty()),
         "--means holds the fixed values too, and goes with none of --rhs, --dispatch and --fixed");
  demand(a, a.means.empty() || !(a.field.empty() && a.flux.empty() && a.svg.empty()),
         "--means needs --field, --flux or --svg");
  demand(a,
         a.means.empty() ||
             (a.output.empty() && a.reduced_rhs.empty() && a.monitored_flows.empty() && !a.exact),
         "--means goes with none of -o, --reduced-rhs, --monitored-flows and --exact");
  for (const std::string& path : {a.output, a.reduced_rhs}) {
    if (a.keep_names && !path.empty()) detail::check_table_output(path);
  }
  if (a.means.empty()) demand_load(a);
}

class application {
 public:
  explicit application(job& j)
      : j_(j),
        args_(j.args),
        model_(std::move(j.problem.saved->model)),
        tolerance_(args_.tolerance.value_or(field_options{}.tolerance)) {
    if (args_.keep_names) {
      write_options writing;
      writing.keep_names = true;
      names_ = detail::aggregate_names(model_.result, j.problem.file, writing);
    }
    if (!args_.flux.empty()) lines_ = lines_of(j.problem.file, j.net());
    if (args_.means.empty()) prepare_answers(*model_.answers);
  }

  void run() {
    const std::vector<values> given = args_.means.empty() ? std::vector<values>{} : read_means();
    detail::check_cells_for(args_.field, j_.names, given.empty() ? j_.loads.size() : given.size());
    j_.start_computing();
    for (const values& means : given) {
      j_.result.loads.emplace_back();
      take(field_of_means(*model_.answers, means, tolerance_, lines_));
    }
    for (std::size_t k = 0; given.empty() && k < j_.loads.size(); ++k) answer(k);
    const bool wants_means = args_.monitored_flows.empty() || args_.outputs.size() > 1;
    if (given.empty() && wants_means &&
        note_useless_bounds(model_, j_.result.bounds(), j_.loads, j_.notes))
      j_.result.reached_tolerance = false;
    j_.stop_computing();
    j_.result.aggregates = model_.aggregates.count;
    j_.result.reduced = model_.result;
    j_.result.reduced->flows.reset();
    write();
  }

 private:
  vertex_names reduced_names() const {
    if (names_.empty()) return vertex_names(model_.aggregates.count);
    return vertex_names(std::make_shared<const detail::ordered_labels>(detail::label_list{names_}));
  }

  std::vector<values> read_means() {
    const vertex_names names = reduced_names();
    return j_.problem.files_for(names)
        .read_values(args_.means, detail::table_kind::complete)
        .columns;
  }

  void follow_fixed_values(std::size_t load) {
    if (!j_.net().has_fixed() || (load > 0 && !j_.problem.has_several_boundaries())) return;
    values fixed(j_.net().size(), 0.0);
    (load == 0 ? j_.net() : j_.problem.network_for(j_.net(), load)).impose(fixed);
    if (!large_network(*model_.answers).admits(fixed))
      model_ = with_fixed_values(std::move(model_), fixed);
  }

  // Without a basis, one solve gives the same. But a graph for flows takes the totals.
  reduced_answer means_for(const values& load) {
    if (model_.result.basis || model_.result.flows) return answer_load(*model_.answers, load, true);
    equivalent_loads found = find_ward_loads(*model_.answers, load, true);
    if (!found.converged) j_.miss(detail::ward_miss_text(found));
    return {std::move(found.potential), std::move(found.load), found.error};
  }

  void answer(std::size_t k) {
    j_.show_progress("load " + std::to_string(k + 1) + " of " + std::to_string(j_.loads.size()));
    follow_fixed_values(k);
    const reduced_answer found = means_for(j_.loads[k]);
    j_.result.loads.emplace_back().bounds = found.error;
    means_.emplace_back(found.potential.begin(), found.potential.end());
    loads_.emplace_back(found.load.begin(), found.load.end());
    if (!args_.monitored_flows.empty())
      monitored_.push_back(
          answer_monitored(*model_.answers, j_.loads[k], true, j_.problem.has_own_load()));
    if (args_.exact) judge_exactly(j_, *model_.answers, j_.loads[k], found.potential);
    if (!args_.field.empty() || !args_.flux.empty() || (k == 0 && !args_.svg.empty()))
      take(field_of_load(*model_.answers, j_.loads[k], true, tolerance_, lines_));
  }

  void take(detail::large_field found) {
    load_report& report = j_.result.loads.back();
    if (!args_.means.empty()) report.bounds = found.bounds.error;
    report.field_error = found.bounds.error.relative_upper;
    if (!args_.flux.empty()) report.flux_error = found.bounds.flux_error.relative_upper;
    if (!found.bounds.converged) j_.miss("the field is not confirmed to the tolerance");
    if (j_.problem.has_own_load() && !lines_.empty()) add_flux_offsets(j_.problem.file, found.flux);
    fields_.push_back(std::move(found.potential));
    fluxes_.push_back(std::move(found.flux));
  }

  void write() {
    if (!args_.output.empty())
      detail::write_vertex_values(args_.output, reduced_names(),
                                  {means_, {"mean"}, args_.keep_names});
    write_reduced_problem(j_, model_.result, loads_, names_);
    write_monitored_flows(j_, model_.result, monitored_);
    if (!args_.field.empty())
      detail::write_vertex_values(args_.field, j_.names, {fields_, {"potential"}});
    if (!args_.flux.empty()) write_fluxes(j_, args_.flux, lines_, {fluxes_, {"flux"}});
    if (!args_.svg.empty()) draw();
  }

  void draw() {
    picture content = blank_picture(j_, {});
    add_reduction(content, model_, j_.problem.file.units);
    if (args_.means.empty()) {
      const values exact = j_.accurate_solution(j_.loads[0]);
      content.fields.push_back(
          {j_.loads.size() > 1 ? "True potential, first load" : "True potential",
           {exact.begin(), exact.end()},
           false,
           false});
    }
    content.fields.push_back({"The model's field, refined by iterations on the large graph",
                              {fields_[0].begin(), fields_[0].end()},
                              false,
                              args_.means.empty()});
    draw_network(args_.svg, j_.net(), content);
  }

  job& j_;
  const arguments& args_;
  detail::reduced_network model_;
  double tolerance_;
  std::vector<std::string> names_;
  detail::arc_list lines_;
  std::vector<values> means_;
  std::vector<values> loads_;
  std::vector<monitored_answer> monitored_;
  std::vector<values> fields_;
  std::vector<values> fluxes_;
};

void run_apply(job& j) {
  application(j).run();
}

}  // namespace

const command apply_command{
    "apply",
    "Answer new loads with a saved model, and give back the field.",
    "MODEL (--rhs F... | --means FILE) [--fixed FILE] [-o MEANS] [--field FILE]",
    "small.model --rhs dipole:1,40000 -o means.txt --field field.csv",
    declare_apply,
    check_apply,
    run_apply};

}  // namespace hypercircle::cli
