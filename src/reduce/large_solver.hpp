// The one set-up of the solver on a network that is being reduced.

#ifndef HYPERCIRCLE_SRC_REDUCE_LARGE_SOLVER_HPP
#define HYPERCIRCLE_SRC_REDUCE_LARGE_SOLVER_HPP

#include "runtime/lazy.hpp"
#include "solve/refinement.hpp"

namespace hypercircle::detail {

/// The network in which no vertex is fixed, and shorts join those of each fixed aggregate to its
/// leader.
network released(const network& net, const partition& aggregates, const indices& leaders);

/// Each stage takes an engine of its own from here. They share the forest, the preconditioner and
/// the factor, but no stage's result depends on the solves of another. Safe to use from several
/// threads at once.
class large_solver {
 public:
  large_solver(network net, const solver_settings& settings)
      : net_(std::move(net)), settings_(settings) {}

  const network& net() const { return net_; }
  const solver_settings& settings() const { return settings_; }
  int threads() const { return usable_threads(settings_.threads); }

  engine held() const {
    return held_.get([this] { return engine(net_, settings_, false); }).anew();
  }

  /// Fixed aggregates never change, so the first call settles this network.
  engine released(const partition& aggregates, const indices& leaders) const {
    if (!net_.has_fixed()) return held();
    const auto make = [&] {
      return engine(detail::released(net_, aggregates, leaders), settings_, false);
    };
    return released_.get(make).anew();
  }

 private:
  network net_;
  solver_settings settings_;
  lazy<engine> held_;
  lazy<engine> released_;
};

}  // namespace hypercircle::detail

#endif
