#include <hypercircle/graph/laplacian_matrix.hpp>

#include "graph/sums.hpp"

namespace hypercircle::detail {

diagonal_excess find_leaks(const graph_data& graph, const values& diagonal,
                           const std::function<double(double)>& uncertainty,
                           const vertex_namer& name) {
  const default_rounding guard;
  diagonal_excess found;
  for (index i = 0; i < graph.size(); ++i) {
    if (!std::isfinite(diagonal[i]))
      throw input_error("the diagonal entry of row " + name(i) + " is " + to_text(diagonal[i]));
    ball rest{diagonal[i], 0, 0};
    double size = 0;
    graph.neighbours(i, [&](index /*j*/, double weight) {
      rest.add({-weight, 0, 0});
      size += std::abs(weight);
    });
    const double excess = rest.centre();
    if (excess == 0) continue;
    size = graph.may_be_negative ? std::max(size, std::abs(diagonal[i])) : diagonal[i];
    double slack = (graph.degree(i) + 1) * DBL_EPSILON * size;
    if (uncertainty && graph.degree(i) > 0 && std::abs(excess) > slack) {
      slack += uncertainty(std::abs(diagonal[i]));
      graph.neighbours(i,
                       [&](index /*j*/, double weight) { slack += uncertainty(std::abs(weight)); });
    }
    if (excess > slack || (graph.may_be_negative && excess < -slack)) {
      found.leaks.emplace_back(i, excess);
    } else if (excess >= -slack) {
      ++found.rounded_rows;
      found.largest_change = std::max(found.largest_change, std::abs(excess) / size);
    } else {
      throw input_error("row " + name(i) + " is not diagonally dominant: its diagonal entry is " +
                        to_text(diagonal[i]) + ", but its other entries sum to " +
                        to_text(excess - diagonal[i], 10));
    }
  }
  return found;
}

grounded_graph graph_of_laplacian(std::size_t size, array<arc> entries) {
  const default_rounding guard;
  values diagonal(size, 0.0);
  for (arc& entry : entries) {
    if (entry.from == entry.to) {
      diagonal[entry.from] += std::exchange(entry.weight, 0);
    } else if (entry.weight > 0) {
      throw input_error("the entry in row " + name_by_number(entry.from) + ", column " +
                        name_by_number(entry.to) +
                        " is positive, which no Laplacian has off its diagonal");
    }
    entry.weight = -entry.weight;
  }
  grounded_graph result{assemble(rows_of(size, std::move(entries))), {}};
  const vertex_values leaks = find_leaks(data_of(result.graph), diagonal, {}, name_by_number).leaks;
  result.conditions.leaks.assign(leaks.begin(), leaks.end());
  return result;
}

}  // namespace hypercircle::detail
