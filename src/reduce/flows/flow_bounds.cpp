// Both sets of flows are enclosed, and the error is at most the distance of their centres plus
// their radii. In a graph of positive weights, an error in a load changes no flow by more than
// itself.

#include "reduce/flows/flow_bounds.hpp"

#include <hypercircle/graph/operators.hpp>

namespace hypercircle::detail {
namespace {

// The radii aim at this fraction of a load's 1-norm, so that they are lost beside any real error.
constexpr double flow_accuracy = 1e-8;

// Bounds always leave this fraction of a load's 1-norm for the rounding of a format, and of a
// case's sums of generators and demands.
constexpr double flow_room = 1e-10;

constexpr std::size_t most_compared = 4000;

}  // namespace

true_flows::true_flows(const engine& solver, const partition& aggregates,
                       const std::vector<values>& loads,
                       const std::vector<weighted_edge>& line_offsets,
                       const reduction_visitor& visitor)
    : method_(solver.inner().method) {
  const network& net = solver.net();
  const interfaces between(net, aggregates);
  line_offsets_.assign(num_edges(between.graph()), 0.0);
  double offset_size = 0;
  for (const auto& [from, to, offset] : line_offsets) {
    const index a = aggregates.of[from];
    const index b = aggregates.of[to];
    if (a == b || offset == 0) continue;
    line_offsets_[data_of(between.graph()).find_edge(a, b)] += a < b ? offset : -offset;
    offset_size += std::abs(offset);
  }
  const double offset_rounding =
      DBL_EPSILON * static_cast<double>(line_offsets.size()) * offset_size;
  solve_in_blocks(
      solver.inner(), loads.size(), energy_goal(flow_solve_tolerance),
      [&](std::size_t done, std::size_t all) {
        if (visitor) visitor({reduction_stage::flows, done, all, 0});
      },
      [&](std::size_t k, values& load) { load = loads[k]; },
      [&](std::size_t k, const refined& task) {
        double size = 0;
        for (index i = 0; i < net.size(); ++i)
          size += std::abs(net.is_fixed(i) ? laplacian_at(net, net.rows(), *task.potential, i)
                                           : loads[k][i]);
        load_sizes_.push_back(size);
        totals_.push_back(balanced_load(net, loads[k]).totals(aggregates));
        interface_fluxes& true_fluxes =
            fluxes_.emplace_back(between.measure(solver, task, flow_accuracy * size));
        for (std::size_t e = 0; e < line_offsets_.size(); ++e) {
          true_fluxes.value[e] += line_offsets_[e];
          true_fluxes.radius[e] += offset_rounding + DBL_EPSILON * std::abs(true_fluxes.value[e]);
        }
      });
}

// Calls visit(k, fluxes, potential, load).
template <class Visit>
void true_flows::each_reduced_flow(const network& reduced, std::size_t first, std::size_t last,
                                   const Visit& visit) const {
  const reduced_flows flows(reduced);
  values load;
  values potential;
  for (std::size_t k = first; k < last; ++k) {
    take_centres(totals_[k], load, 1);
    const interface_fluxes small_fluxes = flows.under(load, potential);
    visit(k, small_fluxes, potential, load);
  }
}

values true_flows::mean_offsets(const network& reduced, std::size_t first, std::size_t last) const {
  values offsets(line_offsets_.size(), 0.0);
  each_reduced_flow(reduced, first, last,
                    [&](std::size_t k, const interface_fluxes& small_fluxes, const values& /*y*/,
                        const values& /*c*/) {
                      for (std::size_t e = 0; e < offsets.size(); ++e)
                        offsets[e] += (fluxes_[k].value[e] - small_fluxes.value[e]) /
                                      static_cast<double>(last - first);
                    });
  // Only a circulation, and the lines' own offsets, may stay. The rest would change the loads.
  values circulation = offsets;
  for (std::size_t e = 0; e < offsets.size(); ++e) circulation[e] -= line_offsets_[e];

  std::vector<values> potential;
  engine(reduced.with(reduced.graph(), reduced.homogeneous_conditions()), {1, method_})
      .solve({divergence_of(reduced.rows(), circulation)}, potential,
             inner_options(flow_solve_tolerance, infinity));
  const values surplus = weighted_gradient(reduced.rows(), potential[0]);
  for (std::size_t e = 0; !reduced.has_leaks() && e < offsets.size(); ++e) offsets[e] -= surplus[e];
  return offsets;
}

// A case takes the offsets for phase shifts, so whatever of them does not go round acts as a load.
double true_flows::imbalance_of(const network& reduced, const values& offsets) const {
  if (reduced.has_leaks()) return 0;
  values circulation = offsets;
  double sum = 0;
  for (std::size_t e = 0; e < offsets.size(); ++e) {
    circulation[e] -= line_offsets_[e];
    sum += 16 * DBL_EPSILON * (std::abs(offsets[e]) + std::abs(line_offsets_[e]));
  }
  const values outflow = divergence_of(reduced.rows(), circulation);
  for (index a = 0; a < reduced.size(); ++a) sum += reduced.is_fixed(a) ? 0 : std::abs(outflow[a]);
  return 2 * sum;
}

flow_report true_flows::judge(const network& reduced, const values& offsets,
                              const flux_drift& drift, std::size_t first, std::size_t last) const {
  flow_report report;
  reduced.rows().each_edge([&](index e, index a, index b, double /*weight*/) {
    report.interfaces.push_back({a, b, offsets[e], 0});
  });
  const double imbalance = imbalance_of(reduced, offsets);
  const std::size_t stride = (last - first) * report.interfaces.size() / most_compared + 1;
  std::size_t seen = 0;
  wide squared_error = 0;
  wide whole = 0;
  each_reduced_flow(
      reduced, first, last,
      [&](std::size_t k, const interface_fluxes& small_fluxes, const values& y, const values& c) {
        double slack = imbalance + std::max(flow_room * load_sizes_[k], drift ? drift(y, c) : 0);
        for (const ball& total : totals_[k]) slack += 2 * total.error_bound();
        for (std::size_t e = 0; e < report.interfaces.size(); ++e) {
          const double exact = fluxes_[k].value[e];
          const double carried = small_fluxes.value[e] + report.interfaces[e].offset;
          const double radius = fluxes_[k].radius[e] + small_fluxes.radius[e] + slack +
                                DBL_EPSILON * std::abs(carried);
          const double sum = (std::abs(carried - exact) + radius) * (1 + 1e-9);
          const double error = sum < infinity ? sum : infinity;
          report.interfaces[e].error_upper = std::max(report.interfaces[e].error_upper, error);
          report.error_upper = std::max(report.error_upper, error);
          const wide least = narrow(wide{std::abs(exact)} - fluxes_[k].radius[e]);
          squared_error += wide{error} * error;
          whole += least * least;
          if (seen++ % stride == 0) report.compared.emplace_back(exact, carried);
        }
      });
  report.relative_error_upper =
      squared_error == 0 ? 0 : round_up(root(squared_error / whole) * (1 + 1e-9));
  return report;
}

}  // namespace hypercircle::detail
