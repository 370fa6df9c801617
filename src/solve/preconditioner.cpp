// The cycle works on the free vertices, and on loads that are balanced where they must be. The rest
// of a residual, which is its means and its fixed entries, is only scaled.

#include <hypercircle/solve/preconditioner.hpp>
#include <mutex>

#include "solve/parts.hpp"

namespace hypercircle {

struct preconditioner::state {
  explicit state(const detail::engine& prepared)
      : owner(prepared), cycle(prepared.inner().linear_inner_solver()) {
    const detail::network& net = owner.net();
    const detail::numbered_boundary stated = net.stated_conditions();
    sign = stated.is_negated ? -1 : 1;
    detail::values largest(net.components().count, 0.0);
    for (detail::index i = 0; i < net.size(); ++i) {
      double& own = largest[net.components().of[i]];
      own = std::max(own, net.absolute_diagonal(i));
    }
    for (detail::index i = 0; i < net.size(); ++i) {
      const double entry =
          net.is_fixed(i) ? net.absolute_diagonal(i) : largest[net.components().of[i]];
      inverse_diagonal.push_back(sign / (entry > 0 ? entry : 1));
    }
    for (const auto& [i, entry] : stated.dirichlet_rows) inverse_diagonal[i] = 1 / entry;
  }

  // One is kept between calls. A call that finds it taken makes its own.
  std::unique_ptr<detail::inner_solver::workspace> exchange_workspace(
      std::unique_ptr<detail::inner_solver::workspace> other) {
    const std::lock_guard<std::mutex> lock(mutex);
    return std::exchange(spare, std::move(other));
  }

  detail::engine owner;
  const detail::inner_solver& cycle;
  double sign = 1;
  detail::values inverse_diagonal;
  std::mutex mutex;
  std::unique_ptr<detail::inner_solver::workspace> spare;
};

preconditioner::preconditioner(const detail::engine& prepared) {
  const detail::default_rounding guard;
  if (prepared.net().has_shorts())
    throw input_error("a graph with merged vertices has no matrix, and so no preconditioner");
  state_ = std::make_shared<state>(prepared);
}

std::size_t preconditioner::size() const {
  return state_->owner.net().size();
}

void preconditioner::apply(const double* residual, double* correction) const {
  const detail::default_rounding guard;
  const detail::network& net = state_->owner.net();
  detail::values x(residual, residual + net.size());
  net.check_vector(x, "the residual");
  net.remove_means(x);
  for (detail::index i = 0; i < net.size(); ++i) {
    if (net.is_fixed(i)) x[i] = 0;
    correction[i] = (residual[i] - x[i]) * state_->inverse_diagonal[i];
  }
  std::vector<detail::correction> batch{{&x, 0, 1}};
  std::unique_ptr<detail::inner_solver::workspace> work = state_->exchange_workspace({});
  state_->cycle.run(batch, work, {});
  state_->exchange_workspace(std::move(work));
  net.remove_means(x);
  for (detail::index i = 0; i < net.size(); ++i) correction[i] += state_->sign * x[i];
}

}  // namespace hypercircle
