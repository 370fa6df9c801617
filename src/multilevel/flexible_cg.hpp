// Flexible conjugate gradients on the top level, for one load or a block of them.

#ifndef HYPERCIRCLE_SRC_MULTILEVEL_FLEXIBLE_CG_HPP
#define HYPERCIRCLE_SRC_MULTILEVEL_FLEXIBLE_CG_HPP

#include "graph/norms.hpp"
#include "multilevel/inner_solver.hpp"
#include "multilevel/k_cycle.hpp"

namespace hypercircle::detail {

/// Estimates a lane's error from its steps. They are orthogonal, so the error's energy is that of
/// all steps to come, and these are taken to shrink as the last ones did.
class convergence_monitor {
 public:
  /// `known` is the energy of the part of the solution that elimination found.
  explicit convergence_monitor(double known = 0) : total_(known) {}

  void record(double energy) {
    const double ratio = steps_ == 0   ? 0.2
                         : steps_ == 1 ? energy / last_
                                       : std::sqrt(energy / before_last_);
    const double rate = std::min(ratio, 0.9);
    before_last_ = std::exchange(last_, energy);
    total_ += energy;
    estimate_ = energy > 0 ? std::sqrt(energy * rate / (1 - rate) / total_) : 0;
    ++steps_;
    if (estimate_ < best_ / 2) {
      best_ = estimate_;
      best_at_ = steps_;
    }
  }
  double estimate() const { return estimate_; }
  bool stalled() const { return steps_ > best_at_ + 20; }

 private:
  double total_;
  double last_ = 0;
  double before_last_ = 0;
  double estimate_ = 1;
  double best_ = infinity;
  std::size_t steps_ = 0;
  std::size_t best_at_ = 0;
};

struct load_scale {
  double unit;    ///< brings the largest entry near 1
  double energy;  ///< that elimination found, for the load times `unit`
};

template <class Real, std::size_t Count>
class flexible_cg : public inner_solver::workspace {
 public:
  using kernels = level_kernels<Real, Count>;
  using block = typename kernels::block;
  using total = typename kernels::total;

  flexible_cg(const level_stack<Real>& stack, int threads)
      : stack_(stack),
        threads_(threads),
        on_(stack.levels[0], threads),
        cycle_(stack, threads),
        residual_(on_.make_vector()),
        smoothed_(on_.make_vector()),
        direction_(on_.make_vector()),
        image_(on_.make_vector()),
        solution_(std::size_t{stack.levels[0].slices()} * slice_rows) {}

  bool serves(const level_stack<Real>& stack) const { return &stack == &stack_; }

  /// Solves in place. Row r stands for vertex[r].
  void run(std::vector<correction>& batch, const indices& vertex,
           const std::vector<load_scale>& known, const iteration_watcher& watch) {
    std::array<double*, Count> data{};
    std::array<convergence_monitor, Count> monitors;
    total unit{};
    for (std::size_t k = 0; k < Count; ++k)
      data[k] = batch[std::min(k, batch.size() - 1)].vector->data();
    for (std::size_t k = 0; k < batch.size(); ++k) {
      unit.at[k] = known[k].unit;
      const double energy = known[k].energy / stack_.scale;
      monitors[k] = convergence_monitor(energy < infinity ? energy : 0);
    }
    each_row([b = block::numbers(residual_.data()), x = solution_.data(), v = vertex.data(), data,
              unit](std::size_t r) {
      for (std::size_t k = 0; k < Count; ++k)
        b[r * Count + k] = v[r] == none ? 0 : static_cast<Real>(unit.at[k] * data[k][v[r]]);
      x[r] = total{};
    });

    total running = total::each([&](std::size_t k) { return k < batch.size() ? 1 : 0; });
    if (stack_.is_linear) take_one_cycle();
    for (bool is_first = true, go_on = !stack_.is_linear; go_on; is_first = false) {
      const total energy = step(is_first, running);
      double worst = 0;
      go_on = false;
      for (std::size_t k = 0; k < batch.size(); ++k) {
        if (running.at[k] == 0) continue;
        monitors[k].record(energy.at[k]);
        worst = std::max(worst, monitors[k].estimate());
        batch[k].reached = monitors[k].estimate() <= batch[k].reduction;
        if (++batch[k].iterations >= batch[k].most_iterations || batch[k].reached ||
            monitors[k].stalled())
          running.at[k] = 0;
        go_on = go_on || running.at[k] != 0;
      }
      if (watch && !watch(worst)) break;
    }

    const total back = total::each([&](std::size_t k) { return stack_.scale / unit.at[k]; });
    each_row(
        [x = solution_.data(), v = vertex.data(), data, back, count = batch.size()](std::size_t r) {
          for (std::size_t k = 0; v[r] != none && k < std::min(count, Count); ++k)
            data[k][v[r]] = back.at[k] * x[r].at[k];
        });
  }

 private:
  template <class Body>
  void each_row(const Body& body) const {
    on_.each_slice([body](std::size_t s) {
      for (std::size_t r = s * slice_rows; r < (s + 1) * slice_rows; ++r) body(r);
    });
  }

  void take_one_cycle() {
    cycle_.apply(0, residual_.data(), smoothed_.data());
    each_row([z = block::numbers(smoothed_.data()), x = solution_.data()](std::size_t r) {
      x[r] = total::each([&](std::size_t k) { return z[r * Count + k]; });
    });
  }

  // Returns the energy of the step. The solution is summed in double precision, so that it is
  // exactly the sum of the directions whose images left the residual.
  total step(bool is_first, const total& running) {
    block* r = residual_.data();
    block* p = direction_.data();
    block* q = image_.data();
    block* z = is_first ? p : smoothed_.data();
    cycle_.apply(0, r, z);
    if (!is_first) {
      on_.each_slice([p, z, overlap = block::per_load(step_ratio(on_.dot(z, q), curvature_))](
                         std::size_t i) { p[i] = z[i] - overlap * p[i]; });
    }
    const auto products = on_.multiply(p, r, q);
    curvature_ = products.with_image;
    const total length =
        total::from(lanes<Real, Count>::from(running * step_ratio(products.with_load, curvature_)));
    on_.each_slice(
        [r, p, q, x = solution_.data(), length, step = block::per_load(length)](std::size_t s) {
          const Real* const direction = block::numbers(p + s);
          for (std::size_t e = 0; e < slice_rows * Count; ++e)
            x[s * slice_rows + e / Count].at[e % Count] += length.at[e % Count] * direction[e];
          r[s] = r[s] - step * q[s];
        });
    return length * products.with_load;
  }

  const level_stack<Real>& stack_;
  int threads_;
  kernels on_;
  k_cycle<Real, Count> cycle_;
  array<block> residual_;
  array<block> smoothed_;
  array<block> direction_;
  array<block> image_;
  array<total> solution_;
  total curvature_{};
};

}  // namespace hypercircle::detail

#endif
