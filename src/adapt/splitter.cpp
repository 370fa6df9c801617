#include "adapt/splitter.hpp"

namespace hypercircle::detail {

bool splitter::split_some(partition& parts, const values& totals, const guide_source& guide) {
  const member_lists lists(parts);
  const index before = parts.count;
  guide_ = guide;
  was_cramped_ = false;
  std::vector<index> open;
  std::vector<char> is_fixed(parts.count, 0);
  for (const auto& fixed : net_.conditions().fixed) is_fixed[parts.of[fixed.first]] = 1;
  for (index a = 0; a < parts.count; ++a) {
    if (lists.size(a) > 1 && totals[a] > 0 && is_fixed[a] == 0) open.push_back(a);
  }
  std::stable_sort(open.begin(), open.end(),
                   [&](index a, index b) { return totals[a] > totals[b]; });
  while (parts.count == before && !open.empty()) {
    std::vector<double> indicators(open.size());
    std::transform(open.begin(), open.end(), indicators.begin(),
                   [&](index a) { return totals[a]; });
    std::vector<std::size_t> marked = mark_(indicators);
    if (marked.empty()) marked.push_back(0);
    std::sort(marked.begin(), marked.end());
    if (marked.back() >= open.size())
      throw input_error("the marking rule returned a position past the end of its list");
    for (const std::size_t k : marked) {
      if (open[k] != none && parts.count < max_aggregates_)
        split(parts, std::exchange(open[k], none), lists);
    }
    open.erase(std::remove(open.begin(), open.end(), none), open.end());
  }
  return parts.count > before;
}

void splitter::split(partition& parts, index aggregate, const member_lists& lists) {
  current_ = aggregate;
  members_.assign(lists.vertices.begin() + lists.offsets[aggregate],
                  lists.vertices.begin() + lists.offsets[aggregate + 1]);
  std::vector<std::size_t> labels = split_(*this);
  if (labels.size() != members_.size())
    throw input_error("the splitting rule must return one label for each member");
  for (std::size_t k = 0; net_.has_shorts() && k < members_.size(); ++k) {
    const auto lead = std::lower_bound(members_.begin(), members_.end(),
                                       net_.leader(static_cast<index>(members_[k])));
    labels[k] = labels[static_cast<std::size_t>(lead - members_.begin())];  // A group stays whole.
  }
  const partition pieces = find_pieces_(members_, labels);
  std::vector<char> has_mass(pieces.count, masses_ == nullptr ? 1 : 0);
  for (std::size_t k = 0; masses_ != nullptr && k < members_.size(); ++k) {
    if ((*masses_)[members_[k]] > 0) has_mass[pieces.of[k]] = 1;
  }
  if (std::count(has_mass.begin(), has_mass.end(), 0) > 0) return;
  if (parts.count + (pieces.count - 1) > max_aggregates_) {
    was_cramped_ = true;
    return;
  }
  for (std::size_t k = 0; k < members_.size(); ++k) {
    if (pieces.of[k] > 0) parts.of[members_[k]] = parts.count + pieces.of[k] - 1;
  }
  parts.count += pieces.count - 1;
}

std::vector<double> splitter::potentials() const {
  const values& guide = guide_(current_);
  std::vector<double> at_members(members_.size());
  std::transform(members_.begin(), members_.end(), at_members.begin(),
                 [&](std::size_t v) { return guide[v]; });
  return at_members;
}

const hierarchy& splitter::matchings() const {
  if (!matchings_) matchings_.emplace(net_);
  return *matchings_;
}

std::vector<std::size_t> labels_above(const std::vector<double>& potentials, double level) {
  std::vector<std::size_t> labels(potentials.size());
  std::transform(potentials.begin(), potentials.end(), labels.begin(),
                 [level](double x) { return x > level ? 1 : 0; });
  return labels;
}

}  // namespace hypercircle::detail
