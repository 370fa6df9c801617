// How much to ask of a round of the iteration, which corrector to ask, and when to give up.

#ifndef HYPERCIRCLE_SRC_SOLVE_ROUNDS_HPP
#define HYPERCIRCLE_SRC_SOLVE_ROUNDS_HPP

#include "graph/rounding.hpp"
#include "multilevel/corrector.hpp"

namespace hypercircle::detail {

/// About how far a forest's bound lies above the true error. It only sizes a first round.
inline constexpr double usual_overestimate = 30;

class round_policy {
 public:
  bool is_thorough() const { return is_thorough_; }
  bool has_given_up() const { return has_given_up_; }

  /// The reduction to ask for, if the bound must still fall to this share of itself.
  double plan(double needed, const corrector& method) {
    const double wanted = safety * needed;
    const double finest = method.finest_reduction();
    // What one round cannot quite do is worth a try. Beyond that it does all it can, but leaves the
    // next round enough to be worth its restart.
    planned_ = std::min(
        wanted >= finest * reach_beyond ? wanted : std::max(wanted / least_second_round, finest),
        least_gain);
    return planned_;
  }

  /// A round without progress passes the work to the thorough corrector, and the next ends it. So
  /// does the first, if the iteration did as asked and only rounding can be what stopped the bound.
  void record(const wide& before, const wide& after, bool is_at_rounding) {
    const bool is_modest = planned_ > least_gain / 2;
    if (!(after < before * (is_modest ? 1 : least_gain)))
      has_given_up_ = std::exchange(is_thorough_, true) || is_at_rounding;
    has_given_up_ = has_given_up_ || ++rounds_ == most_rounds;
  }

 private:
  static constexpr double safety = 0.7;      // the corrector only estimates its own progress
  static constexpr double least_gain = 0.5;  // a round must at least halve the bound
  static constexpr double reach_beyond = 0.2;
  static constexpr double least_second_round = 1e-2;
  static constexpr int most_rounds = 40;

  bool is_thorough_ = false;
  bool has_given_up_ = false;
  double planned_ = 1;
  int rounds_ = 0;
};

}  // namespace hypercircle::detail

#endif
