#include "multilevel/level.hpp"

#include <boost/iterator/counting_iterator.hpp>
#include <cstring>
#include <map>

#include "graph/scatter.hpp"
#include "runtime/parallel.hpp"

namespace hypercircle::detail {
namespace {

// Takes the neighbours of one slice row by row, and writes them column by column.
template <class Real>
class column_writer {
 public:
  column_writer(sliced_columns<Real>& out, index slices, std::size_t arcs)
      : out_(out), zero_row_(slices * slice_rows) {
    out.starts.reserve(std::size_t{slices} + 1);
    out.starts.push_back({0, 0});
    out.targets.resize(arcs);
    out.weights.resize(arcs);
  }

  /// Room for the k-th neighbour of each row r, at k * slice_rows + r.
  void make_room(index length) {
    if (targets.size() > std::size_t{length} * slice_rows) return;
    targets.resize(std::size_t{2} * (length + 1) * slice_rows, zero_row_);
    weights.resize(targets.size(), 0);
  }

  /// The row's next place may have been written in vain.
  void end_row(std::size_t next_place) {
    targets[next_place] = zero_row_;
    weights[next_place] = 0;
    end_ = std::max(end_, next_place / slice_rows * slice_rows);
  }

  void end_slice() {
    auto next = out_.starts.back();
    if (next.weight() + end_ > out_.weights.size()) {
      out_.weights.resize(2 * (next.weight() + end_));
      out_.targets.resize(out_.weights.size());
    }
    std::size_t others = 0;
    for (std::size_t k = 0; k < end_; k += slice_rows) {
      index gaps = 0;
      for (index r = 0; r < slice_rows; ++r) gaps |= targets[k + r] ^ (targets[k] + r);
      if (gaps == 0) {
        out_.targets[next.target()] = targets[k];
        copy(&weights[k], &out_.weights[next.weight()]);
        ++next.runs;
      } else {
        copy(&targets[k], &targets[others]);
        copy(&weights[k], &weights[others]);
        others += slice_rows;
      }
    }
    for (std::size_t k = 0; k < others; k += slice_rows, ++next.others) {
      copy(&targets[k], &out_.targets[next.target()]);
      copy(&weights[k], &out_.weights[next.weight()]);
    }
    for (; end_ > 0; end_ -= slice_rows) {
      std::fill_n(&targets[end_ - slice_rows], slice_rows, zero_row_);
      std::fill_n(&weights[end_ - slice_rows], slice_rows, Real{0});
    }
    out_.starts.push_back(next);
  }

  void finish() {
    out_.targets.resize(out_.starts.back().target());
    out_.targets.insert(out_.targets.end(), targets_ahead, zero_row_);
    out_.weights.resize(out_.starts.back().weight());
  }

  std::vector<index> targets;
  std::vector<Real> weights;

 private:
  template <class T>
  static void copy(const T* from, T* to) {
    std::array<T, slice_rows> column;
    std::memcpy(column.data(), from, sizeof column);
    std::memcpy(to, column.data(), sizeof column);
  }

  sliced_columns<Real>& out_;
  index zero_row_;
  std::size_t end_ = 0;
};

// An even number of ranges, unless there is too little work to share.
template <class Real>
slice_ranges divide_slices(const level<Real>& m, index begin, index end) {
  const auto work_before = [&](index s) {
    return m.earlier.starts[s].weight() + m.later.starts[s].weight() +
           std::size_t{s} * 3 * slice_rows;
  };
  const std::size_t work = work_before(end) - work_before(begin);
  const std::size_t count = work < 6'000 ? 1 : 2 * (work / 64'000 + 1);
  slice_ranges ranges;
  for (index s = begin, first = begin; s < end; first = s) {
    const std::size_t goal = work_before(begin) + work * (ranges.size() + 1) / count;
    s = *std::partition_point(boost::counting_iterator<index>(s + 1),
                              boost::counting_iterator<index>(end),
                              [&](index k) { return work_before(k) < goal; });
    ranges.push_back({first, s});
  }
  return ranges;
}

slice_ranges interleave(const std::vector<slice_ranges>& colours) {
  std::multimap<double, slice_range> by_position;
  for (const slice_ranges& colour : colours) {
    for (std::size_t k = 0; k < colour.size(); ++k)
      by_position.emplace((static_cast<double>(k) + 0.5) / static_cast<double>(colour.size()),
                          colour[k]);
  }
  slice_ranges ranges;
  for (const auto& entry : by_position) ranges.push_back(entry.second);
  return ranges;
}

template <class Real>
void pack_slices(level<Real>& m, const grounded_rows& system, const row_order& order,
                 double scale) {
  const adjacency& rows = *system.rows;
  const index size = count_of(order.vertex);
  column_writer<Real> earlier(m.earlier, m.slices(), rows.targets.size());
  column_writer<Real> later(m.later, m.slices(), rows.targets.size());
  const index* const row_of = order.row.data();
  for (index first = 0; first < size; first += slice_rows) {
    for (index r = first; r < first + slice_rows; ++r) {
      const index i = order.vertex[r];
      m.inverse[r] = m.leak[r] = 0;
      if (i == none) continue;
      if (r + 24 < size) {
        rows.prefetch(order.vertex[r + 24], order.vertex[r + 12]);
        if (m.prefetches) prefetch_neighbours(rows, order.vertex[r + 6], row_of);
      }
      earlier.make_room(rows.degree(i));
      later.make_room(rows.degree(i));
      std::size_t before = r - first;
      std::size_t after = before;
      double diagonal = system.leak[i];
      // Each neighbour is written on both sides and kept on one, so that no branch waits for it.
      rows.neighbours(i, [&](index j, double weight) {
        const index target = row_of[j];
        earlier.targets[before] = later.targets[after] = target;
        earlier.weights[before] = later.weights[after] = static_cast<Real>(weight * scale);
        const index step = (target < first ? 1U : 0U) * slice_rows;
        before += step;
        after += slice_rows - step;
        diagonal += weight;
      });
      earlier.end_row(before);
      later.end_row(after);
      m.inverse[r] = diagonal > 0 ? static_cast<Real>(1 / (diagonal * scale)) : 0;
      m.leak[r] = static_cast<Real>(system.leak[i] * scale);
    }
    earlier.end_slice();
    later.end_slice();
  }
  earlier.finish();
  later.finish();
}

}  // namespace

index active_slices(const row_order& order) {
  return order.colours[order.colours.size() - (order.last_is_mixed || order.row.empty() ? 1 : 2)];
}

template <class Real>
void level<Real>::pack(const grounded_rows& system, const row_order& order, double scale) {
  inverse.resize(order.vertex.size());
  leak.resize(order.vertex.size());
  last_is_mixed = order.last_is_mixed;
  active = active_slices(order);
  prefetches = misses_cache(*system.rows);
  run_chunk([&](index /*begin*/, index /*end*/) { pack_slices(*this, system, order, scale); }, 0,
            0);
  for (std::size_t c = 0; c + 1 < order.colours.size(); ++c)
    colours.push_back(divide_slices(*this, order.colours[c], order.colours[c + 1]));
  ranges = interleave(colours);
}

level_link::level_link(const row_order& order, const partition& aggregates,
                       const row_order& coarse_order)
    : parent(std::size_t{active_slices(order)} * slice_rows), starts(1, 0) {
  const index no_parent = count_of(coarse_order.vertex);
  indices place(std::size_t{no_parent} + 1, 0);
  for (index r = 0; r < count_of(parent); ++r) {
    const index a = order.vertex[r] == none ? aggregates.count : aggregates.of[order.vertex[r]];
    parent[r] = a == aggregates.count ? no_parent : coarse_order.row[a];
    ++place[parent[r]];
  }
  starts.reserve(no_parent / slice_rows + 1);
  for (index* first = place.data(); first != &place[no_parent]; first += slice_rows) {
    const index start = starts.back();
    starts.push_back(start + *std::max_element(first, first + slice_rows));
    std::fill_n(first, slice_rows, start);
  }
  children.assign(std::size_t{starts.back()} * slice_rows, count_of(order.vertex));
  for (index r = 0; r < count_of(parent); ++r) {
    const index a = parent[r];
    if (a != no_parent) children[std::size_t{place[a]++} * slice_rows + a % slice_rows] = r;
  }
}

template struct level<float>;
template struct level<double>;

}  // namespace hypercircle::detail
