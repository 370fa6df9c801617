// Both sets of flows are enclosed, and the error is at most the distance of their centres plus
// their radii. So it is for the means. In a graph of positive weights, an error in a load changes
// no flow by more than its 1-norm, and no potential by more than that times a path's resistance.

#include "reduce/flows/flow_bounds.hpp"

#include "bounds/routing.hpp"
#include "linear/conjugate_gradients.hpp"
#include "reduce/flows/mean_norm.hpp"

namespace hypercircle::detail {
namespace {

// The radii aim at this fraction of a load's 1-norm, so that they are lost beside any real error.
constexpr double flow_accuracy = 1e-8;

// Bounds always leave this fraction of a load's 1-norm, or of the largest mean, for the rounding of
// a format, and of a case's sums of generators and demands.
constexpr double flow_room = 1e-10;

// Covers the rounding of the masses, which are sums, and of the norms.
constexpr double mean_margin = 1 + 1e-6;

constexpr std::size_t most_compared = 4000;

}  // namespace

true_flows::true_flows(const engine& solver, const coarse_space& space,
                       const std::vector<values>& loads,
                       const std::vector<weighted_edge>& line_offsets,
                       const reduction_visitor& visitor) {
  const network& net = solver.net();
  const partition& aggregates = space.aggregates;
  const interfaces between(net, aggregates);
  const share_matrix shares(space);
  const double share_radius = *std::max_element(shares.radius.begin(), shares.radius.end());
  line_offsets_.assign(num_edges(between.graph()), 0.0);
  for (const auto& [from, to, offset] : line_offsets) {
    const index a = aggregates.of[from];
    const index b = aggregates.of[to];
    if (a == b || offset == 0) continue;
    line_offsets_[data_of(between.graph()).find_edge(a, b)] += a < b ? offset : -offset;
    offset_rounding_ += DBL_EPSILON * static_cast<double>(line_offsets.size()) * std::abs(offset);
  }
  const auto take = [&](std::size_t k, const refined& task) {
    const values& u = *task.potential;
    solved_load solved{balanced_load(net, loads[k]).totals(aggregates), {}, {}, 0, 0};
    for (index i = 0; i < net.size(); ++i)
      solved.size += std::abs(net.is_fixed(i) ? laplacian_at(net, net.rows(), u, i) : loads[k][i]);
    solved.fluxes = between.measure(solver, task, flow_accuracy * solved.size);
    for (std::size_t e = 0; e < line_offsets_.size(); ++e) {
      solved.fluxes.value[e] += line_offsets_[e];
      solved.fluxes.radius[e] += offset_rounding_ + DBL_EPSILON * std::abs(solved.fluxes.value[e]);
    }
    const balls means = shares.means_of(aggregates, u);
    take_centres(means, solved.means, 1);
    for (const ball& mean : means)
      solved.mean_radius = std::max(solved.mean_radius, mean.error_bound());
    solved.mean_radius += task.max_error + 2 * share_radius * largest_magnitude(u, 1);
    solved_.push_back(std::move(solved));
  };
  solve_in_blocks(
      solver.inner(), loads.size(), flow_goal(),
      [&](std::size_t done, std::size_t all) {
        if (visitor) visitor({reduction_stage::flows, done, all, 0});
      },
      [&](std::size_t k, values& load) { load = loads[k]; }, take);
}

// An offset is the mean flow, less what the weight carries at the mean potentials. The variation of
// the loads may need next to no weight, and the phase shift, which is the offset over that, would
// then be vast. So each weight is enough to carry its mean flow by about half of the means' range.
flow_graph true_flows::with_offsets(const network& reduced, std::size_t count) const {
  values offsets(line_offsets_.size(), 0.0);
  values means(reduced.size(), 0.0);
  for (std::size_t k = 0; k < count; ++k) {
    add_multiple(offsets, 1 / static_cast<double>(count), solved_[k].fluxes.value);
    add_multiple(means, 1 / static_cast<double>(count), solved_[k].means);
  }
  const auto [lowest, highest] = std::minmax_element(means.begin(), means.end());
  const double widest_drop = (*highest - *lowest) / 2;
  values weights = edge_weights(reduced.rows());
  reduced.rows().each_edge([&](index e, index a, index b, double weight) {
    const double difference = means[a] - means[b];
    const double least =
        std::abs(offsets[e] - line_offsets_[e]) / (widest_drop + 2 * std::abs(difference));
    if (least > weight && least < infinity) weights[e] = least;
    offsets[e] -= weights[e] * difference;
  });
  return {reduced.with(reweighted(reduced.graph(), weights)), std::move(offsets)};
}

// The radii also hold the rounding of a case, which takes the offsets for phase shifts.
balls true_flows::offset_loads(const flow_graph& reduced) const {
  balls loads(reduced.net.size(), ball{0, 0, 0});
  reduced.net.rows().each_edge([&](index e, index a, index b, double /*weight*/) {
    const double offset = reduced.offsets[e];
    const double own = line_offsets_[e];
    const ball carried{
        offset - own, 0,
        8 * DBL_EPSILON * (std::abs(offset) + std::abs(own)) + (own != 0 ? offset_rounding_ : 0)};
    loads[a].add(carried.negated());
    loads[b].add(carried);
  });
  return loads;
}

values with_offset_loads(const balls& totals, const values& offset_loads) {
  values load;
  take_centres(totals, load, 1);
  if (!offset_loads.empty()) add_multiple(load, 1, offset_loads);
  return load;
}

// Fills in a report, load by load.
class true_flows::flow_errors {
 public:
  flow_errors(const flow_graph& reduced, std::size_t loads, flow_report& report)
      : report_(report), stride_(loads * reduced.offsets.size() / most_compared + 1) {
    reduced.net.rows().each_edge([&](index e, index a, index b, double /*weight*/) {
      report.interfaces.push_back({a, b, reduced.offsets[e], 0});
    });
  }

  void add(const interface_fluxes& large, const interface_fluxes& small, double slack) {
    for (std::size_t e = 0; e < report_.interfaces.size(); ++e) {
      fitted_interface& edge = report_.interfaces[e];
      const double exact = large.value[e];
      const double carried = small.value[e] + edge.offset;
      const double radius =
          large.radius[e] + small.radius[e] + slack + DBL_EPSILON * std::abs(carried);
      const double sum = (std::abs(carried - exact) + radius) * (1 + 1e-9);
      const double error = sum < infinity ? sum : infinity;
      edge.error_upper = std::max(edge.error_upper, error);
      report_.error_upper = std::max(report_.error_upper, error);
      const wide least = narrow(wide{std::abs(exact)} - large.radius[e]);
      squared_error_ += wide{error} * error;
      whole_ += least * least;
      if (seen_++ % stride_ == 0) report_.compared.emplace_back(exact, carried);
    }
    report_.relative_error_upper =
        squared_error_ == 0 ? 0 : round_up(root(squared_error_ / whole_) * (1 + 1e-9));
  }

 private:
  flow_report& report_;
  std::size_t stride_;
  std::size_t seen_ = 0;
  wide squared_error_ = 0;
  wide whole_ = 0;
};

class true_flows::mean_errors {
 public:
  mean_errors(const network& reduced, const values& masses, const flow_drift& drift)
      : norm_(reduced, masses),
        is_trivial_(reduced.rows().edge_count() == 0 && !reduced.has_leaks()) {
    const values paths = path_resistances(certificate_forest(reduced));
    resistance_ = 2 * largest_magnitude(paths, 1);
    // Leaks that change by more than this could change the resistances too.
    if (!(drift.of_leaks * resistance_ < 0.25)) resistance_ = infinity;
  }

  /// `slack` bounds the 1-norm of the error in the reduced graph's load.
  void add(const solved_load& large, const reduced_solution& small, const values& answered,
           double slack) {
    const auto distance_to = [&](values potential) {
      add_multiple(potential, -1, large.means);
      return norm_.of_error(std::move(potential));
    };
    const wide room = wide{flow_room} * (wide{largest_magnitude(large.means, 1)} +
                                         largest_magnitude(small.potential, 1));
    const wide blur = norm_.for_radius(room + large.mean_radius);
    const wide moved = wide{small.max_error} + (slack == 0 ? 0 : wide{slack} * resistance_);
    const wide error = blur + std::max(distance_to(answered),
                                       distance_to(small.potential) + norm_.for_radius(moved));
    const wide least = narrow(norm_.of_spread(large.means) - blur);
    squared_error_ += error * error;
    whole_ += least * least;
  }

  double relative_upper() const {
    return is_trivial_ ? 0 : round_up(root(squared_error_ / whole_) * mean_margin);
  }

 private:
  mean_norm norm_;
  bool is_trivial_;  // Each mean is fixed, or alone on its component.
  double resistance_;
  wide squared_error_ = 0;
  wide whole_ = 0;
};

flow_report true_flows::judge(const flow_graph& reduced, const values& masses,
                              const flow_drift& drift, std::size_t first, std::size_t last) const {
  flow_report report;
  const balls brought = offset_loads(reduced);
  values centres;
  take_centres(brought, centres, 1);
  report.offset_loads.assign(centres.begin(), centres.end());
  const reduced_flows solver(reduced.net);
  flow_errors of_flows(reduced, last - first, report);
  mean_errors of_means(reduced.net, masses, drift);
  for (std::size_t k = first; k < last; ++k) {
    const solved_load& large = solved_[k];
    const values load = with_offset_loads(large.totals, centres);
    const reduced_solution small = solver.under(load);
    double slack = drift.as_load ? drift.as_load(small.potential, load) : 0;
    for (index a = 0; a < reduced.net.size(); ++a)
      slack += 4 * (large.totals[a].error_bound() + brought[a].error_bound());
    of_flows.add(large.fluxes, small.fluxes, std::max(slack, flow_room * large.size));
    of_means.add(large, small, drift.answer ? drift.answer(load) : small.potential, slack);
  }
  report.relative_mean_error_upper = of_means.relative_upper();
  return report;
}

}  // namespace hypercircle::detail
