#include "reduce/response/response_operator.hpp"

#include <boost/math/constants/constants.hpp>

namespace hypercircle::detail {
namespace {

// By Box and Muller's method.
double normal_number(random_source& random) {
  const double radius = std::sqrt(-2 * std::log(1 - random.uniform()));
  return radius * std::cos(boost::math::double_constants::two_pi * random.uniform());
}

network summed_network(const network& net, const partition& aggregates) {
  numbered_boundary held{fixed_aggregates(net, aggregates)};
  if (net.has_leaks()) held.fixed.emplace_back(aggregates.count, 0);
  return network(node_graph(net, aggregates), held);
}

}  // namespace

response_operator::response_operator(engine solver, const coarse_space& space,
                                     std::function<void()> on_solved)
    : solver_(std::move(solver)),
      aggregates_(space.aggregates),
      shares_(space),
      summed_(summed_network(solver_.net(), aggregates_)),
      degrees_(size()),
      on_solved_(std::move(on_solved)) {
  for (index a = 0; a < size(); ++a) degrees_[a] = summed_.diagonal(a);
}

double response_operator::balance(values& load) const {
  const values before = load;
  summed_.remove_means(load);
  double change = 0;
  for (index a = 0; a < size(); ++a) change += std::abs(load[a] - before[a]);
  return change;
}

// A potential of unit energy has a norm of at most one over the root of the gap, with the weights'
// sizes, and is nowhere larger than a path's root resistance times that.
double response_operator::norm_for_sum(double sum) const {
  const certificate_basis& basis = solver_.inner().basis();
  return sum == 0 ? 0
                  : round_up(safety_factor * wide{sum} * basis.sqrt_resistance / root(basis.gap));
}

// The rounded shares change both the load and the means. An error of d_a in each mean has a squared
// norm of at most twice the sum of W_aa d_a^2.
void response_operator::take_means(const refined& solved, response_sample& sample) const {
  const values& v = *solved.potential;
  const balls means = shares_.means_of(aggregates_, v);
  values blur(aggregates_.count, 0.0);
  double lost = 0;
  for (index i = 0; i < count_of(v); ++i) {
    const index a = aggregates_.of[i];
    blur[a] += shares_.radius[i] * std::abs(v[i]);
    lost += (shares_.radius[i] + DBL_EPSILON * shares_.share[i]) * std::abs(sample.load[a]);
  }
  take_centres(means, sample.means, 1);
  sample.means.resize(size(), 0.0);
  wide square = 0;
  for (index a = 0; a < aggregates_.count; ++a) {
    const double radius = blur[a] + means[a].error_bound();
    square += wide{radius} * radius * degrees_[a];
  }
  const certificate& c = solved.bounds;
  const bool is_zero = largest_magnitude(sample.load, 1) == 0;
  const double of_load = norm_for_sum(lost + static_cast<double>(v.size()) * DBL_MIN);
  sample.error =
      is_zero ? 0
              : round_up(safety_factor * (root(2 * square) + error_bounds_of(c).upper + of_load));
  const interval energy = energy_bounds_of(c);
  const wide_interval norm =
      within({narrow(root(std::max(energy.lower, 0.0))), widen(root(energy.upper))},
             is_zero ? 0 : of_load);
  sample.norm = {round_down(norm.lower), round_up(norm.upper)};
}

void response_operator::apply(std::vector<response_sample>& samples, double tolerance,
                              solve_method method) const {
  solve_in_blocks(
      solver_.inner().with_method(method), samples.size(), energy_goal(tolerance, 0), {},
      [&](std::size_t k, values& load) {
        if (!(largest_magnitude(samples[k].load, 1) < infinity)) return;
        for_chunks(threads(), 0, count_of(load), [&](index begin, index end) {
          for (index i = begin; i < end; ++i)
            load[i] = shares_.share[i] * samples[k].load[aggregates_.of[i]];
        });
      },
      [&](std::size_t k, const refined& solved) {
        take_means(solved, samples[k]);
        if (on_solved_) on_solved_();
      });
}

values random_edge_load(const graph_data& graph, random_source& random, double& rounding) {
  values load(graph.size(), 0.0);
  graph.each_edge([&](index /*e*/, index a, index b, double weight) {
    const double flux = std::sqrt(weight) * normal_number(random);
    load[a] += flux;
    load[b] -= flux;
    rounding += DBL_EPSILON * (8 * std::abs(flux) + std::abs(load[a]) + std::abs(load[b]));
  });
  return load;
}

}  // namespace hypercircle::detail
