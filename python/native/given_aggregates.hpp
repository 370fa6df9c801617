// Aggregates that the user gives.

#ifndef HYPERCIRCLE_PYTHON_NATIVE_GIVEN_AGGREGATES_HPP
#define HYPERCIRCLE_PYTHON_NATIVE_GIVEN_AGGREGATES_HPP

#include "bindings.hpp"

namespace hypercircle::python {

/// Either the labels of the vertices or the name of the source's own zones, or neither.
struct given_aggregates {
  indices labels;
  std::string own_zones;
  bool splits;

  bool is_empty() const { return labels.empty() && own_zones.empty(); }

  /// Connected or not.
  detail::partition as_given(const stated& problem) const {
    if (!own_zones.empty())
      return detail::compress_labels(problem.origin->file.zones.at(own_zones));
    if (labels.size() != problem.net.size()) throw input_error("each vertex needs an aggregate");
    return detail::compress_labels({labels.begin(), labels.end()});
  }

  detail::partition on(const stated& problem, bool ignore_fixed, detail::notes& notes) const {
    if (is_empty()) return {};
    const bool is_own = !own_zones.empty();
    return checked_aggregates(problem.net, as_given(problem), splits || is_own,
                              ignore_fixed && !is_own, notes);
  }
};

}  // namespace hypercircle::python

#endif
