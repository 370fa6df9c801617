// Aggregates along the time of flight follow Hauge, Lie and Natvig (2012,
// doi:10.1007/s10596-011-9230-x). Here they come from guided matching.

#include "reduce/flows/transport_guide.hpp"

#include <hypercircle/aggregation/galerkin.hpp>
#include <hypercircle/flux/transport.hpp>

#include "reduce/aggregates/guided_start.hpp"

namespace hypercircle::detail {
namespace {

// Times count within this range, in pore volumes.
constexpr interval telling_times{0.003, 5};

// A vertex's mass is its capacity over the time of the whole way through it, within this range. So
// fast channels stay fine.
constexpr interval weighing_times{0.3, 3};

// Of the given loads' potentials together, beside the logarithms of the times.
constexpr double potential_deviation = 0.7;

values logarithms_of(values times) {
  for (double& t : times) t = std::log(std::clamp(t, telling_times.lower, telling_times.upper));
  return times;
}

}  // namespace

base_flow::base_flow(const engine& solver, const values& load, const flow_targets& targets)
    : net_(solver.net()), load_(load), targets_(targets) {
  values potential;
  std::vector<refined> task{{&load, &potential}};
  refine(solver.inner(), task, flow_goal());
  const upwind_flow flow(net_, potential, targets.masses);
  from_sources_ = flow.time_of_flight();
  to_sinks_ = time_to_sinks(net_, potential, targets.masses);
  curve_ = flow.breakthrough(breakthrough_options{}.duration, breakthrough_options{}.steps);
}

matching_guide base_flow::guide() const {
  matching_guide guide{targets_.masses, {}};
  for (index i = 0; i < net_.size(); ++i)
    guide.masses[i] /=
        std::clamp(from_sources_[i] + to_sinks_[i], weighing_times.lower, weighing_times.upper);
  for (const flow_sample& sample : targets_.samples) {
    if (sample.role == sample_role::given) guide.features.push_back(sample.potential);
  }
  scale_together(guide.features.data(), guide.features.data() + guide.features.size(),
                 potential_deviation * potential_deviation * net_.size());
  guide.features.push_back(logarithms_of(from_sources_));
  guide.features.push_back(logarithms_of(to_sinks_));
  return guide;
}

transport_report base_flow::compare(const network& reduced, const partition& aggregates) const {
  const breakthrough_options span;
  transport_report report{{from_sources_.begin(), from_sources_.end()}, {}, curve_, {}};
  const values totals = with_offset_loads(balanced_load(net_, load_).totals(aggregates), {});
  const reduced_solution small = reduced_flows(reduced).under(totals);
  const bool flows = largest_magnitude(small.fluxes.value, 1) > 0;
  report.reduced_curve =
      flows ? upwind_flow(reduced, small.potential, restrict_sums(aggregates, targets_.masses))
                  .breakthrough(span.duration, span.steps)
            : std::vector<double>(span.steps, 0.0);
  const auto steps = static_cast<double>(span.steps);
  for (std::size_t k = 0; k < span.steps; ++k) {
    report.times.push_back(span.duration * static_cast<double>(k + 1) / steps);
    report.tracer_error += std::abs(report.reduced_curve[k] - curve_[k]) / steps;
  }
  return report;
}

}  // namespace hypercircle::detail
