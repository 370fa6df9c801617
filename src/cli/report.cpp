#include "cli/report.hpp"

namespace hypercircle::cli {

const load_report& report::worst() const {
  return *std::max_element(loads.begin(), loads.end(),
                           [](const load_report& a, const load_report& b) {
                             return a.bounds.relative_upper < b.bounds.relative_upper;
                           });
}

std::vector<error_bounds> report::bounds() const {
  std::vector<error_bounds> all;
  all.reserve(loads.size());
  for (const load_report& load : loads) all.push_back(load.bounds);
  return all;
}

std::size_t negative_weights(const reduction& reduced) {
  std::size_t count = 0;
  for (const double weight : detail::edge_weights(detail::data_of(reduced.graph)))
    count += weight < 0 ? 1U : 0U;
  for (const auto& leak : reduced.conditions.leaks) count += leak.second < 0 ? 1U : 0U;
  return count;
}

}  // namespace hypercircle::cli
