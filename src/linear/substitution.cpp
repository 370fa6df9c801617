#include "linear/substitution.hpp"

#include "arithmetic/wide.hpp"

namespace hypercircle::detail {
struct group_view {
  std::size_t first;  // column
  const index* rows;
  std::size_t count;
  const double* entries;

  // The triangle between the group's own columns comes first, and then the other rows one by one.
  double within(std::size_t row, std::size_t column) const {
    return entries[row * (row - 1) / 2 + column];
  }
  const double* row(std::size_t a, std::size_t width) const {
    return entries + width * (width - 1) / 2 + a * width;
  }
};

namespace {

constexpr index widest_group = 4;
constexpr std::size_t entries_ahead = 512;

// Below so many entries, to look for zeros takes longer than to multiply by them.
constexpr std::size_t least_to_skip = 8;

// Two registers of a row at a time, so that those of a whole group fit in the processor.
template <class Row>
struct register_pair {
  using piece = typename Row::piece;
  static constexpr std::size_t in_a_row = sizeof(Row) / sizeof(piece) / 2;
  piece low;
  piece high;

  static register_pair at(const Row& row, std::size_t k) {
    return {row.part[2 * k], row.part[2 * k + 1]};
  }
  void store(Row& row, std::size_t k) const {
    row.part[2 * k] = low;
    row.part[2 * k + 1] = high;
  }
  register_pair times(double factor) const { return {factor * low, factor * high}; }
  void subtract(double factor, const register_pair& other) {
    low -= factor * other.low;
    high -= factor * other.high;
  }
};

template <>
struct register_pair<double> {
  static constexpr std::size_t in_a_row = 1;
  double value;

  static register_pair at(double row, std::size_t /*k*/) { return {row}; }
  void store(double& row, std::size_t /*k*/) const { row = value; }
  register_pair times(double factor) const { return {factor * value}; }
  void subtract(double factor, const register_pair& other) { value -= factor * other.value; }
};

constexpr std::size_t entries_of(std::size_t width, std::size_t count) {
  return width * count + width * (width - 1) / 2;
}

// A load on a few vertices never reaches most columns.
template <std::size_t Width, class Row>
bool are_zero(const Row* x) {
  Row size = magnitude(x[0]);
  for (std::size_t c = 1; c < Width; ++c) size += magnitude(x[c]);
  return is_zero(size);
}

template <std::size_t Width, class Row>
void forward_step(const group_view& g, Row* x) {
  using pair = register_pair<Row>;
  if (Width * g.count >= least_to_skip && are_zero<Width>(x + g.first)) return;
  for (std::size_t k = 0; k < pair::in_a_row; ++k) {
    std::array<pair, Width> own;
    for (std::size_t c = 0; c < Width; ++c) {
      own[c] = pair::at(x[g.first + c], k);
      for (std::size_t d = 0; d < c; ++d) own[c].subtract(g.within(c, d), own[d]);
      if (c > 0) own[c].store(x[g.first + c], k);
    }
    for (std::size_t a = 0; a < g.count; ++a) {
      __builtin_prefetch(g.row(a, Width) + entries_ahead);
      pair there = pair::at(x[g.rows[a]], k);
      for (std::size_t c = 0; c < Width; ++c) there.subtract(g.row(a, Width)[c], own[c]);
      there.store(x[g.rows[a]], k);
    }
  }
}

// The rows go from the last, so that those which were just written are needed late.
template <std::size_t Width, class Row>
void backward_step(const group_view& g, const double* inverse_pivots, Row* x) {
  using pair = register_pair<Row>;
  for (std::size_t k = 0; k < pair::in_a_row; ++k) {
    std::array<pair, Width> own;
    for (std::size_t c = 0; c < Width; ++c)
      own[c] = pair::at(x[g.first + c], k).times(inverse_pivots[g.first + c]);
    for (std::size_t a = g.count; a-- > 0;) {
      __builtin_prefetch(g.row(a, Width) - entries_ahead);
      const pair there = pair::at(x[g.rows[a]], k);
      for (std::size_t c = 0; c < Width; ++c) own[c].subtract(g.row(a, Width)[c], there);
    }
    for (std::size_t c = Width; c-- > 0;) {
      own[c].store(x[g.first + c], k);
      for (std::size_t d = 0; d < c; ++d) own[d].subtract(g.within(c, d), own[c]);
    }
  }
}

// From column after column to the order of group_view.
void interleave(double* entries, std::size_t width, std::size_t count, values& spare) {
  spare.assign(entries, entries + entries_of(width, count));
  const double* next = spare.data();
  for (std::size_t c = 0; c < width; ++c) {
    for (std::size_t row = c + 1; row < width; ++row) entries[row * (row - 1) / 2 + c] = *next++;
    for (std::size_t a = 0; a < count; ++a) entries[entries_of(width, a) + c] = *next++;
  }
}

template <class Step>
void with_width(index width, const Step& step) {
  if (width == 1) return step(std::integral_constant<std::size_t, 1>{});
  if (width == 2) return step(std::integral_constant<std::size_t, 2>{});
  if (width == 3) return step(std::integral_constant<std::size_t, 3>{});
  step(std::integral_constant<std::size_t, widest_group>{});
}

}  // namespace

substitution::substitution(sparse_factor factor)
    : order_(std::move(factor.order)),
      inverse_pivots_(std::move(factor.pivots)),
      entries_(std::move(factor.columns.weights)) {
  for (double& pivot : inverse_pivots_) pivot = 1 / pivot;
  const adjacency& columns = factor.columns;
  groups_.reserve(columns.size());
  index width = 0;
  values spare;
  for (index j = 0; j < columns.size(); ++j) {
    const index* const own = columns.targets.data() + columns.offsets[j];
    const index* const next = own + columns.degree(j);
    if (++width < widest_group && j + 1 < columns.size() &&
        columns.degree(j) == columns.degree(j + 1) + 1 && *own == j + 1 &&
        std::equal(own + 1, next, next))
      continue;
    if (width > 1)
      interleave(&entries_[columns.offsets[j + 1 - width]], width, columns.degree(j), spare);
    groups_.push_back({std::exchange(width, 0), columns.degree(j)});
    rows_.insert(rows_.end(), own, next);
  }
}

template <class Row>
void substitution::pass_forward(Row* x) const {
  group_view g{0, rows_.data(), 0, entries_.data()};
  for (const column_group& group : groups_) {
    g.count = group.count;
    with_width(group.width, [&](auto width) { forward_step<width()>(g, x); });
    g.first += group.width;
    g.rows += g.count;
    g.entries += entries_of(group.width, g.count);
  }
}

template <class Row>
void substitution::pass_backward(Row* x) const {
  group_view g{order_.size(), rows_.data() + rows_.size(), 0, entries_.data() + entries_.size()};
  for (auto group = groups_.rbegin(); group != groups_.rend(); ++group) {
    g.count = group->count;
    g.first -= group->width;
    g.rows -= g.count;
    g.entries -= entries_of(group->width, g.count);
    with_width(group->width,
               [&](auto width) { backward_step<width()>(g, inverse_pivots_.data(), x); });
  }
}

template <class Row>
void substitution::solve_in_order(Row* x) const {
  interruptible::check();
  run_rows<Row>([&] {
    pass_forward(x);
    pass_backward(x);
  });
}

template void substitution::solve_in_order(double*) const;
template void substitution::solve_in_order(lane_row<4>*) const;
template void substitution::solve_in_order(lane_row<8>*) const;

void substitution::solve(panel& x, panel& spare) const {
  spare.resize(x.size());
  for (std::size_t k = 0; k < x.size(); ++k) spare[k] = x[order_[k]];
  solve_in_order(spare.data());
  for (std::size_t k = 0; k < x.size(); ++k) x[order_[k]] = spare[k];
}

}  // namespace hypercircle::detail
