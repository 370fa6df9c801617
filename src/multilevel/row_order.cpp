#include "multilevel/row_order.hpp"

#include <numeric>

#include "runtime/parallel.hpp"

namespace hypercircle::detail {
namespace {

constexpr index last_colour = 62;
constexpr std::uint8_t uncoloured = 63;
constexpr index length_classes = 32;

// Each vertex takes the first colour that no earlier neighbour has.
array<std::uint8_t> greedy_colours(const adjacency& rows) {
  array<std::uint8_t> colour(rows.size(), uncoloured);
  for (index i = 0; i < rows.size(); ++i) {
    std::uint64_t used = 0;
    rows.neighbours(i, [&](index j, double /*weight*/) { used |= std::uint64_t{1} << colour[j]; });
    colour[i] = static_cast<std::uint8_t>(__builtin_ctzll(~used | std::uint64_t{1} << last_colour));
  }
  return colour;
}

// Exact below 16, and then two classes for each doubling.
index length_class(index length) {
  if (length < 16) return length;
  const auto top_bit = static_cast<index>(31 - __builtin_clz(length));
  return std::min(8 + 2 * top_bit + (length >> (top_bit - 1) & 1), length_classes - 1);
}

}  // namespace

row_order::row_order(const adjacency& rows) : row(rows.size()) {
  const array<std::uint8_t> colour = greedy_colours(rows);
  std::array<index, last_colour + 1> count{};
  for (const std::uint8_t c : colour) ++count[c];
  last_is_mixed = count.back() > 0;
  std::array<index, last_colour + 1> next{};
  colours.push_back(0);
  for (index c = 0; c <= last_colour && count[c] > 0; ++c) {
    next[c] = colours.back() * slice_rows;
    colours.push_back(colours.back() + (count[c] + slice_rows - 1) / slice_rows);
  }

  // A row's shape is its numbers of earlier and later neighbours.
  vertex.assign(std::size_t{colours.back()} * slice_rows, none);
  array<std::uint16_t> shape(vertex.size());
  for (index i = 0; i < rows.size(); ++i) {
    index earlier = 0;
    if (const std::uint8_t own = colour[i]; own > 0)
      rows.neighbours(i, [&](index j, double /*weight*/) { earlier += colour[j] < own ? 1U : 0U; });
    const index place = next[colour[i]]++;
    vertex[place] = i;
    shape[place] = static_cast<std::uint16_t>(length_classes * length_class(earlier) +
                                              length_class(rows.degree(i) - earlier));
  }
  for (std::size_t c = 0; c + 1 < colours.size(); ++c) {
    for_chunks(1, colours[c] * slice_rows, next[c], [&](index begin, index end) {
      std::array<index, length_classes * length_classes + 1> start{begin};
      for (index k = begin; k < end; ++k) ++start[shape[k] + 1U];
      std::partial_sum(start.begin(), start.end(), start.begin());
      std::array<index, chunk_rows> unsorted;
      std::copy(vertex.begin() + begin, vertex.begin() + end, unsorted.begin());
      for (index k = begin; k < end; ++k) {
        const index i = unsorted[k - begin];
        vertex[row[i] = start[shape[k]]++] = i;
      }
    });
  }
}

}  // namespace hypercircle::detail
