#include "reduce/weights/star_blocks.hpp"

#include "runtime/interruption.hpp"

namespace hypercircle::detail {
namespace {

constexpr index largest_block = 32;

// Keeps noise and rounding from making some direction look far flatter than it is.
constexpr double block_damping = 1e-4;

dense_matrix inverse_factor(dense_matrix block) {
  const Eigen::Index size = block.rows();
  block.diagonal().array() += block_damping;
  const Eigen::LLT<dense_matrix> factor(block);
  dense_matrix inverse = factor.matrixL().solve(dense_matrix::Identity(size, size));
  if (factor.info() != Eigen::Success || !inverse.allFinite()) inverse.setIdentity();
  return inverse;
}

}  // namespace

star_blocks::star_blocks(index nodes, const arc_list& edges, const values& unit,
                         const block_source& block_of) {
  partition ends{indices(2 * edges.size()), nodes};
  for (std::size_t e = 0; e < edges.size(); ++e) {
    ends.of[2 * e] = unit[e] > 0 ? edges[e].from : nodes;
    ends.of[2 * e + 1] = unit[e] > 0 ? edges[e].to : nodes;
  }
  const member_lists at(ends);
  arc_list star;
  for (index a = 0; a < nodes; ++a) {
    interruptible::check();
    for (index first = at.offsets[a]; first < at.offsets[a + 1]; first += largest_block) {
      star.clear();
      for (index k = first; k < std::min(first + largest_block, at.offsets[a + 1]); ++k) {
        const index e = edges_.emplace_back(at.vertices[k] / 2);
        star.push_back({edges[e].from, edges[e].to, std::sqrt(unit[e])});
      }
      ends_.push_back(count_of(edges_));
      const dense_matrix inverse = inverse_factor(block_of(star));
      for (index p = 0; p < count_of(star); ++p) {
        for (index q = 0; q <= p; ++q) factors_.push_back(static_cast<float>(inverse(p, q)));
      }
    }
  }
}

values star_blocks::solve(const values& residual) const {
  values result(residual.size(), 0.0);
  values local(largest_block);
  values solved(largest_block);
  const float* row = factors_.data();
  for (index block = 0, first = 0; block < count_of(ends_); first = ends_[block++]) {
    const index size = ends_[block] - first;
    for (index p = 0; p < size; row += ++p) {
      local[p] = residual[edges_[first + p]];
      solved[p] = 0;
      double half = 0;
      for (index q = 0; q <= p; ++q) half += row[q] * local[q];
      for (index q = 0; q <= p; ++q) solved[q] += row[q] * half;
    }
    for (index p = 0; p < size; ++p) result[edges_[first + p]] += solved[p];
  }
  return result;
}

}  // namespace hypercircle::detail
