#include "reduce/flows/mean_norm.hpp"

#include <hypercircle/aggregation/galerkin.hpp>

namespace hypercircle::detail {

mean_norm::mean_norm(const network& reduced, values masses)
    : masses_(std::move(masses)),
      components_(reduced.components()),
      has_no_leak_(components_.count, 1) {
  for (index c = 0; c < components_.count; ++c) floats_.push_back(reduced.floats(c) ? 1 : 0);
  for (index a = 0; a < reduced.size(); ++a) {
    if (reduced.leak(a) != 0) has_no_leak_[components_.of[a]] = 0;
  }
}

// Two passes, so that the mean that is left is at the rounding of the differences.
values mean_norm::centred(values x, const std::vector<char>& is_free) const {
  const values totals = restrict_sums(components_, masses_);
  for (int pass = 0; pass < 2; ++pass) {
    values means(components_.count, 0.0);
    for (std::size_t a = 0; a < x.size(); ++a) {
      const index c = components_.of[a];
      if (is_free[c] != 0 && masses_[a] > 0) means[c] += masses_[a] / totals[c] * x[a];
    }
    for (std::size_t a = 0; a < x.size(); ++a) x[a] -= means[components_.of[a]];
  }
  return x;
}

wide mean_norm::length_of(const values& x) const {
  wide square = 0;
  for (std::size_t a = 0; a < x.size(); ++a) square += wide{x[a]} * x[a] * masses_[a];
  return root(square);
}

wide mean_norm::for_radius(const wide& radius) const {
  return radius * length_of(values(masses_.size(), 1.0));
}

}  // namespace hypercircle::detail
