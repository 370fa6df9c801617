// Reduced graphs, adapted aggregates, and their pictures.

#include <hypercircle/io/picture.hpp>
#include <hypercircle/reduce/model.hpp>

#include "bindings.hpp"
#include "problem/rule_words.hpp"

namespace hypercircle::python {
namespace {

// Either the labels of the vertices or the name of the source's own zones, or neither.
struct given_aggregates {
  indices labels;
  std::string own_zones;
  bool splits;

  bool is_empty() const { return labels.empty() && own_zones.empty(); }

  detail::partition on(const stated& problem, bool ignore_fixed, detail::notes& notes) const {
    if (!own_zones.empty())
      return aggregates_of_zones(problem.net, problem.origin->file.zones.at(own_zones), notes);
    if (labels.empty()) return {};
    if (labels.size() != problem.net.size()) throw input_error("each vertex needs an aggregate");
    return checked_aggregates(problem.net, detail::compress_labels({labels.begin(), labels.end()}),
                              splits, ignore_fixed, notes);
  }
};

struct reduced {
  stated_handle problem;
  detail::network net;  // with each terminal merged
  detail::reduced_network model;
  bool balance;
  detail::notes notes;
};
using reduced_handle = std::shared_ptr<reduced>;

// The terminals are regions, each of which is merged.
reduced_handle reduce_problem(const stated_handle& problem, const std::vector<values>& loads,
                              const given_aggregates& zones, const std::vector<indices>& terminals,
                              reduction_options options) {
  detail::notes notes = check_loads(problem->net, loads, options.balance);
  detail::numbered_boundary conditions = problem->net.stated_conditions();
  for (const indices& region : terminals) {
    check_vertices(region, problem->net.size());
    conditions.merge(region);
    options.terminals.push_back(region.at(0));
  }
  const detail::network net =
      terminals.empty() ? problem->net : problem->net.with(problem->net.graph(), conditions);
  options.use_zones = !zones.is_empty();
  options.format = reduced_format::laplacian;
  detail::reduced_network model =
      reduce_with_guarantee(net, loads, zones.on(*problem, true, notes), options, {});
  return std::make_shared<reduced>(
      reduced{problem, net, std::move(model), options.balance, std::move(notes)});
}

auto answer_for(const reduced_handle& r, const values& load) {
  detail::notes notes = check_loads(r->net, {load}, r->balance);
  const reduced_answer answer = answer_load(*r->model.answers, load, r->balance);
  return std::tuple(as_values(answer.potential), as_values(answer.load), answer.error,
                    std::move(notes));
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

void choose_rules(reshape_options& options, const std::string& estimator, const std::string& mark,
                  const std::string& split) {
  options.estimator = chosen("estimator", estimator, detail::estimator_words());
  options.mark = chosen("mark", mark, detail::marking_words());
  options.split = chosen("split", split, detail::splitting_words());
}

auto adapt_problem(const stated_handle& problem, const std::vector<values>& loads,
                   const given_aggregates& start, reshape_options options) {
  problem->net.require_positive("adapt");
  detail::notes notes = check_loads(problem->net, loads, options.balance);
  if (!detail::needs_solver(options))
    notes.push_back({note_code::imprecise, "the paper's upper bound does not cover rounding"});
  options.start_from_map = !start.is_empty();
  const detail::engine fine(problem->net, options.threads, detail::needs_solver(options));
  detail::aggregation_state state =
      reshape_network(fine, loads, start.on(*problem, false, notes), options,
                      [](const reshape_state& /*now*/) { return true; });
  return std::tuple(std::move(state), std::move(notes));
}

void draw_aggregates(const stated_handle& problem, const indices& aggregates,
                     const std::optional<reduced_handle>& model, const std::vector<values>& places,
                     const std::string& path) {
  const graph_file& file = problem->origin->file;
  picture content;
  content.names = file.names.cells() != nullptr ? file.names : problem->origin->shown;
  content.aggregates.assign(aggregates.begin(), aggregates.end());
  if (model) content.reduced = (*model)->model.result.graph;
  if (places.empty()) content.coordinates = file.coordinates;
  for (std::size_t i = 0; !places.empty() && i < places[0].size(); ++i)
    content.coordinates.push_back({places[0][i], places.at(1).at(i)});
  draw_network(path, problem->net, content);
}

void bind_reduce(py::module_& core) {
  py::class_<reduction_options>(core, "ReduceOptions")
      .def(py::init<>())
      .def_readwrite("max_aggregates", &reduction_options::max_aggregates)
      .def_readwrite("tolerance", &reduction_options::tolerance)
      .def_readwrite("keep", &reduction_options::keep)
      .def_readwrite("shares", &reduction_options::shares)
      .def_readwrite("response_tolerance", &reduction_options::response_tolerance)
      .def_readwrite("max_edges", &reduction_options::max_edges)
      .def_readwrite("positive", &reduction_options::positive)
      .def_readwrite("transfers", &reduction_options::transfers)
      .def_readwrite("balance", &reduction_options::balance)
      .def_readwrite("threads", &reduction_options::threads);
  py::class_<reduced, reduced_handle>(core, "Reduced")
      .def(py::init(background(&reduce_problem)))
      .def("notes", [](const reduced& r) { return r.notes; })
      .def("aggregates", [](const reduced& r) { return r.model.aggregates.of; })
      .def("count", [](const reduced& r) { return r.model.aggregates.count; })
      .def("response", [](const reduced& r) { return r.model.result.response; })
      .def("errors", [](const reduced& r) { return r.model.result.loads; })
      .def("converged", [](const reduced& r) { return r.model.result.converged; })
      .def("stopped_by",
           [](const reduced& r) { return detail::name_of(r.model.result.stopped_by); })
      .def("format_rounding", [](const reduced& r) { return r.model.result.format_rounding; })
      .def("transfer_error", [](const reduced& r) { return r.model.result.transfer_error_upper; })
      .def("shares", [](const reduced& r) { return as_values(r.model.result.shares); })
      .def("fixed", [](const reduced& r) { return r.model.result.conditions.fixed; })
      .def("transfers", &transfers_of)
      .def("laplacian", background(&reduced_laplacian))
      .def("answer", background(&answer_for));
}

void bind_adapt(py::module_& core) {
  using state = detail::aggregation_state;
  py::class_<reshape_options>(core, "AdaptOptions")
      .def(py::init<>())
      .def_readwrite("max_aggregates", &reshape_options::max_aggregates)
      .def_readwrite("tolerance", &reshape_options::tolerance)
      .def_readwrite("start_level", &reshape_options::start_level)
      .def_readwrite("keep", &reshape_options::keep)
      .def_readwrite("efficiency", &reshape_options::efficiency)
      .def_readwrite("poincare", &reshape_options::poincare)
      .def_readwrite("balance", &reshape_options::balance)
      .def_readwrite("threads", &reshape_options::threads)
      .def("choose", &choose_rules);
  py::class_<state>(core, "Adapted")
      .def("aggregates", [](const state& s) { return s.parts.of; })
      .def("count", [](const state& s) { return s.parts.count; })
      .def("steps", [](const state& s) { return s.steps; })
      .def("errors", [](const state& s) { return s.loads; })
      .def("stopped_by", [](const state& s) { return detail::name_of(s.stopped_by); })
      .def("potentials", [](const state& s) { return s.potentials; })
      .def("indicators", [](const state& s) { return s.indicators; });
  core.def("adapt", background(&adapt_problem));
}

}  // namespace

void bind_aggregating(py::module_& core) {
  py::class_<given_aggregates>(core, "GivenAggregates").def(py::init<indices, std::string, bool>());
  bind_reduce(core);
  bind_adapt(core);
  core.def("draw", background(&draw_aggregates));
}

}  // namespace hypercircle::python
