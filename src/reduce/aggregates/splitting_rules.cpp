#include <numeric>

#include "reduce/aggregates/adaptation.hpp"

namespace hypercircle::detail {
namespace {

// A cut at the middle of the range often takes off only one weak vertex, and on the way to many
// aggregates there are too few rounds to wear a large one down so. An aggregate is large from this
// many times the mean size at the end.
constexpr std::size_t large_size = 4;
constexpr double least_side_if_large = 0.2;

// The least fraction of the aggregates to mark, when they have come this part of the way.
double least_marked_fraction(double way) {
  return way < 1.0 / 32 ? 1 : way < 1.0 / 4 ? 0.5 : 0.2;
}

// Along a level set of the potential, as near the middle of its range as leaves each side the
// fraction `least_side` of the members. Only members with a weight count, so both sides have some.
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

}  // namespace

splitting_rules rules_for(const coarse_space& space, const adaptation_goal& goal, double marked,
                          std::optional<double> least_side) {
  // The limit is sure to be reached, unless there is a tolerance.
  const auto expected = [&]() -> std::size_t {
    return goal.tolerance ? space.aggregates.count : goal.max_aggregates;
  };
  const auto mark = [&, expected, marked](const std::vector<double>& indicators) {
    std::vector<std::size_t> chosen = bulk_marking{marked}(indicators);
    if (expected() <= goal.most_gradual) return chosen;
    const double way = space.aggregates.count / static_cast<double>(expected());
    const auto least = static_cast<std::size_t>(least_marked_fraction(way) *
                                                static_cast<double>(indicators.size()));
    // The loop lists the aggregates with the largest indicator first.
    chosen.resize(std::max(chosen.size(), least));
    std::iota(chosen.begin(), chosen.end(), 0);
    return chosen;
  };
  const auto cut = [&, expected, least_side](const split_context& context) {
    const bool is_large = expected() > goal.most_gradual &&
                          context.members().size() > large_size * space.weight.size() / expected();
    return cut_along_level(context, space.weight,
                           least_side.value_or(is_large ? least_side_if_large : 0));
  };
  return {goal.options.mark ? goal.options.mark : mark,
          goal.options.split ? goal.options.split : cut, goal.max_aggregates, &space.weight};
}

}  // namespace hypercircle::detail
