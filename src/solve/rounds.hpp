// Correct and certify: the loop that every certified iteration runs.
//
// Its policy says how much to ask of a round of the iteration, which inner solver to ask, and when
// to give up.

#ifndef HYPERCIRCLE_SRC_SOLVE_ROUNDS_HPP
#define HYPERCIRCLE_SRC_SOLVE_ROUNDS_HPP

#include "bounds/certificate.hpp"
#include "multilevel/inner_solver.hpp"

namespace hypercircle::detail {

/// About how far a forest's bound lies above the true error. It only sizes a first round.
inline constexpr double usual_overestimate = 30;

class round_policy {
 public:
  bool uses_fallback() const { return uses_fallback_; }
  bool has_given_up() const { return has_given_up_; }

  /// The reduction to ask for, if the bound must still fall to this share of itself.
  double plan(double needed, const inner_solver& method) {
    const double wanted = safety * needed;
    const double finest = method.finest_reduction();
    // What one round cannot quite do is worth a try. Beyond that it does all it can, but leaves the
    // next round enough to be worth its restart.
    planned_ = std::min(
        wanted >= finest * reach_beyond ? wanted : std::max(wanted / least_second_round, finest),
        least_gain);
    return planned_;
  }

  /// A round without progress passes the work to the fallback inner solver, and the next ends it.
  /// So does the first, if the iteration did as asked and only rounding can be what stopped the
  /// bound.
  void record(const wide& before, const wide& after, bool is_at_rounding) {
    const bool is_modest = planned_ > least_gain / 2;
    if (!(after < before * (is_modest ? 1 : least_gain)))
      has_given_up_ = std::exchange(uses_fallback_, true) || is_at_rounding;
    has_given_up_ = has_given_up_ || ++rounds_ == most_rounds;
  }

 private:
  static constexpr double safety = 0.7;      // the inner solver only estimates its own progress
  static constexpr double least_gain = 0.5;  // a round must at least halve the bound
  static constexpr double reach_beyond = 0.2;
  static constexpr double least_second_round = 1e-2;
  static constexpr int most_rounds = 40;

  bool uses_fallback_ = false;
  bool has_given_up_ = false;
  double planned_ = 1;
  int rounds_ = 0;
};

using inner_solver_choice = std::function<const inner_solver&(bool fallback)>;

/// A round asks an inner solver for a correction, certifies the corrected iterate, and keeps that
/// only if its remainder is smaller. Refers to the iterate, which may be empty for zero.
class correction_rounds {
 public:
  /// Bounds an iterate, which it may first make admissible, and writes its residual.
  using certifier = std::function<certificate(values& iterate, values& residual)>;

  correction_rounds(values& iterate, certifier certify, int threads)
      : iterate_(iterate), certify_(std::move(certify)), threads_(threads) {}

  /// A run starts with one of these two. A residual that is known saves a sweep.
  void certify_iterate() { bounds_ = certify_(iterate_, residual_); }
  void start_from_residual(values residual) { residual_ = std::move(residual); }

  const certificate& bounds() const { return bounds_; }
  const round_policy& policy() const { return policy_; }

  /// The two halves of a round, for a caller that runs several loads through one inner solver.
  correction request(const inner_solver& method, double needed, std::size_t most_iterations) {
    return {&residual_, policy_.plan(needed, method), most_iterations};
  }
  void accept(bool is_at_rounding, values& spare);

  /// Whole rounds, until needed() is 1 or more, nothing helps, or `iterations` run out.
  void run(const inner_solver_choice& methods, const std::function<double()>& needed,
           std::size_t& iterations);

  void release_residual() { residual_ = values(); }

 private:
  values& iterate_;
  certifier certify_;
  int threads_;
  values residual_;  // and then the correction, in its place
  certificate bounds_;
  round_policy policy_;
};

}  // namespace hypercircle::detail

#endif
