#include "reduce/splitting_rules.hpp"

#include <hypercircle/reduce/options.hpp>
#include <numeric>

#include "adapt/splitter.hpp"
#include "arithmetic/floating_point.hpp"

namespace hypercircle::detail {
namespace {

// An aggregate is large from this many times the mean size at the end.
constexpr std::size_t large_size = 4;
constexpr double least_side_if_large = 0.2;

// The least share of the aggregates to mark, when they have come this part of the way.
double least_marked_share(double way) {
  return way < 1.0 / 32 ? 1 : way < 1.0 / 4 ? 0.5 : 0.2;
}

}  // namespace

std::vector<std::size_t> cut_along_level(const split_context& context, const values& weight,
                                         double least_side) {
  const std::vector<double> potentials = context.potentials();
  std::vector<double> sorted;
  for (std::size_t k = 0; k < potentials.size(); ++k) {
    if (weight[context.members()[k]] > 0 && !std::isnan(potentials[k]))
      sorted.push_back(potentials[k]);
  }
  if (sorted.empty()) return labels_above(potentials, infinity);
  const auto ranked = [&](std::size_t rank) {
    const auto place = sorted.begin() + static_cast<std::ptrdiff_t>(rank);
    std::nth_element(sorted.begin(), place, sorted.end());
    return *place;
  };
  const double low = *std::min_element(sorted.begin(), sorted.end());
  const double high = *std::max_element(sorted.begin(), sorted.end());
  if (!(low < high)) return labels_above(potentials, infinity);
  const double middle = low / 2 + high / 2;
  const auto margin = static_cast<std::size_t>(least_side * static_cast<double>(sorted.size() - 1));
  const double level =
      margin == 0 ? middle : std::clamp(middle, ranked(margin), ranked(sorted.size() - 1 - margin));
  return labels_above(potentials, level < high ? level : middle);
}

marking_rule splitting_pace::marking(double share) const {
  return [pace = *this, share](const std::vector<double>& indicators) {
    std::vector<std::size_t> marked = bulk_marking{share}(indicators);
    if (pace.expected_count() <= most_reduced_aggregates) return marked;
    const double way = pace.aggregates_.count / static_cast<double>(pace.expected_count());
    const auto least =
        static_cast<std::size_t>(least_marked_share(way) * static_cast<double>(indicators.size()));
    // The splitter lists the aggregates with the largest indicator first.
    marked.resize(std::max(marked.size(), least));
    std::iota(marked.begin(), marked.end(), 0);
    return marked;
  };
}

double splitting_pace::least_side(std::size_t members) const {
  const bool is_large = expected_count() > most_reduced_aggregates &&
                        members > large_size * aggregates_.of.size() / expected_count();
  return is_large ? least_side_if_large : 0;
}

}  // namespace hypercircle::detail
