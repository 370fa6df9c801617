// Reduced graphs, and pictures of aggregates.

#include "given_aggregates.hpp"
#include "problem/monitor_rules.hpp"
#include "problem/reduction_rules.hpp"
#include "problem/rule_words.hpp"

namespace hypercircle::python {
namespace {

// The terminals are regions, each of which is merged.
reduced_handle reduce_problem(stated_handle problem, const std::vector<values>& loads,
                              const given_aggregates& zones, const std::vector<indices>& terminals,
                              reduction_options options, bool has_shifts, bool wants_indicators,
                              const std::optional<indices>& monitored, bool has_hours) {
  detail::notes notes = check_loads(problem->net, loads, options.balance);
  if (problem->origin->file.netlist && !(options.capacities.empty() && options.couplings.empty())) {
    problem = std::make_shared<stated>(*problem);  // Its own text has other capacitors.
    problem->origin = std::make_shared<source>(*problem->origin);
    problem->origin->file.netlist.reset();
  }
  detail::numbered_boundary conditions = problem->net.stated_conditions();
  for (const indices& region : terminals) {
    check_vertices(region, problem->net.size());
    conditions.merge(region);
    options.terminals.push_back(region.at(0));
  }
  const detail::network net =
      (terminals.empty() ? problem->net : problem->net.with(problem->net.graph(), conditions))
          .with_held_drops_fixed();
  options.use_zones = !zones.is_empty();
  options.format = reduced_format::any;
  take_from_source(problem->origin->file, net, has_shifts, options);
  if (monitored) {
    monitor_listed(problem->origin->file, *monitored, options);
  } else {
    monitor_by_default(problem->origin->file, net, has_hours ? loads : std::vector<values>{},
                       options);
  }
  const bool takes_zones_whole = options.use_zones && options.fits_flows() && !zones.splits;
  values indicators;
  detail::reduced_network model = reduce_stated(
      net, loads, takes_zones_whole ? zones.as_given(*problem) : zones.on(*problem, true, notes),
      options, wants_indicators ? &indicators : nullptr);
  note_reduction(model, options, loads, notes);
  return std::make_shared<reduced>(
      reduced{problem, net, std::move(model), std::move(notes), std::move(indicators)});
}

auto answer_for(const reduced_handle& r, const values& load) {
  detail::notes notes = check_loads(r->net, {load}, r->model.balance);
  const reduced_answer answer = answer_load(*r->model.answers, load, r->model.balance);
  note_useless_bounds(r->model, {answer.error}, {load}, notes);
  return std::tuple(as_values(answer.potential), as_values(answer.load), answer.error,
                    as_values(answer.flows), std::move(notes));
}

auto ward_loads_for(const reduced_handle& r, const values& load) {
  detail::notes notes = check_loads(r->net, {load}, r->model.balance);
  const equivalent_loads found = find_ward_loads(*r->model.answers, load, r->model.balance);
  note_useless_bounds(r->model, {found.error}, {load}, notes);
  return std::tuple(as_values(found.potential), as_values(found.load), found.error, found.converged,
                    std::move(notes));
}

detail::notes write_to(const reduced_handle& r, const std::string& path, const values& load,
                       bool is_dispatch, bool keep_names, const std::vector<std::string>& names) {
  if (!load.empty()) check_loads(r->net, {load}, r->model.balance);
  return write_reduced_network(path, r->model, r->problem->origin->file,
                               {{load.begin(), load.end()}, is_dispatch, keep_names, names});
}

edge_arrays reduced_laplacian(const reduced_handle& r) {
  const reduction& found = r->model.result;
  return laplacian_entries(
      make_network(detail::numbering(found.graph), found.weight(), detail::signs::any));
}

std::vector<std::tuple<std::size_t, std::size_t, values>> transfers_of(const reduced& r) {
  std::vector<std::tuple<std::size_t, std::size_t, values>> all;
  for (const auto& [from, to, flux] : r.model.result.transfers)
    all.emplace_back(from, to, as_values(flux));
  return all;
}

void draw_aggregates(const stated_handle& problem, const indices& aggregates,
                     const std::optional<reduced_handle>& model, const std::vector<values>& places,
                     const std::string& path) {
  const graph_file& file = problem->origin->file;
  picture content;
  content.names = file.names.cells() != nullptr ? file.names : problem->origin->shown;
  content.aggregates.assign(aggregates.begin(), aggregates.end());
  if (model) add_reduction(content, (*model)->model, file.units);
  if (places.empty()) content.coordinates = file.coordinates;
  for (std::size_t i = 0; !places.empty() && i < places[0].size(); ++i)
    content.coordinates.push_back({places[0][i], places.at(1).at(i)});
  draw_network(path, problem->net, content);
}

}  // namespace

void bind_reducing(py::module_& core) {
  py::class_<fitted_interface>(core, "Interface")
      .def_readonly("source", &fitted_interface::source)
      .def_readonly("target", &fitted_interface::target)
      .def_readonly("offset", &fitted_interface::offset)
      .def_readonly("error_upper", &fitted_interface::error_upper);
  py::class_<flow_report>(core, "FlowReport")
      .def_readonly("interfaces", &flow_report::interfaces)
      .def_readonly("relative_error_upper", &flow_report::relative_error_upper)
      .def_readonly("relative_error_estimate", &flow_report::relative_error_estimate)
      .def_readonly("relative_mean_error_upper", &flow_report::relative_mean_error_upper)
      .def_readonly("offset_loads", &flow_report::offset_loads);
  py::class_<transport_report>(core, "TransportReport")
      .def("time_of_flight", [](const transport_report& r) { return as_values(r.time_of_flight); })
      .def_readonly("times", &transport_report::times)
      .def_readonly("true_curve", &transport_report::true_curve)
      .def_readonly("reduced_curve", &transport_report::reduced_curve)
      .def_readonly("tracer_error", &transport_report::tracer_error);
  py::class_<reduction_options>(core, "ReduceOptions")
      .def(py::init<>())
      .def_readwrite("max_aggregates", &reduction_options::max_aggregates)
      .def_readwrite("tolerance", &reduction_options::tolerance)
      .def_readwrite("keep", &reduction_options::keep)
      .def_readwrite("shares", &reduction_options::shares)
      .def_readwrite("capacities", &reduction_options::capacities)
      .def_readwrite("couplings", &reduction_options::couplings)
      .def_readwrite("frequency", &reduction_options::frequency)
      .def_readwrite("frequency_tolerance", &reduction_options::frequency_tolerance)
      .def_readwrite("inner_vertices", &reduction_options::inner_vertices)
      .def_readwrite("basis", &reduction_options::basis)
      .def_readwrite("basis_tolerance", &reduction_options::basis_tolerance)
      .def_readwrite("response_tolerance", &reduction_options::response_tolerance)
      .def_readwrite("max_edges", &reduction_options::max_edges)
      .def_readwrite("positive", &reduction_options::positive)
      .def_readwrite("transfers", &reduction_options::transfers)
      .def_readwrite("offsets", &reduction_options::offsets)
      .def("choose",
           [](reduction_options& options, const std::string& match, const std::string& method) {
             options.method = chosen("method", method, detail::method_words());
             options.match = chosen("match", match, detail::match_words());
           })
      .def_readwrite("balance", &reduction_options::balance)
      .def_readwrite("threads", &reduction_options::threads);
  py::class_<reduced, reduced_handle> type(core, "Reduced");
  bind_models(core, type);
  bind_monitoring(core, type);
  bind_time(core, type);
  type.def(py::init(background(&reduce_problem)))
      .def("notes", [](const reduced& r) { return r.notes; })
      .def("aggregates", [](const reduced& r) { return r.model.aggregates.of; })
      .def("count", [](const reduced& r) { return r.model.aggregates.count; })
      .def("response", [](const reduced& r) { return r.model.result.response; })
      .def("response_risk", [](const reduced& r) { return r.model.result.response_risk; })
      .def("errors", [](const reduced& r) { return r.model.result.loads; })
      .def("converged", [](const reduced& r) { return r.model.result.converged; })
      .def("stopped_by",
           [](const reduced& r) { return detail::name_of(r.model.result.stopped_by); })
      .def("format_rounding", [](const reduced& r) { return r.model.result.format_rounding; })
      .def("response_tolerance", [](const reduced& r) { return r.model.result.response_tolerance; })
      .def("indicators", [](const reduced& r) { return r.indicators; })
      .def("representatives", [](const reduced& r) { return r.model.result.representatives; })
      .def("transfer_error", [](const reduced& r) { return r.model.result.transfer_error_upper; })
      .def("shares", [](const reduced& r) { return as_values(r.model.result.shares); })
      .def("fixed", [](const reduced& r) { return r.model.result.conditions.fixed; })
      .def("variations", [](const reduced& r) { return r.model.result.variations; })
      .def("capacities", [](const reduced& r) { return as_values(r.model.result.capacities); })
      .def("transfers", &transfers_of)
      .def("laplacian", background(&reduced_laplacian))
      .def("flows", [](const reduced& r) { return r.model.result.flows; })
      .def("transport", [](const reduced& r) { return r.model.result.transport; })
      .def("answer", background(&answer_for))
      .def("ward_loads", background(&ward_loads_for))
      .def("write", background(&write_to));
  core.def("draw", background(&draw_aggregates));
}

}  // namespace hypercircle::python
