// How reduce marks aggregates, and where it cuts them.

#ifndef HYPERCIRCLE_SRC_REDUCE_SPLITTING_RULES_HPP
#define HYPERCIRCLE_SRC_REDUCE_SPLITTING_RULES_HPP

#include <hypercircle/adapt/marking.hpp>
#include <hypercircle/adapt/splitting.hpp>
#include <hypercircle/detail/graph/storage.hpp>

namespace hypercircle::detail {

/// Along a level set of the potential, as near the middle of its range as leaves each side the
/// share `least_side` of the members. Only members with a weight count, so both sides have some.
std::vector<std::size_t> cut_along_level(const split_context& context, const values& weight,
                                         double least_side);

/// On the way to a large reduced graph, the number of rounds must grow only with the logarithm.
/// Refers to the aggregates, as do the rules that it gives.
class splitting_pace {
 public:
  /// `limit` is sure to be reached, unless there is a tolerance.
  splitting_pace(const partition& aggregates, std::size_t limit, bool has_tolerance)
      : aggregates_(aggregates), limit_(limit), has_tolerance_(has_tolerance) {}

  /// Bulk marking with this share, and more where there is far to go.
  marking_rule marking(double share) const;

  /// For an aggregate of this size. A cut at the middle of the range often takes off only one weak
  /// vertex, and there are too few rounds to wear a large aggregate down so.
  double least_side(std::size_t members) const;

 private:
  std::size_t expected_count() const { return has_tolerance_ ? aggregates_.count : limit_; }

  const partition& aggregates_;
  std::size_t limit_;
  bool has_tolerance_;
};

}  // namespace hypercircle::detail

#endif
