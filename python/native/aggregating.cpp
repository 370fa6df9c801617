// Adapted and matched aggregates.

#include <hypercircle/reduce/coarsen.hpp>

#include "bindings.hpp"
#include "given_aggregates.hpp"
#include "problem/rule_words.hpp"

namespace hypercircle::python {
namespace {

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
  const detail::engine fine(problem->net.with_held_drops_fixed(), {options.threads},
                            detail::needs_solver(options));
  detail::aggregation_state state =
      reshape_network(fine, loads, start.on(*problem, false, notes), options,
                      [](const reshape_state& /*now*/) { return true; });
  return std::tuple(std::move(state), std::move(notes));
}

auto coarsen_problem(const stated_handle& problem, const std::vector<values>& loads,
                     std::size_t max_aggregates, bool balance, unsigned threads,
                     const std::string& method) {
  const detail::network& net = problem->net;
  detail::notes notes = check_loads(net, loads, balance);
  std::vector<const double*> maps(loads.size());
  std::transform(loads.begin(), loads.end(), maps.begin(),
                 [](const values& load) { return load.data(); });
  indices aggregates(net.size());
  const coarsening coarse =
      coarsen(net.graph(), detail::network_weights(net), maps, aggregates.data(),
              {max_aggregates, balance, threads, chosen("method", method, detail::method_words())});
  notes.insert(notes.end(), coarse.notes.begin(), coarse.notes.end());
  return std::tuple(
      std::move(aggregates),
      laplacian_entries(make_network(detail::numbering(coarse.graph), coarse.weight())),
      coarse.conditions.fixed, std::move(notes));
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
  bind_adapt(core);
  core.def("coarsen", background(&coarsen_problem));
}

}  // namespace hypercircle::python
