// One level of the preconditioner, laid out for vector instructions. Eight rows make a slice, and
// the k-th neighbours of its rows make a column. A column of consecutive rows, as on any lattice,
// is a run: it needs one index and one load. Short rows are padded with the zero row, which follows
// the last slice of every vector.

#ifndef HYPERCIRCLE_SRC_MULTILEVEL_LEVEL_HPP
#define HYPERCIRCLE_SRC_MULTILEVEL_LEVEL_HPP

#include "multilevel/grounded_rows.hpp"
#include "multilevel/row_order.hpp"

namespace hypercircle::detail {

/// Slices of one colour that one thread takes at a time.
struct slice_range {
  index begin;
  index end;
};
using slice_ranges = std::vector<slice_range>;

/// How far a pass may look ahead among the targets. So many spare ones follow the last.
inline constexpr index targets_ahead = 8 * slice_rows;

/// Part of a matrix. A slice has its runs first, and then its other columns.
template <class Real>
struct sliced_columns {
  /// How many columns of each kind come before a slice.
  struct start {
    index runs;
    index others;
    std::size_t target() const { return runs + std::size_t{others} * slice_rows; }
    std::size_t weight() const { return (std::size_t{runs} + others) * slice_rows; }
  };
  array<start> starts;
  indices targets;
  array<Real> weights;
};

/// How the rows of a level and of the next belong together.
struct level_link {
  /// The label `count` stands for no aggregate.
  level_link(const row_order& order, const partition& aggregates, const row_order& coarse_order);

  indices parent;    ///< the coarse row of each active row
  indices starts;    ///< how many columns of `children` come before each coarse slice
  indices children;  ///< the active rows of each coarse row
};

/// Only the first so many slices can have later neighbours. Only they keep a residual after a
/// forward relaxation, and only their values are read by a backward relaxation before it writes
/// them.
index active_slices(const row_order& order);

template <class Real>
struct level {
  /// Weights are multiplied by `scale`, which brings them into the range of Real.
  void pack(const grounded_rows& system, const row_order& order, double scale);

  index slices() const { return count_of(inverse) / slice_rows; }
  std::size_t entries() const { return earlier.weights.size() + later.weights.size(); }

  sliced_columns<Real> earlier;  ///< the neighbours in earlier slices
  sliced_columns<Real> later;    ///< all others
  array<Real> inverse;           ///< of the diagonal
  array<Real> leak;
  std::vector<slice_ranges> colours;  ///< in ranges of about equal work
  bool last_is_mixed = false;
  bool prefetches = false;  ///< whether neighbours are too scattered for the cache
  index active = 0;

  /// The ranges of all colours, interleaved. A thread then keeps the same part of the graph in
  /// every pass, and its vectors stay in that thread's cache.
  slice_ranges ranges;
};

}  // namespace hypercircle::detail

#endif
