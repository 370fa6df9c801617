// Upwind transport. With the inflows q and the capacity m of a vertex, its time of flight t and,
// by backward Euler, its fraction of tracer c solve
//
//     sum of q (t - t_upstream) = m,        m (c - c_before) / dt + sum of q (c - c_upstream) = 0.
//
// A source has t = 0 and c = 1. No flux of a potential goes round, so in the order of falling
// potential each is one pass (Natvig and others 2007, doi:10.1016/j.advwatres.2007.05.015).

#include <hypercircle/detail/flux/transport.hpp>
#include <numeric>

#include "graph/norms.hpp"
#include "runtime/interruption.hpp"

namespace hypercircle::detail {

upwind_flow::upwind_flow(const network& net, const values& potential, const values& capacities) {
  net.require_positive("transport");
  net.require_no_drops("transport");
  net.check_vector(potential, "the potential");
  net.check_capacities(capacities);
  const partition groups = net.groups();
  values level(groups.count);
  for (index i = 0; i < net.size(); ++i) level[groups.of[i]] = potential[net.leader(i)];
  indices order = singletons(groups.count).of;
  std::stable_sort(order.begin(), order.end(),
                   [&](index a, index b) { return level[a] > level[b]; });
  indices rank(groups.count);
  for (index k = 0; k < groups.count; ++k) rank[order[k]] = k;
  for (const index group : groups.of) place_.push_back(rank[group]);
  const compact_graph graph = net.has_shorts() ? quotient_of(net.rows(), groups) : net.graph();
  find_inflows(data_of(graph), level, order, rank);

  const double injected = std::accumulate(sources_.begin(), sources_.end(), 0.0);
  if (!(injected > 0 && injected < infinity))
    throw input_error(injected == 0 ? "transport needs a flow, but nothing flows"
                                    : "the flow is too large for a double",
                      injected == 0 ? error_code::no_load : error_code::bad_vector);
  for (values* flows : {&inflows_.weights, &sources_, &sinks_, &throughputs_}) {
    for (double& flow : *flows) flow /= injected;
  }
  const double largest = largest_magnitude(capacities, 1);
  capacities_.assign(groups.count, 0.0);
  for (index i = 0; i < net.size(); ++i) capacities_[place_[i]] += capacities[i] / largest;
  const double volume = std::accumulate(capacities_.begin(), capacities_.end(), 0.0);
  for (double& capacity : capacities_) capacity /= volume;
}

void upwind_flow::find_inflows(const graph_data& graph, const values& potential,
                               const indices& order, const indices& rank) {
  for (const index i : order) {
    double in = 0;
    double out = 0;
    graph.neighbours(i, [&](index j, double weight) {
      const double flux = weight * (potential[j] - potential[i]);
      if (flux > 0) inflows_.add_arc(rank[j], flux);
      (flux > 0 ? in : out) += std::abs(flux);
    });
    inflows_.end_row();
    sources_.push_back(std::max(out - in, 0.0));
    sinks_.push_back(std::max(in - out, 0.0));
    throughputs_.push_back(std::max(in, out));
  }
}

double upwind_flow::carried_to(index place, const values& x) const {
  double sum = 0;
  inflows_.neighbours(place, [&](index upstream, double flux) {
    if (flux > 0) sum += flux * x[upstream];
  });
  return sum;
}

values upwind_flow::time_of_flight() const {
  values times(inflows_.size());
  for (index k = 0; k < inflows_.size(); ++k)
    times[k] =
        throughputs_[k] > 0 ? (capacities_[k] + carried_to(k, times)) / throughputs_[k] : infinity;
  values at_vertices;
  for (const index k : place_) at_vertices.push_back(times[k]);
  return at_vertices;
}

std::vector<double> upwind_flow::breakthrough(double duration, std::size_t steps) const {
  if (!(duration > 0 && duration < infinity))
    throw input_error("the duration must be above 0, but is " + to_text(duration));
  const double rate = static_cast<double>(steps) / duration;
  values tracer(inflows_.size(), 0.0);
  std::vector<double> curve(steps, 0.0);
  for (double& produced : curve) {
    interruptible::check();
    for (index k = 0; k < inflows_.size(); ++k) {
      if (!(throughputs_[k] > 0)) continue;
      const double stored = rate * capacities_[k];
      tracer[k] =
          (stored * tracer[k] + sources_[k] + carried_to(k, tracer)) / (stored + throughputs_[k]);
      produced += sinks_[k] * tracer[k];
    }
  }
  return curve;
}

values time_to_sinks(const network& net, values potential, const values& capacities) {
  for (double& x : potential) x = -x;
  return upwind_flow(net, potential, capacities).time_of_flight();
}

}  // namespace hypercircle::detail
