#include "reduce/weights/edge_chooser.hpp"

#include <hypercircle/graph/generators.hpp>

namespace hypercircle::detail {
namespace {

// The candidates' weights are their scores. They join with no weight.
void add_best(arc_list& edges, arc_list candidates, std::size_t count) {
  keep_largest(candidates, count);
  for (const arc& e : candidates) edges.push_back({e.from, e.to, 0});
  std::sort(edges.begin(), edges.end(), [](const arc& x, const arc& y) {
    return std::tie(x.to, x.from) < std::tie(y.to, y.from);
  });
}

}  // namespace

edge_chooser::edge_chooser(const measured_response& response, const dense_matrix& matrix,
                           bool positive)
    : tree_(response.tree),
      noise_(response.noise),
      positive_(positive),
      resistance_(tree_.resistances(matrix)),
      entries_(tree_.entries(inverse_from_factor(response.factor))) {
  for (index p = 0; p < tree_.size(); ++p) {
    if (!tree_.is_root(p))
      branches_.push_back({tree_.parent[p], p, 1 / resistance_(tree_.parent[p], p)});
  }
  std::sort(branches_.begin(), branches_.end(), is_before);
}

template <class Visit>
void edge_chooser::each_open_pair(const arc_list& edges, Visit visit) const {
  std::vector<bool> is_edge(std::size_t{tree_.size()} * tree_.size(), false);
  for (const arc& e : edges) is_edge[std::size_t{e.to} * tree_.size() + e.from] = true;
  for (index b = 0; b < tree_.size(); ++b) {
    for (index a = tree_.root[b]; a < b; ++a) {
      if (!is_edge[std::size_t{b} * tree_.size() + a] && resistance_(a, b) > 0) visit(a, b);
    }
  }
}

void edge_chooser::add_worst(arc_list& edges, const dense_matrix& current,
                             std::size_t count) const {
  arc_list worst;
  each_open_pair(edges, [&](index a, index b) {
    const double excess = current(a, b) / resistance_(a, b) - 1;
    const arc pair{a, b, positive_ ? excess : std::abs(excess)};
    if (worst.empty() || worst.back().to != b) worst.push_back(pair);
    if (pair.weight > worst.back().weight) worst.back() = pair;
  });
  add_best(edges, std::move(worst), count);
}

void edge_chooser::add_largest(arc_list& edges, std::size_t count, bool at_random) const {
  const dense_vector roots = entries_.diagonal().cwiseSqrt();
  random_source random(edges.empty() ? 0 : bits_of(edges[0].weight));
  arc_list largest;
  each_open_pair(edges, [&](index a, index b) {
    const double weight = positive_ ? -entries_(a, b) : std::abs(entries_(a, b));
    const double leverage = (weight - noise_ * roots(a) * roots(b)) * resistance_(a, b);
    if (leverage > 0)
      largest.push_back({a, b, at_random ? leverage / (1 - random.uniform()) : leverage});
  });
  add_best(edges, std::move(largest), count);
}

arc_list edge_chooser::truncated(arc_list edges) const {
  for (arc& e : edges) e.weight = std::max(-entries_(e.from, e.to), positive_ ? 0 : -infinity);
  return edges;
}

arc_list edge_chooser::strongest(const arc_list& edges, std::size_t count) const {
  values across;
  for (const arc& e : edges) across.push_back(resistance_(e.from, e.to));
  return strongest_edges(edges, across, branches_, count);
}

}  // namespace hypercircle::detail
