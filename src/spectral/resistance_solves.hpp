// What the resistances of edges and of vertices share: the way from the factor's intervals to the
// user's, and the solves for those that are too wide.

#ifndef HYPERCIRCLE_SRC_SPECTRAL_RESISTANCE_SOLVES_HPP
#define HYPERCIRCLE_SRC_SPECTRAL_RESISTANCE_SOLVES_HPP

#include <hypercircle/spectral/resistances.hpp>

#include "graph/free_network.hpp"
#include "linear/selected_inverse.hpp"
#include "solve/resistance.hpp"

namespace hypercircle::detail {

/// Whether the work starts from a factor, and not from a solve for every entry.
inline bool starts_from_factor(const network& net, solve_method method) {
  return !net.is_signed() && method != solve_method::multilevel;
}

/// What is known of a resistance before any work.
inline interval any_resistance(const network& net) {
  return {net.is_signed() ? -infinity : 0, infinity};
}

/// From an energy with the factor of a free network to that with the user's weights.
interval in_given_weights(const interval& energy, double backward_error, const free_network& free);

/// It is 0 for a point, and infinite for an interval around zero.
double relative_width(const interval& x);

inline bool is_too_wide(const interval& x, double tolerance) {
  return relative_width(x) > std::min(tolerance, 1.0);
}

/// Narrows `x` to what is also in `other`.
inline void intersect(interval& x, const interval& other) {
  x = {std::max(x.lower, other.lower), std::min(x.upper, other.upper)};
}

/// Refers to its arguments.
class energy_solves {
 public:
  energy_solves(const network& net, const all_resistances_options& options,
                const spectral_visitor& visitor)
      : net_(net), options_(options), visitor_(visitor) {}

  /// fill(k, load) writes a load over zeros, and use(k, energy) gets its solution's energy. Once
  /// the visitor has said no, nothing more is solved.
  void run(std::size_t count, const std::function<void(std::size_t, values&)>& fill,
           const std::function<void(std::size_t, const interval&)>& use);

  /// Adds the list to the result, which must be new or have come from here.
  void report(const interval_list& list, all_resistances_result& result) const;

 private:
  const network& net_;
  const all_resistances_options& options_;
  const spectral_visitor& visitor_;
  std::optional<engine> solver_;
  std::size_t solves_ = 0;
  bool is_stopped_ = false;
};

interval_list list_of(const std::vector<interval>& all);

}  // namespace hypercircle::detail

#endif
