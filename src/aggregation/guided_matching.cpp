#include <hypercircle/aggregation/guided_matching.hpp>

#include "arithmetic/rounding.hpp"
#include "graph/norms.hpp"
#include "runtime/parallel.hpp"

namespace hypercircle::detail {
namespace {
// An edge is cheap up to this multiple of the median of the vertices' cheapest.
constexpr double cheap_multiple = 2;

// Vertices choose in the order of their cheapest edges, as far as so many ranks tell those apart.
constexpr index rank_count = 32;

constexpr std::size_t most_sampled_costs = 20'000;

// Of those that are positive and finite. Among very many, evenly spaced ones are enough.
double positive_median(const values& costs) {
  const std::size_t stride = costs.size() / most_sampled_costs | 1;
  values sample;
  for (std::size_t k = 0; k < costs.size(); k += stride) {
    if (costs[k] > 0 && costs[k] < infinity) sample.push_back(costs[k]);
  }
  if (sample.empty()) return 1;
  const auto middle = sample.begin() + static_cast<std::ptrdiff_t>(sample.size() / 2);
  std::nth_element(sample.begin(), middle, sample.end());
  return *middle;
}

// The vertices of one round, with their features side by side.
class featured_graph {
 public:
  featured_graph(compact_graph graph, matching_guide guide, int threads)
      : graph_(std::move(graph)),
        masses_(std::move(guide.masses)),
        width_(guide.features.size()),
        features_(masses_.size() * width_),
        connection_weight_(guide.connection_weight),
        threads_(threads) {
    // Only ratios of costs matter, and with these units none overflows.
    double largest = 0;
    for (const values& x : guide.features) largest = std::max(largest, largest_magnitude(x, 1));
    const double unit = unit_for(largest);
    const double mass_unit = unit_for(largest_magnitude(masses_, 1));
    for (std::size_t i = 0; i < masses_.size(); ++i) {
      masses_[i] = std::max(masses_[i] * mass_unit, 1e-100);
      for (std::size_t k = 0; k < width_; ++k)
        features_[i * width_ + k] = guide.features[k][i] * unit;
    }
  }

  const graph_data& rows() const { return data_of(graph_); }

  // In the places of the arcs.
  values costs() const {
    const graph_data& g = rows();
    values of_features(g.targets.size());
    values of_edges(connection_weight_ > 0 ? g.targets.size() : 0);
    for_chunks(threads_, 0, g.size(), [&](index begin, index end) {
      for (index i = begin; i < end; ++i) {
        for (index a = g.offsets[i]; a < g.offsets[i + 1]; ++a) {
          const index j = g.targets[a];
          const double mass = masses_[i] * masses_[j] / (masses_[i] + masses_[j]);
          of_features[a] = mass * squared_distance(i, j);
          if (!of_edges.empty()) of_edges[a] = mass / g.weights[a];
        }
      }
    });
    if (of_edges.empty()) return of_features;
    const double usual = positive_median(of_edges);
    const double scale = connection_weight_ * positive_median(of_features);
    for (std::size_t a = 0; a < of_edges.size(); ++a)
      of_features[a] += scale * std::min(of_edges[a] / usual, 1e100);
    return of_features;
  }

  // The parts must be numbered by their first members, so that this can work in place.
  void contract(const partition& parts) {
    index seen = 0;
    for (index i = 0; i < count_of(parts.of); ++i) {
      const index p = parts.of[i];
      const bool is_first = p == seen;
      seen += is_first ? 1 : 0;
      const double mass = masses_[i];
      masses_[p] = is_first ? mass : masses_[p] + mass;
      const double fraction = mass / masses_[p];
      for (std::size_t k = 0; k < width_; ++k) {
        double& mean = features_[p * width_ + k];
        const double x = features_[i * width_ + k];
        mean = is_first ? x : mean + fraction * (x - mean);
      }
    }
    graph_ = quotient_of(rows(), parts);
  }

 private:
  double squared_distance(index i, index j) const {
    double sum = 0;
    for (std::size_t k = 0; k < width_; ++k) {
      const double difference = features_[i * width_ + k] - features_[j * width_ + k];
      sum += difference * difference;
    }
    return sum;
  }

  compact_graph graph_;
  values masses_;
  std::size_t width_;
  values features_;
  double connection_weight_;
  int threads_;
};

// The edges that cost no more than the limit. The cheaper one is, the more it weighs.
struct cheap_rows {
  const adjacency& graph;
  const values& costs;
  double limit;

  index size() const { return graph.size(); }
  template <class Visit>
  void neighbours(index i, Visit&& visit) const {
    for (index a = graph.offsets[i]; a < graph.offsets[i + 1]; ++a) {
      if (costs[a] <= limit) visit(graph.targets[a], 1 / (costs[a] + 1e-290));
    }
  }
};

// Each vertex with a cheap edge takes part in a merge. So near the end, fewer edges count as cheap.
double cost_limit(values cheapest, index merges) {
  cheapest.erase(std::remove(cheapest.begin(), cheapest.end(), infinity), cheapest.end());
  const auto ranked = [&](std::size_t rank) {
    const auto place = cheapest.begin() + static_cast<std::ptrdiff_t>(rank);
    std::nth_element(cheapest.begin(), place, cheapest.end());
    return *place;
  };
  const double usual = cheap_multiple * ranked(cheapest.size() / 2);
  const std::size_t enough = 2 * std::size_t{merges};
  return enough < cheapest.size() ? std::min(usual, ranked(enough)) : usual;
}

partition match_cheap_edges(const featured_graph& level, index merges) {
  const graph_data& graph = level.rows();
  const values costs = level.costs();
  values cheapest(graph.size(), infinity);
  for (index i = 0; i < graph.size(); ++i) {
    for (index a = graph.offsets[i]; a < graph.offsets[i + 1]; ++a)
      cheapest[i] = std::min(cheapest[i], costs[a]);
  }
  const double limit = cost_limit(cheapest, merges);
  partition ranks{indices(graph.size()), rank_count + 1};
  for (index i = 0; i < graph.size(); ++i) {
    const double part = cheapest[i] < limit ? cheapest[i] / limit : 1;
    ranks.of[i] = static_cast<index>(rank_count * std::sqrt(part));
  }
  return by_first_members(match(cheap_rows{graph, costs, limit}, ranks, merges));
}

}  // namespace

partition guided_matching(const compact_graph& graph, partition start, matching_guide guide,
                          std::size_t count, int threads) {
  featured_graph level(graph, std::move(guide), threads);
  std::vector<partition> rounds{by_first_members(std::move(start))};
  if (rounds[0].count < level.rows().size()) level.contract(rounds[0]);
  while (rounds.back().count > count && level.rows().edge_count() > 0) {
    rounds.push_back(match_cheap_edges(level, rounds.back().count - static_cast<index>(count)));
    level.contract(rounds.back());
  }
  for (; rounds.size() > 1; rounds.pop_back()) {
    partition& below = rounds[rounds.size() - 2];
    for (index& part : below.of) part = rounds.back().of[part];
    below.count = rounds.back().count;
  }
  return std::move(rounds[0]);
}

partition guided_matching(const network& net, matching_guide guide, std::size_t count) {
  const default_rounding guard;
  if (count == 0) throw input_error("the limit on aggregates must be at least 1");
  if (!(guide.connection_weight >= 0 && guide.connection_weight < 1e100))
    throw input_error("the weight of connections must be finite, and not negative");
  net.check_vector(guide.masses, "the list of masses");
  for (const values& feature : guide.features) net.check_vector(feature, "a feature");
  for (index i = 0; i < net.size(); ++i) {
    if (!(guide.masses[i] > 0))
      throw input_error("vertex " + net.name(i) + " has the mass " + to_text(guide.masses[i]) +
                            "; masses must be positive",
                        error_code::bad_vector);
  }
  return guided_matching(net.graph(), net.groups(), std::move(guide), count, 1);
}

}  // namespace hypercircle::detail
