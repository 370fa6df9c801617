#include "solve/rounds.hpp"

namespace hypercircle::detail {

void correction_rounds::accept(bool is_at_rounding, values& spare) {
  values& trial = residual_;
  for_chunks(threads_, 0, count_of(iterate_), [&](index begin, index end) {
    for (index i = begin; i < end; ++i) trial[i] += iterate_[i];
  });
  const certificate found = certify_(trial, spare);
  policy_.record(bounds_.remainder, found.remainder, is_at_rounding);
  if (!(found.remainder < bounds_.remainder)) return certify_iterate();
  bounds_ = found;
  iterate_.swap(trial);
  residual_.swap(spare);
}

void correction_rounds::run(const inner_solver_choice& methods,
                            const std::function<double()>& needed, std::size_t& iterations) {
  std::unique_ptr<inner_solver::workspace> work;
  values spare;
  while (!policy_.has_given_up() && !(needed() >= 1) && iterations > 0) {
    const inner_solver& method = methods(policy_.uses_fallback());
    std::vector<correction> batch{request(method, needed(), iterations)};
    method.run(batch, work, {});
    iterations -= std::min(iterations, batch[0].iterations);
    accept(false, spare);
  }
}

}  // namespace hypercircle::detail
