#include "solve/small_values.hpp"

#include <hypercircle/detail/graph/components.hpp>

#include "graph/norms.hpp"

namespace hypercircle::detail {
namespace {

// Under a wide tolerance a larger value may be lost too, but that is what the user asked for.
constexpr double small_value_share = 1e-6;

// 1 or -1 if all the sources and fixed values that are not zero have that sign, and else 0.
double sign_of_sources(const network& net, const double* load) {
  double sign = 0;
  for (index i = 0; i < net.size(); ++i) {
    const double source = net.is_fixed(i) ? net.fixed_value(i) : load[i];
    if (source * sign < 0) return 0;
    if (source != 0) sign = std::copysign(1.0, source);
  }
  return sign;
}

// How many of the values that must have this sign are no larger than `error`.
std::size_t count_lost(const network& net, const refined& task, double sign, double error) {
  const auto is_free = [&](index i) {
    return !net.is_fixed(i) && !net.floats(net.components().of[i]);
  };
  indices small;
  for (index i = 0; i < net.size(); ++i) {
    if (sign * (*task.potential)[i] <= error && is_free(i)) small.push_back(i);
  }
  if (small.empty()) return 0;
  const partition parts = connected_parts(
      net.skeleton(), [&](index i, index j) { return !net.is_fixed(i) && !net.is_fixed(j); });
  std::vector<char> is_reached(parts.count, 0);
  for (index i = 0; i < net.size(); ++i) {
    if (is_free(i) && (*task.load)[i] != 0) is_reached[parts.of[i]] = 1;
    if (!net.is_fixed(i) || net.fixed_value(i) == 0) continue;
    net.rows().neighbours(i, [&](index j, double /*weight*/) { is_reached[parts.of[j]] = 1; });
  }
  return static_cast<std::size_t>(std::count_if(
      small.begin(), small.end(), [&](index i) { return is_reached[parts.of[i]] != 0; }));
}

bool has_converged(const refined& task, const refinement_goal& goal) {
  return task.meets_value_tolerance &&
         error_bounds_of(task.bounds).relative_upper <= goal.tolerance;
}

}  // namespace

bool may_lose_values(const network& net, const refinement_goal& goal, const double* load) {
  return (net.has_fixed() || net.has_leaks()) && !net.is_signed() && !net.has_drops() &&
         goal.value_tolerance < infinity && sign_of_sources(net, load) != 0;
}

std::size_t recover_small_values(const engine::parts& parts, const refinement_goal& goal,
                                 refined& task) {
  const network& net = parts.net;
  if (!may_lose_values(net, goal, task.load->data()) || !has_converged(task, goal)) return 0;
  const double sign = sign_of_sources(net, task.load->data());
  if (task.is_substituted) return count_lost(net, task, sign, 0);
  const double small = small_value_share * largest_magnitude(*task.potential, parts.threads);
  const std::size_t lost = count_lost(net, task, sign, std::min(task.max_error, small));
  if (lost == 0 || goal.max_iterations == 0 || !parts.affords_factor()) return lost;

  refinement_goal unwatched = goal;
  unwatched.visitor = {};
  values potential;
  std::vector<refined> again{{task.load, &potential}};
  refine(parts.with_method(solve_method::direct), again, unwatched);
  if (!has_converged(again[0], goal)) return lost;
  task.potential->swap(potential);
  again[0].potential = task.potential;
  again[0].iterations += task.iterations;
  task = std::move(again[0]);
  return count_lost(net, task, sign, 0);
}

}  // namespace hypercircle::detail
