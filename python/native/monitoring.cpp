// Transfer factors, and the flows on a model's monitored edges.

#include "bindings.hpp"
#include "problem/monitor_rules.hpp"
#include "problem/rule_words.hpp"

namespace hypercircle::python {
namespace {

edge_arrays all_lines(const stated_handle& problem) {
  return as_arrays(lines_of(problem->origin->file, problem->net));
}

// The rows of the factors come one after another.
auto factors_for(const stated_handle& problem, const std::optional<indices>& ends, double tolerance,
                 unsigned threads, const std::string& method) {
  const detail::network& net = problem->net;
  const graph_file& file = problem->origin->file;
  if (ends) check_vertices(*ends, net.size());
  const detail::arc_list lines = ends ? lines_named(file, net, *ends) : lines_of(file, net);
  values all(lines.size() * net.size());
  const detail::engine solver(net, {threads, chosen("method", method, detail::method_words())},
                              false);
  const transfer_result result = find_transfer_factors(
      solver, lines, tolerance, [&](std::size_t k, const values& factors, double /*error*/) {
        std::copy(factors.begin(), factors.end(), all.data() + k * net.size());
      });
  return std::tuple(std::move(all), as_values(result.error_upper), result.converged);
}

auto monitored_flows_for(const reduced_handle& r, const values& load, bool has_shifts) {
  detail::notes notes = check_loads(r->net, {load}, r->model.balance);
  const monitored_answer answer =
      answer_monitored(*r->model.answers, load, r->model.balance, has_shifts);
  return std::tuple(as_values(answer.flows), as_values(answer.errors_upper), std::move(notes));
}

}  // namespace

void bind_monitoring(py::module_& core, py::class_<reduced, reduced_handle>& type) {
  core.def("lines", background(&all_lines));
  core.def("transfer_factors", background(&factors_for));
  type.def("monitored",
           [](const reduced& r) { return as_arrays(detail::lines_of(r.model.result.monitored)); })
      .def("monitored_by",
           [](const reduced& r) -> std::optional<std::string> {
             if (r.model.result.monitored_by == monitor_rule::unset) return {};
             return detail::name_of(r.model.result.monitored_by);
           })
      .def("monitored_flows", background(&monitored_flows_for));
}

}  // namespace hypercircle::python
