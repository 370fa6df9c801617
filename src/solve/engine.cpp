#include <hypercircle/graph/operators.hpp>

#include "linear/conjugate_gradients.hpp"
#include "solve/correction.hpp"
#include "solve/small_values.hpp"

namespace hypercircle::detail {
namespace {

// Splits |D G z + t|^2 among edges and vertices, for the forest's flux t.
error_map map_error(const engine::parts& parts, const values& z, const balls& branch_fluxes) {
  values to_parent;
  take_centres(branch_fluxes, to_parent, parts.threads);
  const network& net = parts.net;
  error_map map{weighted_gradient(net.rows(), z), values(net.size())};
  add_branch_fluxes(net.rows(), parts.basis().tree, to_parent, map.on_edges);
  for (const branch& b : parts.basis().tree) {
    const double leak = net.leak(b.vertex);
    const double flux =
        leak * z[b.vertex] + (b.parent == none && b.weight > 0 ? to_parent[b.vertex] : 0);
    map.on_vertices[b.vertex] = leak != 0 ? flux * (flux / std::abs(leak)) : 0;
  }
  net.rows().each_edge([&](index e, index i, index j, double weight) {
    map.on_edges[e] *= map.on_edges[e] / std::abs(weight);
    map.on_vertices[i] += map.on_edges[e] / 2;
    map.on_vertices[j] += map.on_edges[e] / 2;
  });
  return map;
}

refinement_goal goal_of(const solve_options& options, const solve_visitor& visitor) {
  const double value_tolerance =
      options.value_tolerance.value_or(default_value_factor * options.tolerance);
  check_tolerance(options.tolerance);
  check_tolerance(value_tolerance);
  return {options.tolerance, value_tolerance, 1, options.max_iterations, visitor, true,
          options.use_guess};
}

// Whatever the threads, the first load that is bad is the one that is refused.
template <class Load>
void check_each(const engine::parts& parts, bool balance, std::vector<solve_result>& results,
                const Load& load) {
  const std::size_t runs = std::min(static_cast<std::size_t>(parts.threads), results.size());
  std::vector<std::exception_ptr> failures(runs);
  for_tasks(parts.threads, runs, [&](std::size_t run) {
    try {
      for (std::size_t k = run * results.size() / runs; k < (run + 1) * results.size() / runs; ++k)
        results[k].imbalance = parts.net.check_load(load(k), balance);
    } catch (const input_error&) {
      failures[run] = std::current_exception();
    }
  });
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

void conclude(const engine::parts& parts, const refinement_goal& goal, refined task,
              solve_result& result) {
  if (task.load != nullptr) result.lost_values = recover_small_values(parts, goal, task);
  result.error = error_bounds_of(task.bounds);
  result.energy = energy_bounds_of(task.bounds);
  result.iterations = task.iterations;
  result.converged = result.error.relative_upper <= goal.tolerance && task.meets_value_tolerance;
  result.max_error_upper = task.max_error;
  result.worst_vertices = task.worst_vertices;
}

}  // namespace

engine::engine(network net, const solver_settings& settings, bool prepare)
    : engine(parts(std::move(net), settings, prepare)) {}

engine::engine(const engine& other, network net) : engine(parts(other.inner(), std::move(net))) {}

engine::engine(parts inner) : parts_(std::make_shared<const parts>(std::move(inner))) {}

engine engine::with_method(solve_method method) const {
  return engine(parts_->with_method(method));
}

engine engine::anew() const {
  return engine(parts_->anew());
}

std::shared_ptr<const engine> engine::updated(network net) const {
  return std::make_shared<const engine>(
      parts(std::move(net), parts_->settings(), true, parts_.get()));
}

const network& engine::net() const {
  return parts_->net;
}

std::vector<solve_result> engine::solve(const std::vector<values>& loads,
                                        std::vector<values>& potentials,
                                        const solve_options& options,
                                        const solve_visitor& visitor) const {
  const default_rounding guard;
  const parts chosen = parts_->with_method(options.method);
  const refinement_goal goal = goal_of(options, visitor);
  potentials.resize(loads.size());
  std::vector<solve_result> results(loads.size());
  if (net().translates_loads()) {
    for (std::size_t k = 0; k < loads.size(); ++k) {
      std::vector<values> load{loads[k]};
      std::vector<values> potential{std::move(potentials[k])};
      results[k] = translated(load[0]).solve(load, potential, options, visitor)[0];
      potentials[k] = std::move(potential[0]);
    }
    return results;
  }
  check_each(chosen, options.balance, results,
             [&](std::size_t k) -> const values& { return loads[k]; });
  std::vector<refined> tasks;
  for (std::size_t k = 0; k < loads.size(); ++k) {
    if (!potentials[k].empty()) net().check_vector(potentials[k], "the starting guess");
    tasks.push_back({&loads[k], &potentials[k]});
  }
  refine(chosen, tasks, goal);
  for (std::size_t k = 0; k < loads.size(); ++k) conclude(chosen, goal, tasks[k], results[k]);
  return results;
}

std::vector<solve_result> engine::solve(const load_arrays& arrays, const solve_options& options,
                                        const solve_visitor& visitor) const {
  const default_rounding guard;
  const parts chosen = parts_->with_method(options.method);
  const refinement_goal goal = goal_of(options, visitor);
  std::vector<solve_result> results(arrays.loads.size());
  check_each(chosen, options.balance, results, [&](std::size_t k) { return arrays.loads[k]; });
  solve_in_arrays(
      chosen, arrays, goal, [&](const double* load) { return may_lose_values(net(), goal, load); },
      [&](std::size_t k, const refined& task) { conclude(chosen, goal, task, results[k]); });
  return results;
}

error_bounds engine::certify(const values& load, const values& candidate,
                             const certify_options& options, error_map* map) const {
  if (values own; net().translates_loads())
    return translated(own = load).certify(own, candidate, options, map);
  const default_rounding guard;
  const parts chosen = parts_->with_method(options.method);
  check_efficiency(options.efficiency);
  net().check_load(load, options.balance);
  net().check_vector(candidate, "the candidate");

  const problem posed = chosen.pose(load);
  residual_store store;
  equilibrator bounds(posed, store);
  const auto sweep = [&](const values& v) {
    values no_correction;
    return bounds.certify(v, no_correction, nullptr,
                          [](const certificate& /*c*/) { return false; });
  };
  certificate found;
  values z;
  if (!net().admits(candidate)) {
    // No correction that vanishes at the fixed vertices can reach u, so go by the distance to it.
    values imposed = candidate;
    net().impose(imposed);
    const certificate start = sweep(imposed);
    reference_solution reference(chosen, load, std::move(imposed), start);
    found = reference.judge(candidate, options.one_sweep ? infinity : options.efficiency);
    add_multiple(z = reference.potential(), -1, candidate);
  } else if (options.one_sweep) {
    found = sweep(candidate);
    intersect(found.error, {bounds.local_lower_bound(candidate), infinity});
    if (map != nullptr) z.assign(candidate.size(), 0.0);
  } else {
    found = tighten(chosen, bounds, candidate, options.efficiency, z);
  }
  if (map != nullptr) *map = map_error(chosen, z, bounds.branch_fluxes(candidate, z));
  return error_bounds_of(found);
}

values engine::conservative_flux(const values& load, const values& potential) const {
  if (values own; net().translates_loads())
    return translated(own = load).conservative_flux(own, potential);
  const default_rounding guard;
  net().check_vector(load, "the load");
  net().check_vector(potential, "the potential");
  const problem posed = parts_->pose(load);
  residual_store store;
  values to_parent;
  take_centres(equilibrator(posed, store).branch_fluxes(potential, {}), to_parent, parts_->threads);
  values flux = weighted_gradient(net().rows(), potential);
  add_branch_fluxes(net().rows(), parts_->basis().tree, to_parent, flux);
  return flux;
}

}  // namespace hypercircle::detail
