#include <hypercircle/aggregation/hierarchy.hpp>

#include <hypercircle/aggregation/galerkin.hpp>
#include <hypercircle/aggregation/matching.hpp>

namespace hypercircle {

detail::partition detail::match_groups(const network& net) {
  if (!net.has_shorts()) return match(net.rows());
  partition groups = net.groups();
  const partition pairs = match(data_of(quotient_of(net.rows(), groups)));
  for (index& label : groups.of) label = pairs.of[label];
  return {std::move(groups.of), pairs.count};
}

hierarchy::hierarchy(const detail::network& net) : size_(net.size()) {
  net.require_positive("matching");
  compact_graph graph = net.graph();
  while (aggregate_count(height()) > net.components().count) {
    matchings_.push_back(matchings_.empty() ? detail::match_groups(net)
                                            : detail::match(detail::data_of(graph)));
    members_.emplace_back(matchings_.back());
    graph = detail::quotient_of(detail::data_of(graph), matchings_.back());
  }
}

std::size_t hierarchy::aggregate_count(std::size_t level) const {
  level = std::min(level, height());
  return level == 0 ? size_ : matchings_[level - 1].count;
}

void hierarchy::check(std::size_t level, std::size_t aggregate) const {
  if (aggregate >= aggregate_count(level)) {
    throw input_error("level " + std::to_string(level) + " has no aggregate " +
                      std::to_string(aggregate));
  }
}

std::size_t hierarchy::parent(std::size_t level, std::size_t aggregate) const {
  check(level, aggregate);
  return level < height() ? matchings_[level].of[aggregate] : aggregate;
}

std::vector<std::size_t> hierarchy::children(std::size_t level, std::size_t aggregate) const {
  check(level, aggregate);
  if (level == 0) return {};
  if (level > height()) return {aggregate};
  const detail::member_lists& members = members_[level - 1];
  return {members.vertices.begin() + members.offsets[aggregate],
          members.vertices.begin() + members.offsets[aggregate + 1]};
}

detail::indices hierarchy::labels(std::size_t level, detail::index size) const {
  if (size != size_) throw input_error("the hierarchy was built for another graph");
  detail::indices labels = detail::singletons(size).of;
  for (std::size_t k = 0; k < std::min(level, height()); ++k) {
    for (detail::index& label : labels) label = matchings_[k].of[label];
  }
  return labels;
}

}  // namespace hypercircle
