#include "reduce/weights/star_blocks.hpp"

#include "linear/dense.hpp"

namespace hypercircle::detail {
namespace {

constexpr index largest_block = 32;

// Keeps the samples' noise from making some direction look far flatter than it is.
constexpr double block_damping = 1e-4;

// Adds the Gram matrix of these samples' differences, to the lower triangle.
void add_gram(const arc_list& star, const std::vector<const panel*>& samples, dense_matrix& gram) {
  panel differences(star.size());
  run_rows<panel_row>([&] {
    for (const panel* y : samples) {
      for (index p = 0; p < count_of(star); ++p) {
        differences[p] = star[p].weight * ((*y)[star[p].from] - (*y)[star[p].to]);
        for (index q = 0; q <= p; ++q) gram(p, q) += (differences[p] * differences[q]).sum();
      }
    }
  });
}

// The weights of the star are the roots of the units.
dense_matrix inverse_factor(const arc_list& star, const std::vector<const panel*>& random,
                            const std::vector<const panel*>& others) {
  const index size = count_of(star);
  dense_matrix of_random = dense_matrix::Zero(size, size);
  add_gram(star, random, of_random);
  dense_matrix block = of_random;
  add_gram(star, others, block);
  block = block.cwiseProduct(of_random) / static_cast<double>(random.size() * panel_lanes);
  block.diagonal().array() += block_damping;
  const Eigen::LLT<dense_matrix> factor(block);
  dense_matrix inverse = factor.matrixL().solve(dense_matrix::Identity(size, size));
  if (factor.info() != Eigen::Success || !inverse.allFinite()) inverse.setIdentity();
  return inverse;
}

}  // namespace

star_blocks::star_blocks(const arc_list& edges, const values& unit,
                         const std::vector<const panel*>& random,
                         const std::vector<const panel*>& others) {
  const index nodes = count_of(*random[0]);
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
      const dense_matrix inverse = inverse_factor(star, random, others);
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
