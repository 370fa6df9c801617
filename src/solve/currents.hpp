// The current through a vertex is the larger of what flows in and what flows out, on edges and its
// leak. Merged vertices count as one. An error e in the potential changes it by at most the sum of
// |w_ij (e_i - e_j)| over those edges, and so by at most sqrt(sum of |w_ij|) |e|_A.

#ifndef HYPERCIRCLE_SRC_SOLVE_CURRENTS_HPP
#define HYPERCIRCLE_SRC_SOLVE_CURRENTS_HPP

#include "solve/refinement.hpp"

namespace hypercircle::detail {

/// A solution, and a bound on what its error and rounding do to any vertex's current.
struct driven_potential {
  values potential = {};  ///< empty for zero
  double current_error = 0;
};

/// Refers to the network.
class current_meter {
 public:
  current_meter(const network& net, int threads);

  /// Takes the task's potential, after refining it if its currents may be off by over `allowed`.
  driven_potential take(const engine::parts& parts, refined task, double fixed_scale,
                        double allowed) const;

  /// For each pair, adds the currents of its first potential less its second to `summed`, and
  /// raises `largest` to them.
  void add(const std::vector<driven_potential>& potentials, const std::vector<vertex_pair>& pairs,
           values& summed, values& largest) const;

 private:
  class tile;
  index next(index member) const { return next_member_.empty() ? none : next_member_[member]; }
  double current_error(const certificate& c) const;

  const network& net_;
  int threads_;
  indices next_member_;  // of a vertex's group; empty without shorts
  double gain_ = 0;      // the root of the largest sum of weights at a group
  double terms_ = 0;     // the most edges there
};

}  // namespace hypercircle::detail

#endif
