#include "bounds/basis.hpp"

namespace hypercircle::detail {
namespace {

// The resistance that nine branches in ten stay below, to a power of two.
double upper_decile(const forest& tree) {
  std::vector<std::size_t> by_exponent(2048, 0);
  for (const branch& b : tree) ++by_exponent[b.weight > 0 ? bits_of(b.weight) >> 52 : 2047];
  std::size_t exponent = 0;
  for (std::size_t weaker = by_exponent[0]; 10 * weaker < tree.size();)
    weaker += by_exponent[++exponent];
  return std::ldexp(1.0, 1023 - static_cast<int>(exponent));
}

}  // namespace

values path_resistances(const forest& tree, double cut) {
  values path(tree.size());
  for (const branch& b : tree) {
    const double own = b.weight == 0 ? 0 : 1 / b.weight;
    path[b.vertex] =
        own > cut ? 0 : (own + (b.parent == none ? 0 : path[b.parent])) * (1 + 4 * DBL_EPSILON);
  }
  return path;
}

// The drop along a path is at most the root of its resistance times the norm. On a floating
// component the root's own value is minus the mean of those drops.
certificate_basis::certificate_basis(const network& net, forest spanning)
    : tree(std::move(spanning)) {
  const values path = path_resistances(tree);
  const partition& components = net.components();
  values longest(components.count, 0.0);
  values total(components.count, 0.0);
  for (index begin = 0, end = 0; begin < net.size(); begin = end) {
    const index c = components.of[begin];
    double most = longest[c];
    double sum = total[c];
    for (; end < net.size() && components.of[end] == c; ++end) {
      most = std::max(most, path[end]);
      sum += path[end];
    }
    longest[c] = most;
    total[c] = sum;
  }
  for (index c = 0; c < components.count; ++c) {
    const double mean =
        net.floats(c) && total[c] > 0 ? total[c] / net.component_size(c) + DBL_TRUE_MIN : 0;
    sqrt_resistance =
        std::max(sqrt_resistance, (std::sqrt(longest[c]) + std::sqrt(mean)) * (1 + 1e-6));
  }
  usual_resistance = upper_decile(tree);
  usual_sqrt_resistance = std::min(sqrt_resistance, 8 * std::sqrt(net.size() * usual_resistance));
}

}  // namespace hypercircle::detail
