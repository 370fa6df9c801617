// What the solver offers to other people's loops: a preconditioner, gradients and new weights.

#include <hypercircle/detail/solve/gradients.hpp>
#include <hypercircle/solve/preconditioner.hpp>

#include "bindings.hpp"

namespace hypercircle::python {
namespace {

using preconditioner_handle = std::shared_ptr<preconditioner>;

preconditioner_handle preconditioner_of(const prepared_handle& solver) {
  return std::make_shared<preconditioner>(*solver->engine);
}

values apply_cycle(const preconditioner_handle& cycle, values x) {
  if (x.size() != cycle->size()) throw input_error("the residual has the wrong length");
  cycle->apply(x.data(), x.data());
  return x;
}

template <class Find>
auto gradient_by(const prepared_handle& solver, double tolerance, bool balance, const Find& find) {
  const detail::arc_list lines = lines_of(solver->origin->file, solver->engine->net());
  solve_options options;
  options.tolerance = tolerance;
  options.balance = balance;
  detail::line_gradient found = find(*solver->engine, lines, options);
  return std::tuple(found.converged, as_arrays(lines), std::move(found.value),
                    as_values(found.errors_upper));
}

auto potentials_gradient(const prepared_handle& solver, const std::vector<values>& loads,
                         const std::vector<values>& sensitivities, double tolerance, bool balance) {
  return gradient_by(solver, tolerance, balance,
                     [&](const auto& engine, const auto& lines, const auto& options) {
                       return gradient_of_potentials(engine, lines, loads, sensitivities, options);
                     });
}

auto energy_gradient(const prepared_handle& solver, const values& load, double tolerance,
                     bool balance) {
  return gradient_by(solver, tolerance, balance,
                     [&](const auto& engine, const auto& lines, const auto& options) {
                       return gradient_of_energy(engine, lines, load, options);
                     });
}

auto resistance_gradient(const prepared_handle& solver, index from, index to, double tolerance) {
  check_vertices({from, to}, solver->engine->net().size());
  return gradient_by(solver, tolerance, false,
                     [&](const auto& engine, const auto& lines, const auto& options) {
                       return gradient_of_resistance(engine, lines, {from, to}, options);
                     });
}

// The lines are kept, so that one of weight 0 holds its place for the next weights.
source_handle with_line_weights(const stated_handle& problem, const values& weights) {
  graph_file file = problem->origin->file;
  detail::arc_list lines = lines_of(file, problem->net);
  if (std::any_of(file.flux_offsets.begin(), file.flux_offsets.end(),
                  [](double x) { return x != 0; }))
    throw input_error("this case has phase shifters, whose loads would change with the weights");
  file.lines.clear();
  file.netlist.reset();
  const vertex_names& shown = problem->origin->shown;
  detail::arc_list arcs;
  for (std::size_t k = 0; k < lines.size(); ++k) {
    const auto [from, to, earlier] = lines[k];
    const bool is_short = earlier == HUGE_VAL;
    if (is_short && weights.at(k) != earlier)
      throw input_error("the short between " + shown[from] + " and " + shown[to] +
                        " must keep its infinite weight");
    file.lines.push_back({from, to, weights.at(k)});
    if (!is_short) arcs.insert(arcs.end(), {{from, to, weights[k]}, {to, from, weights[k]}});
  }
  file.graph = assemble(
      detail::rows_of(shown.size(), std::move(arcs)), symmetrize::refuse,
      [&](index i) { return shown[i]; }, nullptr,
      detail::data_of(file.graph).may_be_negative ? detail::signs::any : detail::signs::positive);
  return std::make_shared<source>(source{std::move(file), shown});
}

}  // namespace

void bind_embedding(py::module_& core, py::class_<prepared, prepared_handle>& type) {
  py::class_<preconditioner, preconditioner_handle>(core, "Preconditioner")
      .def("apply", background(&apply_cycle));
  type.def("preconditioner", background(&preconditioner_of))
      .def("gradient", background(&potentials_gradient))
      .def("energy_gradient", background(&energy_gradient))
      .def("resistance_gradient", background(&resistance_gradient));
  core.def("with_weights", background(&with_line_weights));
}

}  // namespace hypercircle::python
