#include "adapt/loop.hpp"
#include "adapt/pieces.hpp"

namespace hypercircle::detail {
namespace {

class splitter final : public split_context {
 public:
  splitter(const network& net, aggregate_estimator& estimator, splitting_rules& rules)
      : net_(net),
        estimator_(estimator),
        rules_(rules),
        find_pieces_(net.skeleton(), rules.masses) {}

  // Marks among the aggregates that can split. Those that then do not are set aside, and the others
  // are marked anew. Returns whether any split.
  bool split_some(partition& parts);

  // Whether the limit on aggregates stood in the way of a split in the last call.
  bool was_cramped() const { return was_cramped_; }

  const compact_graph& graph() const override { return net_.graph(); }
  const std::vector<std::size_t>& members() const override { return members_; }

  std::vector<double> potentials() const override {
    const values& guide = estimator_.guide(current_);
    std::vector<double> at_members(members_.size());
    std::transform(members_.begin(), members_.end(), at_members.begin(),
                   [&](std::size_t v) { return guide[v]; });
    return at_members;
  }

  const hierarchy& matchings() const override {
    return rules_.matchings ? *rules_.matchings : rules_.matchings.emplace(net_.magnitudes());
  }

 private:
  void split(partition& parts, index aggregate, const member_lists& lists);

  const network& net_;
  aggregate_estimator& estimator_;
  splitting_rules& rules_;
  piece_finder find_pieces_;
  bool was_cramped_ = false;
  index current_ = 0;
  std::vector<std::size_t> members_;
};

bool splitter::split_some(partition& parts) {
  const member_lists lists(parts);
  const index before = parts.count;
  const values totals = estimator_.indicators();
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
    std::vector<std::size_t> marked = rules_.mark(indicators);
    if (marked.empty()) marked.push_back(0);
    std::sort(marked.begin(), marked.end());
    if (marked.back() >= open.size())
      throw input_error("the marking rule returned a position past the end of its list");
    for (const std::size_t k : marked) {
      if (open[k] != none && parts.count < rules_.max_aggregates)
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
  std::vector<std::size_t> labels = rules_.split(*this);
  if (labels.size() != members_.size())
    throw input_error("the splitting rule must return one label for each member");
  for (std::size_t k = 0; net_.has_shorts() && k < members_.size(); ++k) {
    const auto lead = std::lower_bound(members_.begin(), members_.end(),
                                       net_.leader(static_cast<index>(members_[k])));
    labels[k] = labels[static_cast<std::size_t>(lead - members_.begin())];  // A group stays whole.
  }
  const partition pieces = find_pieces_(members_, labels);
  std::vector<char> has_mass(pieces.count, rules_.masses == nullptr ? 1 : 0);
  for (std::size_t k = 0; rules_.masses != nullptr && k < members_.size(); ++k) {
    if ((*rules_.masses)[members_[k]] > 0) has_mass[pieces.of[k]] = 1;
  }
  if (std::count(has_mass.begin(), has_mass.end(), 0) > 0) return;
  if (parts.count + (pieces.count - 1) > rules_.max_aggregates) {
    was_cramped_ = true;
    return;
  }
  for (std::size_t k = 0; k < members_.size(); ++k) {
    if (pieces.of[k] > 0) parts.of[members_[k]] = parts.count + pieces.of[k] - 1;
  }
  parts.count += pieces.count - 1;
}

}  // namespace

stop_reason adapt_aggregates(const network& net, partition& parts, aggregate_estimator& estimator,
                             splitting_rules rules) {
  splitter refiner(net, estimator, rules);
  for (;;) {
    if (const std::optional<stop_reason> reason = estimator.estimate()) return *reason;
    if (parts.count == rules.max_aggregates) return stop_reason::max_aggregates;
    if (!refiner.split_some(parts))
      return refiner.was_cramped() ? stop_reason::max_aggregates : stop_reason::nothing_to_split;
  }
}

std::vector<std::size_t> labels_above(const std::vector<double>& potentials, double level) {
  std::vector<std::size_t> labels(potentials.size());
  std::transform(potentials.begin(), potentials.end(), labels.begin(),
                 [level](double x) { return x > level ? 1 : 0; });
  return labels;
}

}  // namespace hypercircle::detail
