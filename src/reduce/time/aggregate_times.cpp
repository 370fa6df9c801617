#include "reduce/time/aggregate_times.hpp"

#include "graph/free_network.hpp"
#include "graph/subnetwork.hpp"
#include "linear/lanczos.hpp"

namespace hypercircle::detail {
namespace {

// A larger part gets a factor only to confirm its time, and not to estimate it.
constexpr index most_factored_vertices = 3000;
constexpr double most_confirming_flops = 2e10;

// The largest Elmore delay on a spanning forest. Other edges only make the part quicker.
double time_by_forest(const engine& grounded, const pencil& part) {
  const forest& tree = grounded.inner().basis().tree;
  values below = part.masses;
  sweep_to_roots(tree, below);
  values delay(below.size());
  for (const branch& b : tree)
    delay[b.vertex] = (b.parent == none ? 0 : delay[b.parent]) + below[b.vertex] / b.weight;
  return safety_factor * largest_magnitude(delay, 1);
}

// Bounds the inverse of the lowest eigenvalue, or only estimates it if that is above `enough`.
// Writes the mode to `vector`.
double slowest_time(const pencil& part, const solver_settings& settings, double enough,
                    values& vector) {
  std::optional<engine> grounded;
  const auto solver = [&]() -> const engine& {
    if (!grounded) grounded.emplace(with_leaks(part.net, part.grounded_leaks), settings, false);
    return *grounded;
  };
  std::optional<block_pattern> pattern;
  inverse_action inverse;
  if (part.net.size() <= most_factored_vertices)
    inverse =
        factor_inverse(pattern.emplace(part.net.rows()), part.net.rows(), part.grounded_leaks);
  if (!inverse) {
    inverse = [&](std::vector<values>& loads) {
      std::vector<values> solutions;
      solver().solve(loads, solutions, inner_options(1e-3, infinity));
      loads = std::move(solutions);
    };
  }
  const lanczos_goal goal{1, 6, 2e-2, 1, [solves = 0]() mutable { return ++solves < 30; }};
  lanczos_result found = lowest_modes(part, inverse, {}, goal);
  vector = std::move(found.modes[0].vector);
  const double estimate = 1 / std::min(found.modes[0].value, found.estimates[0]);
  if (estimate > enough) return estimate;
  try {
    if (!pattern) pattern.emplace(part.net.rows(), most_confirming_flops);
  } catch (const factor_too_large&) {
    return time_by_forest(solver(), part);
  }
  for (const double factor : {1.01, 1.1, 1.5, 3.0}) {
    if (part.most_below(*pattern, 1 / (factor * estimate)) == 0) return factor * estimate;
  }
  return time_by_forest(solver(), part);
}

// On each aggregate that is free, the least multiple of its shares that covers the masses. They are
// zero where the potential cannot vary, and infinite where no multiple will do.
values raised_masses(const network& net, const coarse_space& space, const values& masses) {
  const indices& of = space.aggregates.of;
  const member_lists members(space.aggregates);
  values multiples(space.aggregates.count, 0.0);
  for (index i = 0; i < net.size(); ++i) {
    if (masses[i] > 0) multiples[of[i]] = std::max(multiples[of[i]], masses[i] / space.weight[i]);
  }
  for (const auto& fixed : fixed_aggregates(net, space.aggregates)) multiples[fixed.first] = 0;
  values raised(net.size(), 0.0);
  for (index i = 0; i < net.size(); ++i) {
    if (net.is_fixed(i) || members.size(of[i]) == 1) continue;
    raised[i] = multiples[of[i]] < infinity
                    ? std::max(masses[i], multiples[of[i]] * space.weight[i])
                    : infinity;
  }
  return raised;
}

// The regions apart, with no leaks. A vertex stays fixed only if dead ends have joined its
// aggregate.
network cut_at_regions(const network& net, const coarse_space& space) {
  const indices& of = space.aggregates.of;
  std::vector<char> has_free(space.aggregates.count, 0);
  for (index i = 0; i < net.size(); ++i) {
    if (!net.is_fixed(i)) has_free[of[i]] = 1;
  }
  numbered_boundary conditions{{}, {}, net.shorts()};
  for (const auto& fixed : net.homogeneous_conditions().fixed) {
    if (has_free[of[fixed.first]] != 0) conditions.fixed.push_back(fixed);
  }
  const indices& region = space.regions.of;
  return net.with(subgraph_of(net.rows(), [&](index i, index j) { return region[i] == region[j]; }),
                  conditions);
}

// The slowest time of each vertex's aggregate, and that mode.
struct local_modes {
  values times;
  values vectors;
};

// Aggregates with no mass cost nothing. Times above `enough` are only estimates.
local_modes find_local_modes(const large_solver& solver, const coarse_space& space, values masses,
                             double enough) {
  const indices& of = space.aggregates.of;
  values slowest(space.aggregates.count, 0.0);
  for (std::size_t i = 0; i < masses.size(); ++i) {
    if (masses[i] == infinity) slowest[of[i]] = std::exchange(masses[i], 0);
  }
  const free_network free(cut_at_regions(solver.net(), space));
  const component_networks parts(free.net);
  const values summed = free.summed(masses);
  values part_times(free.net.components().count, 0.0);
  values vectors(free.net.size(), 0.0);
  for (index c = 0; c < count_of(part_times); ++c) {
    const indices nodes = parts.vertices(c);
    values own;
    for (const index node : nodes) own.push_back(summed[node]);
    if (largest_magnitude(own, 1) == 0) continue;
    const double unit = unit_for(largest_magnitude(own, 1));
    for (double& mass : own) mass = mass > 0 ? std::max(mass * unit, DBL_MIN) : 0;
    const pencil part(parts[c], own);
    if (part.dimension == 0) continue;
    const wide scale = wide{free.unit} / unit * (1 + 1e-6 + 2 * free.rounding);
    part_times[c] = round_up(
        scale * slowest_time(part, solver.settings(), static_cast<double>(enough / scale), own));
    for (std::size_t k = 0; k < nodes.size(); ++k) vectors[nodes[k]] = own[k];
  }
  // Between two floating parts of one aggregate, the potential may differ for ever.
  indices first_part(space.aggregates.count, none);
  for (std::size_t i = 0; i < masses.size(); ++i) {
    if (masses[i] == 0) continue;
    const index c = free.net.components().of[free.node[i]];
    if (first_part[of[i]] == none) first_part[of[i]] = c;
    const bool is_apart = first_part[of[i]] != c && free.net.floats(c);
    slowest[of[i]] = std::max(slowest[of[i]], is_apart ? infinity : part_times[c]);
  }
  local_modes found{values(masses.size()), free.extended(vectors)};
  for (std::size_t i = 0; i < masses.size(); ++i) found.times[i] = slowest[of[i]];
  return found;
}

// Each round looks only at the aggregates that the last one split.
class time_estimator final : public aggregate_estimator {
 public:
  time_estimator(const large_solver& solver, const values& masses, coarse_space& space,
                 const adaptation_goal& goal)
      : solver_(solver),
        masses_(masses),
        space_(space),
        goal_(goal),
        longest_(goal.tolerance.value_or(0)),
        modes_{values(masses.size(), 0.0), values(masses.size(), 0.0)},
        sizes_(masses.size(), 0) {}

  std::optional<stop_reason> estimate() override {
    space_.regions = space_.aggregates;
    const member_lists members(space_.aggregates);
    const auto is_new = [&](std::size_t i) {
      return sizes_[i] != members.size(space_.aggregates.of[i]);
    };
    values masses = raised_masses(solver_.net(), space_, masses_);
    for (std::size_t i = 0; i < masses.size(); ++i) masses[i] = is_new(i) ? masses[i] : 0;
    const local_modes fresh = find_local_modes(solver_, space_, std::move(masses), longest_);
    for (std::size_t i = 0; i < sizes_.size(); ++i) {
      if (!is_new(i)) continue;
      modes_.times[i] = fresh.times[i];
      modes_.vectors[i] = fresh.vectors[i];
      sizes_[i] = members.size(space_.aggregates.of[i]);
    }
    const double ratio = largest_magnitude(modes_.times, 1) / longest_;
    const bool go_on = goal_.report(space_.aggregates.count, ratio);
    if (ratio <= 1) return stop_reason::tolerance;
    return go_on ? std::nullopt : std::optional(stop_reason::visitor);
  }

  values indicators() override {
    values slow(space_.aggregates.count, 0.0);
    for (std::size_t i = 0; i < sizes_.size(); ++i) {
      if (modes_.times[i] > longest_)
        slow[space_.aggregates.of[i]] = std::min(modes_.times[i], DBL_MAX);
    }
    return slow;
  }
  const values& guide(index /*aggregate*/) override { return modes_.vectors; }

 private:
  const large_solver& solver_;
  const values& masses_;
  coarse_space& space_;
  const adaptation_goal& goal_;
  double longest_;
  local_modes modes_;
  indices sizes_;  // of each vertex's aggregate, when its time was found
};

}  // namespace

values aggregate_times(const large_solver& solver, const coarse_space& space,
                       const values& masses) {
  return find_local_modes(solver, space, raised_masses(solver.net(), space, masses), infinity)
      .times;
}

stop_reason split_slow_aggregates(const large_solver& solver, const values& masses,
                                  coarse_space& space, const adaptation_goal& goal) {
  time_estimator estimator(solver, masses, space, goal);
  splitting_rules rules = rules_for(space, goal, 1, 0.0);
  // In case the limit comes first, the slowest go first.
  if (!goal.options.mark) {
    rules.mark = [](const std::vector<double>& times) {
      std::vector<std::size_t> marked;
      while (marked.size() < times.size() && times[marked.size()] >= times[0] / 4)
        marked.push_back(marked.size());
      return marked;
    };
  }
  const stop_reason reason = adapt_aggregates(solver.net(), space.aggregates, estimator, rules);
  space.regions = space.aggregates;
  return reason;
}

}  // namespace hypercircle::detail
