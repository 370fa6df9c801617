#include <hypercircle/detail/graph/storage.hpp>

#include <algorithm>
#include <numeric>

namespace hypercircle::detail {

member_lists::member_lists(const partition& parts)
    : offsets(std::size_t{parts.count} + 2, 0), vertices(parts.of.size()) {
  for (const index part : parts.of) ++offsets[part];
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  for (index i = count_of(parts.of); i-- > 0;) vertices[--offsets[parts.of[i]]] = i;
}

partition compress_labels(const std::vector<std::size_t>& labels) {
  std::vector<std::size_t> used = labels;
  used.erase(std::unique(used.begin(), used.end()), used.end());
  std::sort(used.begin(), used.end());
  used.erase(std::unique(used.begin(), used.end()), used.end());
  partition parts{indices(labels.size()), count_of(used)};
  for (std::size_t i = 0; i < labels.size(); ++i) {
    parts.of[i] =
        static_cast<index>(std::lower_bound(used.begin(), used.end(), labels[i]) - used.begin());
  }
  return parts;
}

partition by_first_members(partition parts) {
  indices number(parts.count, none);
  parts.count = 0;
  for (index& part : parts.of) {
    if (number[part] == none) number[part] = parts.count++;
    part = number[part];
  }
  return parts;
}

partition singletons(index size) {
  partition parts{indices(size), size};
  std::iota(parts.of.begin(), parts.of.end(), index{0});
  return parts;
}

}  // namespace hypercircle::detail
