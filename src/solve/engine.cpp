#include <hypercircle/graph/operators.hpp>

#include "linear/conjugate_gradients.hpp"
#include "solve/refinement.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace hypercircle::detail {
namespace {

// Splits |D G z + t|^2 among edges and vertices, for the forest's flux t.
error_map map_error(const engine::parts& parts, const values& z, const values& to_parent) {
  const network& net = parts.net;
  error_map map{weighted_gradient(net.rows(), z), values(net.size())};
  add_branch_fluxes(net.rows(), parts.tree, to_parent, map.on_edges);
  for (const branch& b : parts.tree) {
    const double leak = net.leak(b.vertex);
    const double flux =
        leak * z[b.vertex] + (b.parent == none && b.weight > 0 ? to_parent[b.vertex] : 0);
    map.on_vertices[b.vertex] = leak > 0 ? flux * (flux / leak) : 0;
  }
  net.rows().each_edge([&](index e, index i, index j, double weight) {
    map.on_edges[e] *= map.on_edges[e] / weight;
    map.on_vertices[i] += map.on_edges[e] / 2;
    map.on_vertices[j] += map.on_edges[e] / 2;
  });
  return map;
}

}  // namespace

int usable_threads([[maybe_unused]] unsigned wanted) {
#ifdef _OPENMP
  return wanted == 0 ? omp_get_max_threads() : static_cast<int>(std::min(wanted, 1024U));
#else
  return 1;
#endif
}

void check_tolerance(double tolerance) {
  if (!(tolerance >= 0))
    throw input_error("the tolerance must not be negative, but is " + to_text(tolerance));
}

void check_efficiency(double efficiency) {
  if (!(efficiency > 1))
    throw input_error("the efficiency must be above 1, but is " + to_text(efficiency));
}

engine::parts::parts(network problem, unsigned thread_count, bool prepare)
    : net(std::move(problem)), threads(usable_threads(thread_count)) {
  for (index i = 0; net.has_fixed() && i < net.size(); ++i) {
    homogeneous = homogeneous && (!net.is_fixed(i) || net.fixed_value(i) == 0);
  }
  const default_rounding guard;
  side_jobs::run(net.size() > 4 * chunk_rows ? threads : 1, [&](side_jobs& jobs) {
    jobs.start([this] { tree = certificate_forest(net); });
    if (prepare) correctors_[0].built = corrector::make(net, false, threads, jobs);
  });
}

const corrector& engine::parts::corrector_for(bool thorough) const {
  lazy_corrector& lazy = correctors_[thorough ? 1 : 0];
  const std::lock_guard<std::mutex> lock(lazy.mutex);
  if (!lazy.built)
    side_jobs::run(
        1, [&](side_jobs& jobs) { lazy.built = corrector::make(net, thorough, threads, jobs); });
  return *lazy.built;
}

engine::engine(network net, unsigned threads, bool prepare)
    : parts_(std::make_unique<const parts>(std::move(net), threads, prepare)) {}

engine::~engine() = default;

const network& engine::net() const {
  return parts_->net;
}

std::vector<solve_result> engine::solve(const std::vector<values>& loads,
                                        std::vector<values>& potentials,
                                        const solve_options& options,
                                        const solve_visitor& visitor) const {
  const default_rounding guard;
  check_tolerance(options.tolerance);
  potentials.resize(loads.size());
  std::vector<solve_result> results(loads.size());
  std::vector<refined> tasks;
  for (std::size_t k = 0; k < loads.size(); ++k) {
    results[k].imbalance = net().check_load(loads[k], options.balance);
    if (!potentials[k].empty()) net().check_vector(potentials[k], "the starting guess");
    tasks.push_back({&loads[k], &potentials[k], {}, 0});
  }
  refine(*parts_, tasks, {options.tolerance, options.max_iterations, false, visitor});
  for (std::size_t k = 0; k < loads.size(); ++k) {
    results[k].error = error_bounds_of(net(), tasks[k].bounds);
    results[k].energy = energy_bounds_of(net(), tasks[k].bounds);
    results[k].iterations = tasks[k].iterations;
    results[k].converged = results[k].error.relative_upper <= options.tolerance;
  }
  return results;
}

error_bounds engine::certify(const values& load, const values& candidate,
                             const certify_options& options, error_map* map) const {
  const default_rounding guard;
  check_efficiency(options.efficiency);
  net().check_load(load, options.balance);
  net().check_vector(candidate, "the candidate");
  values imposed;
  if (net().has_fixed()) net().impose_fixed(imposed = candidate);
  const bool misses_fixed = net().has_fixed() && imposed != candidate;

  balls scratch;
  equilibrator bounds(net(), parts_->tree, load, parts_->homogeneous, scratch, parts_->threads);
  certificate found;
  values z;
  if (misses_fixed) {
    // No correction that vanishes at the fixed vertices can reach u, so go by the distance to it.
    const certificate start = bounds.sweep(imposed, nullptr);
    reference_solution reference(*parts_, load, std::move(imposed), start);
    found = reference.judge(candidate, options.one_sweep ? infinity : options.efficiency);
    add_multiple(z = reference.potential(), -1, candidate);
  } else if (options.one_sweep) {
    found = bounds.sweep(candidate, nullptr, true);
    if (map != nullptr) z.assign(candidate.size(), 0.0);
  } else {
    found = tighten(*parts_, bounds, candidate, options.efficiency, z);
  }
  if (map != nullptr) *map = map_error(*parts_, z, bounds.branch_fluxes(candidate, z));
  return error_bounds_of(net(), found);
}

values engine::conservative_flux(const values& load, const values& potential) const {
  const default_rounding guard;
  net().check_vector(load, "the load");
  net().check_vector(potential, "the potential");
  balls scratch;
  equilibrator bounds(net(), parts_->tree, load, parts_->homogeneous, scratch, parts_->threads);
  values flux = weighted_gradient(net().rows(), potential);
  add_branch_fluxes(net().rows(), parts_->tree, bounds.branch_fluxes(potential, {}), flux);
  return flux;
}

}  // namespace hypercircle::detail
