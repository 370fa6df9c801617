// The one loop of estimate, mark and split (Xu and Zikatanov 2018, "Reshaping of aggregation").

#ifndef HYPERCIRCLE_SRC_ADAPT_LOOP_HPP
#define HYPERCIRCLE_SRC_ADAPT_LOOP_HPP

#include <hypercircle/adapt/reshape.hpp>

namespace hypercircle::detail {

/// Refers to the aggregates that the loop splits.
class aggregate_estimator {
 public:
  virtual ~aggregate_estimator() = default;

  /// Estimates the error on the aggregates as they now stand. Returns why to stop, if at all.
  virtual std::optional<stop_reason> estimate() = 0;

  /// Each aggregate's part of the squared error, and the potential by which to split one.
  virtual values indicators() = 0;
  virtual const values& guide(index aggregate) = 0;
};

struct splitting_rules {
  marking_rule mark;
  splitting_rule split;
  std::size_t max_aggregates;

  /// With these, each label keeps its piece of most mass rather than of most vertices, and no split
  /// leaves a piece with none.
  const values* masses = nullptr;

  std::optional<hierarchy> matchings = {};  ///< They are made if a rule asks for them.
};

stop_reason adapt_aggregates(const network& net, partition& parts, aggregate_estimator& estimator,
                             splitting_rules rules);

/// 1 for the potentials above the level, and 0 for the others.
std::vector<std::size_t> labels_above(const std::vector<double>& potentials, double level);

}  // namespace hypercircle::detail

#endif
