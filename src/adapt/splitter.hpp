// One step of the paper's loop, after the estimate: mark aggregates, and split them.

#ifndef HYPERCIRCLE_SRC_ADAPT_SPLITTER_HPP
#define HYPERCIRCLE_SRC_ADAPT_SPLITTER_HPP

#include <hypercircle/adapt/marking.hpp>
#include <hypercircle/adapt/splitting.hpp>
#include <hypercircle/detail/graph/network.hpp>
#include <optional>

#include "adapt/pieces.hpp"

namespace hypercircle::detail {

/// Refers to its arguments.
class splitter final : public split_context {
 public:
  /// Gives the potential by which an aggregate is to be split.
  using guide_source = std::function<const values&(index)>;

  /// With `masses`, each label keeps its piece of most mass rather than of most vertices, and no
  /// split leaves a piece with none.
  splitter(const network& net, const marking_rule& mark, const splitting_rule& split,
           std::size_t max_aggregates, const values* masses = nullptr)
      : net_(net),
        mark_(mark),
        split_(split),
        max_aggregates_(max_aggregates),
        masses_(masses),
        find_pieces_(net.skeleton(), masses) {}

  /// Marks among the aggregates that can split. Those that then do not are set aside, and the rest
  /// are marked anew. Returns whether any split.
  bool split_some(partition& parts, const values& totals, const guide_source& guide);

  /// Whether the limit on aggregates stood in the way of a split in the last call.
  bool was_cramped() const { return was_cramped_; }

  const compact_graph& graph() const override { return net_.graph(); }
  const std::vector<std::size_t>& members() const override { return members_; }
  std::vector<double> potentials() const override;
  const hierarchy& matchings() const override;

 private:
  void split(partition& parts, index aggregate, const member_lists& lists);

  const network& net_;
  const marking_rule& mark_;
  const splitting_rule& split_;
  std::size_t max_aggregates_;
  const values* masses_;
  piece_finder find_pieces_;
  mutable std::optional<hierarchy> matchings_;
  bool was_cramped_ = false;
  guide_source guide_;
  index current_ = 0;
  std::vector<std::size_t> members_;
};

/// 1 for the potentials above the level, and 0 for the others.
std::vector<std::size_t> labels_above(const std::vector<double>& potentials, double level);

}  // namespace hypercircle::detail

#endif
