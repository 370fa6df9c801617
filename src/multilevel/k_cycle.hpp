// The preconditioner: Notay and Vassilevski's K-cycle. A coarse problem gets two steps of flexible
// conjugate gradients, each preconditioned by a cycle on its own level. A linear cycle takes two
// steps of fixed lengths instead, as in the AMLI of Axelsson and Vassilevski.

#ifndef HYPERCIRCLE_SRC_MULTILEVEL_K_CYCLE_HPP
#define HYPERCIRCLE_SRC_MULTILEVEL_K_CYCLE_HPP

#include "multilevel/coarsening.hpp"
#include "multilevel/kernels.hpp"
#include "multilevel/levels.hpp"

namespace hypercircle::detail {

/// numerator / denominator in each lane, or zero where that is no usable step.
template <std::size_t Count>
lanes<double, Count> step_ratio(const lanes<double, Count>& numerator,
                                const lanes<double, Count>& denominator) {
  return lanes<double, Count>::each([&](std::size_t k) {
    const double ratio = numerator.at[k] / denominator.at[k];
    return denominator.at[k] > 0 && std::isfinite(ratio) ? ratio : 0;
  });
}

/// Holds the vectors of one solve; the levels are shared.
template <class Real, std::size_t Count>
class k_cycle {
 public:
  using kernels = level_kernels<Real, Count>;
  using block = typename kernels::block;

  k_cycle(const level_stack<Real>& stack, int threads)
      : stack_(stack), threads_(threads), vectors_(stack.levels.size()) {
    for (std::size_t l = 0; l < vectors_.size(); ++l) {
      const kernels on(stack.levels[l], threads);
      vectors_[l].scratch = on.make_vector();
      if (l == 0) continue;
      vectors_[l].load = on.make_vector();
      vectors_[l].first = on.make_vector();
      if (!stack.visit_twice[l]) continue;
      vectors_[l].second = on.make_vector();
      vectors_[l].image = on.make_vector();
    }
  }

  /// x approximates A^-1 b on level l.
  void apply(std::size_t l, const block* b, block* x) {
    const bool is_last = l + 1 == vectors_.size();
    if (is_last && stack_.bottom) return solve_bottom(b, x);
    const kernels on(stack_.levels[l], threads_);
    on.relax_forward(b, x);
    if (!is_last) {
      level_vectors& coarse = vectors_[l + 1];
      const level_link& link = *stack_.plan[l].link;
      on.restrict_residual(x, vectors_[l].scratch.data(), link,
                           kernels(stack_.levels[l + 1], threads_), coarse.load.data());
      solve_coarse(l + 1);
      on.add_correction(link, coarse.first.data(), x);
    }
    on.relax_backward(b, x);
  }

 private:
  struct level_vectors {
    array<block> load;
    array<block> first;
    array<block> second;
    array<block> image;
    array<block> scratch;
  };

  // Leaves in `first` the best combination of one or two cycles.
  void solve_coarse(std::size_t l) {
    block* b = vectors_[l].load.data();
    block* first = vectors_[l].first.data();
    apply(l, b, first);
    if (l + 1 == vectors_.size() && stack_.bottom) return;
    const kernels on(stack_.levels[l], threads_);
    if (!stack_.visit_twice[l]) return;

    block* image = vectors_[l].image.data();
    block* second = vectors_[l].second.data();
    const auto one = on.multiply(first, b, image);
    if (stack_.is_linear) return combine_fixed_steps(l);
    const auto length = step_ratio(one.with_load, one.with_image);
    on.each_slice([b, image, step = block::per_load(length)](std::size_t i) {
      b[i] = b[i] - step * image[i];
    });
    apply(l, b, second);
    const auto two = on.multiply(second, b, vectors_[l].scratch.data());
    const auto coupling = on.dot(second, image);
    const auto overlap = step_ratio(coupling, one.with_image);
    const auto second_length = step_ratio(two.with_load, two.with_image - overlap * coupling);
    on.each_slice([first, second, a = block::per_load(length - overlap * second_length),
                   c = block::per_load(second_length)](std::size_t i) {
      first[i] = a * first[i] + c * second[i];
    });
  }

  // Bounds the eigenvalues of B A, for the linear cycle B on level l. Smoothing keeps them below 1,
  // and lighter coarse edges raise them.
  double largest_eigenvalue(std::size_t l) const {
    if (l + 1 == vectors_.size()) return 1;
    const bool is_exact = l + 2 == vectors_.size() && stack_.bottom;
    const bool has_steps = stack_.visit_twice[l + 1] && !is_exact;
    return (1 + most_lengthening) * (has_steps ? 1 : largest_eigenvalue(l + 1));
  }

  // An eigenvalue t of B A becomes 4 t (s - t) / s^2. That is at most 1, and positive since s is
  // above all.
  void combine_fixed_steps(std::size_t l) {
    constexpr double usual_lowest = 0.2;
    level_vectors& own = vectors_[l];
    apply(l, own.image.data(), own.second.data());
    const double s = largest_eigenvalue(l) + usual_lowest;
    const auto constant = [](double x) {
      return block::per_load(lanes<double, Count>::each([x](std::size_t /*k*/) { return x; }));
    };
    kernels(stack_.levels[l], threads_)
        .each_slice([first = own.first.data(), second = own.second.data(), a = constant(4 / s),
                     c = constant(4 / (s * s))](std::size_t i) {
          first[i] = a * first[i] - c * second[i];
        });
  }

  void solve_bottom(const block* b, block* x) {
    const row_order& order = *stack_.plan.back().order;
    const std::size_t size = order.row.size();
    columns_.resize(size * Count);
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t k = 0; k < Count; ++k)
        columns_[k * size + i] = block::numbers(b)[order.row[i] * Count + k] / stack_.scale;
    }
    stack_.bottom->solve(columns_.data(), Count, work_);
    std::fill_n(x, order.colours.back(), block{});
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t k = 0; k < Count; ++k)
        block::numbers(x)[order.row[i] * Count + k] = static_cast<Real>(columns_[k * size + i]);
    }
  }

  const level_stack<Real>& stack_;
  int threads_;
  std::vector<level_vectors> vectors_;
  values columns_;
  cholesky::workspace work_;
};

}  // namespace hypercircle::detail

#endif
