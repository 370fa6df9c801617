#include <hypercircle/adapt/splitting.hpp>

#include <algorithm>

#include "adapt/loop.hpp"

namespace hypercircle {

std::vector<std::size_t> level_set_splitting::operator()(const split_context& context) const {
  const std::vector<double> potentials = context.potentials();
  const auto [low, high] = std::minmax_element(potentials.begin(), potentials.end());
  return detail::labels_above(potentials, *low / 2 + *high / 2);
}

std::vector<std::size_t> unmatch_splitting::operator()(const split_context& context) const {
  const hierarchy& matchings = context.matchings();
  std::vector<std::size_t> labels = context.members();
  std::vector<std::size_t> parents(labels.size());
  for (std::size_t level = 0; level < matchings.height(); ++level) {
    std::transform(labels.begin(), labels.end(), parents.begin(),
                   [&](std::size_t a) { return matchings.parent(level, a); });
    if (std::equal(parents.begin() + 1, parents.end(), parents.begin())) break;
    labels.swap(parents);
  }
  return labels;
}

}  // namespace hypercircle
