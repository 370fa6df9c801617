// The passes over a level. With A = D - L - U, a cycle is: x = (D - L)^-1 b, which leaves the
// residual U x; a coarse correction; and a backward Gauss-Seidel step.

#ifndef HYPERCIRCLE_SRC_MULTILEVEL_KERNELS_HPP
#define HYPERCIRCLE_SRC_MULTILEVEL_KERNELS_HPP

#include "multilevel/level.hpp"
#include "runtime/parallel.hpp"

namespace hypercircle::detail {

template <class Real, std::size_t Count>
class level_kernels {
 public:
  using block = slab<Real, Count>;
  using total = lanes<double, Count>;

  struct products {
    total with_image;  ///< (x, A x)
    total with_load;   ///< (x, b)
    void operator+=(const products& other) {
      with_image += other.with_image;
      with_load += other.with_load;
    }
  };

  level_kernels(const level<Real>& matrix, int threads)
      : m_(matrix), threads_(matrix.entries() * Count > 20'000 ? threads : 1) {}

  /// Values that are not yet set, and then the zero row.
  array<block> make_vector() const {
    array<block> x(std::size_t{m_.slices()} + 1);
    x.back() = block{};
    return x;
  }

  /// Calls body(s) for every slice.
  template <class Body>
  void each_slice(const Body& body) const {
    slices(threads_, m_.ranges, none, body);
  }

  void relax_forward(const block* b, block* x) const {
    for (std::size_t c = 0; c < m_.colours.size(); ++c) {
      slices(is_mixed(c) ? 1 : threads_, m_.colours[c], none, [m = raw(), b, x](std::size_t s) {
        x[s] = m.inverse_at(s) * m.earlier.add_product(b[s], s, x);
      });
    }
  }

  void restrict_residual(const block* x, block* scratch, const level_link& link,
                         const level_kernels& next, block* coarse) const {
    slices(threads_, m_.ranges, m_.active, [m = raw(), x, scratch](std::size_t s) {
      scratch[s] = m.later.add_product(block{}, s, x);
    });
    next.each_slice([starts = link.starts.data(), children = link.children.data(), scratch,
                     coarse](std::size_t s) {
      block sum{};
      for (std::size_t k = starts[s], end = starts[s + 1]; k < end; ++k)
        sum += block::gather(scratch, children + k * slice_rows);
      coarse[s] = sum;
    });
  }

  void add_correction(const level_link& link, const block* coarse, block* x) const {
    slices(threads_, m_.ranges, m_.active, [parent = link.parent.data(), coarse, x](std::size_t s) {
      x[s] += block::gather(coarse, parent + s * slice_rows);
    });
  }

  void relax_backward(const block* b, block* x) const {
    const auto relax = [m = raw(), b, x](std::size_t s) {
      x[s] = m.inverse_at(s) * m.later.add_product(m.earlier.add_product(b[s], s, x), s, x);
    };
    for (std::size_t c = m_.colours.size(); c-- > 0;) {
      if (is_mixed(c)) {
        const index first = m_.colours[c][0].begin;
        slices(1, {{0, m_.slices() - first}}, none,
               [relax, last = m_.slices() - 1](std::size_t k) { relax(last - k); });
      } else {
        slices(threads_, m_.colours[c], none, relax);
      }
    }
  }

  /// image = A x, from differences: the diagonal would cancel against the row.
  products multiply(const block* x, const block* b, block* image) const {
    return sum_slices([m = raw(), x, b, image](index begin, index end) {
      block with_image{};
      block with_load{};
      for (std::size_t s = begin; s < end; ++s) {
        const block own = x[s];
        const auto drop = [&](const block& there) { return own - there; };
        const block leaked = block::per_row(m.leak + s * slice_rows) * own;
        const block sum = m.later.add_up(m.earlier.add_up(leaked, s, x, drop), s, x, drop);
        image[s] = sum;
        with_image += own * sum;
        with_load += own * b[s];
      }
      return products{with_image.sum_of_rows(), with_load.sum_of_rows()};
    });
  }

  total dot(const block* x, const block* y) const {
    return sum_slices([x, y](index begin, index end) {
      block sum{};
      for (std::size_t s = begin; s < end; ++s) sum += x[s] * y[s];
      return sum.sum_of_rows();
    });
  }

 private:
  static constexpr std::size_t stream_ahead = 512;
  static constexpr std::size_t cached_entries = 500'000;

  struct raw_columns {
    const typename sliced_columns<Real>::start* starts;
    const index* targets;
    const Real* weights;
    bool prefetches;
    bool is_large;

    // Adds each weight times term(x at its neighbour).
    template <class Term>
    block add_up(const block& start, std::size_t s, const block* x, const Term& term) const {
      block sum = start;
      const index* target = targets + starts[s].target();
      const Real* weight = weights + starts[s].weight();
      if (is_large) {  // A pass reads more streams than the processor follows by itself.
        for (const std::size_t ahead : {0U, 16U}) {
          __builtin_prefetch(weight + stream_ahead + ahead);
          __builtin_prefetch(target + stream_ahead + ahead);
        }
      }
      for (index k = starts[s].runs; k < starts[s + 1].runs; ++k, ++target, weight += slice_rows)
        sum += block::per_row(weight) * term(block::run(x, *target));
      for (index k = starts[s].others; k < starts[s + 1].others;
           ++k, target += slice_rows, weight += slice_rows) {
        if (prefetches) block::prefetch(x, target + targets_ahead - slice_rows);
        sum += block::per_row(weight) * term(block::gather(x, target));
      }
      return sum;
    }
    block add_product(const block& start, std::size_t s, const block* x) const {
      return add_up(start, s, x, [](const block& there) { return there; });
    }
  };
  struct raw_level {
    raw_columns earlier;
    raw_columns later;
    const Real* inverse;
    const Real* leak;
    block inverse_at(std::size_t s) const { return block::per_row(inverse + s * slice_rows); }
  };
  raw_level raw() const {
    const auto view = [&](const sliced_columns<Real>& c) {
      return raw_columns{c.starts.data(), c.targets.data(), c.weights.data(), m_.prefetches,
                         m_.entries() > cached_entries};
    };
    return {view(m_.earlier), view(m_.later), m_.inverse.data(), m_.leak.data()};
  }

  bool is_mixed(std::size_t colour) const {
    return m_.last_is_mixed && colour + 1 == m_.colours.size();
  }

  // Calls body(s) for the slices below `limit`, which lies between two colours.
  template <class Body>
  static void slices(int threads, const slice_ranges& ranges, index limit, const Body& body) {
    const auto loop = [&body](index first, index last) {
      const Body local = body;  // A copy's captures stay in registers.
      for (std::size_t s = first; s < last; ++s) local(s);
    };
    for_tasks(threads, ranges.size(), [&](std::size_t k) {
      if (ranges[k].begin < limit) run_chunk(loop, ranges[k].begin, ranges[k].end);
    });
  }

  template <class Body>
  auto sum_slices(const Body& body) const {
    return sum_tasks(threads_, m_.ranges.size(), [&](std::size_t k) {
      return run_chunk(body, m_.ranges[k].begin, m_.ranges[k].end);
    });
  }

  const level<Real>& m_;
  int threads_;
};

}  // namespace hypercircle::detail

#endif
