#include "linear/gth_elimination.hpp"

#include "arithmetic/sums.hpp"
#include "linear/block_product.hpp"
#include "runtime/parallel.hpp"

namespace hypercircle::detail {
namespace {

// Up to here, what underflows in a share stays far below the least weight.
constexpr double heaviest_column = 0x1p400;

// A term has 12 roundings. It then meets at most 63 more in a product of blocks, one for each later
// update, 64 in its own block, and three as it is moved.
double rounding_after(index updates) {
  static_assert(block_pattern::most_width == 64);
  return DBL_EPSILON * (0.505 * updates + 76);
}

class block_eliminator {
 public:
  block_eliminator(const block_pattern& pattern, const adjacency& rows, const values& leaks,
                   const values& shifts, matrix_side side)
      : pattern_(pattern),
        rows_(rows),
        leaks_(leaks),
        shifts_(shifts),
        direction_(side == matrix_side::above ? 1 : -1),
        mesh_(std::size_t{pattern.most_height()} * block_pattern::most_width),
        layers_(shifts.empty() ? 1 : 2, {{}, values(mesh_.size(), 0.0)}),
        updates_(pattern.blocks().size(), 0),
        row_in_block_(std::size_t{pattern.size()} + 1),
        positions_(pattern.most_height()),
        result_{{}, values(pattern.size(), 1.0), values(pattern.size(), 0.0)} {
    for (layer& part : layers_) part.entries.assign(pattern.entries(), 0.0);
  }

  eliminated_columns run() {
    const block_multiplier multiplier(pattern_.entries());
    for (const column_block& own : pattern_.blocks()) {
      interruptible::check();
      add_given_weights(own);
      result_.has_failed = !run_chunk([&](index, index) { return finish_columns(own); }, 0, 0);
      if (result_.has_failed) break;
      pattern_.each_overlap(own, positions_, [&](const column_block& later, index from, index to) {
        for (layer& part : layers_) add_mesh(multiplier, part, own, later, {from, to});
        ++updates_[pattern_.block_of(later.first)];
      });
    }
    result_.shares = std::move(layers_[0].entries);
    return std::move(result_);
  }

 private:
  // The first layer has the numbers, and the last their sizes. Without shifts those are the same.
  struct layer {
    values entries;  // sums of terms, until they become shares
    values weights;  // of the block that is being eliminated
  };

  void add_given_weights(const column_block& own) {
    for (index k = 0; k < own.height; ++k) row_in_block_[own.rows[k]] = k;
    for (layer& part : layers_) {
      const auto term = [&](double x) { return &part == layers_.data() ? x : std::abs(x); };
      for (index c = 0; c < own.width; ++c) {
        double* const column = &part.entries[own.start_of(c)];
        const index vertex = pattern_.order()[own.first + c];
        column[own.height - 1] +=
            term(leaks_[vertex]) + (shifts_.empty() ? 0 : term(-shifts_[vertex]));
        rows_.neighbours(vertex, [&](index j, double weight) {
          const index place = pattern_.place_of(j);
          if (place > own.first + c) column[row_in_block_[place]] += term(weight);
        });
      }
    }
  }

  bool finish_columns(const column_block& own) {
    const double rounding = rounding_after(updates_[pattern_.block_of(own.first)]);
    for (index c = 0; c < own.width; ++c) {
      for (layer& part : layers_) add_earlier_columns(part, own, c);
      result_.roundings[own.first + c] = rounding;
      if (!take_pivot(own, c, rounding)) return false;
    }
    return true;
  }

  static void add_earlier_columns(layer& part, const column_block& own, index c) {
    const std::size_t height = own.height;
    double* const column = &part.entries[own.start_of(c)];
    for (index d = 0; d < c; ++d) {
      const double* const earlier = &part.entries[own.start_of(d)];
      const double weight = part.weights[c + d * height];
      for (std::size_t k = c + 1; k < height; ++k) column[k] += weight * earlier[k];
    }
  }

  bool take_pivot(const column_block& own, index c, double rounding) {
    const std::size_t height = own.height;
    double* const column = &layers_[0].entries[own.start_of(c)];
    double* const sizes = &layers_.back().entries[own.start_of(c)];
    double* const weights = &layers_[0].weights[c * height];
    compensated total;
    double size = 0;
    for (std::size_t k = c + 1; k < height; ++k) {
      weights[k] = column[k] + direction_ * (rounding * sizes[k] + least_weight);
      total += weights[k];
      size += std::abs(weights[k]);
    }
    // A compensated sum of m terms is off by one roundoff u, and by (m u)^2 times their sizes.
    const double pivot = total.sum.high + total.sum.low;
    const double terms = own.height;
    if (!(terms * terms * unit_roundoff * size < std::abs(pivot) && size < heaviest_column))
      return false;
    result_.pivots[own.first + c] = pivot;
    const double inverse = 1 / pivot;
    for (std::size_t k = c + 1; k < height; ++k) column[k] = weights[k] * inverse;
    for (std::size_t k = c + 1; !shifts_.empty() && k < height; ++k) {
      sizes[k] = std::abs(column[k]);
      layers_[1].weights[c * height + k] = std::abs(weights[k]);
    }
    return true;
  }

  // The product is made apart, so that the BLAS rounds the later block's entries only once.
  void add_mesh(const block_multiplier& multiplier, layer& part, const column_block& own,
                const column_block& later, const std::pair<index, index>& overlap) {
    const auto [begin, end] = overlap;
    const index rows = own.height - begin;
    std::fill_n(mesh_.begin(), std::size_t{rows} * (end - begin), 0.0);
    multiplier.add_product(rows, end - begin, own.width,
                           {&part.entries[own.offset + begin], own.height},
                           {&part.weights[begin], own.height, true}, mesh_.data(), rows);
    for (index c = begin; c < end; ++c) {
      double* const column = &part.entries[later.start_of(positions_[c])];
      const double* const added = &mesh_[std::size_t{c - begin} * rows];
      for (index k = c + 1; k < own.height; ++k) column[positions_[k]] += added[k - begin];
    }
  }

  const block_pattern& pattern_;
  const adjacency& rows_;
  const values& leaks_;
  const values& shifts_;
  double direction_;
  values mesh_;
  std::vector<layer> layers_;
  indices updates_;  // of each block
  indices row_in_block_;
  indices positions_;
  eliminated_columns result_;
};

}  // namespace

eliminated_columns eliminate_stars(const block_pattern& pattern, const adjacency& rows,
                                   const values& leaks, const values& shifts, matrix_side side) {
  return block_eliminator(pattern, rows, leaks, shifts, side).run();
}

}  // namespace hypercircle::detail
