// The norm in which a fit to flows measures means: the root of the sum of m y^2, for masses m.

#ifndef HYPERCIRCLE_SRC_REDUCE_FLOWS_MEAN_NORM_HPP
#define HYPERCIRCLE_SRC_REDUCE_FLOWS_MEAN_NORM_HPP

#include <hypercircle/detail/graph/network.hpp>

#include "arithmetic/wide.hpp"

namespace hypercircle::detail {

class mean_norm {
 public:
  /// The masses are those of the reduced network's vertices, and none is negative.
  mean_norm(const network& reduced, values masses);

  /// A constant on a floating component is no error.
  wide of_error(values error) const { return length_of(centred(std::move(error), floats_)); }

  /// Fixed values may all be raised alike, so only leaks give a level that counts.
  values spread(values means) const { return centred(std::move(means), has_no_leak_); }
  wide of_spread(values means) const { return length_of(spread(std::move(means))); }

  /// Bounds both for whatever is no larger than this at any vertex.
  wide for_radius(const wide& radius) const;

 private:
  values centred(values x, const std::vector<char>& is_free) const;
  wide length_of(const values& x) const;

  values masses_;
  partition components_;
  std::vector<char> floats_;
  std::vector<char> has_no_leak_;
};

}  // namespace hypercircle::detail

#endif
