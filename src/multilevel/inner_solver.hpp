// Approximates the solution z of A z = r, which vanishes at fixed vertices: elimination, then
// flexible conjugate gradients with the K-cycle. It guarantees nothing; the bounds judge its work.

#ifndef HYPERCIRCLE_SRC_MULTILEVEL_INNER_SOLVER_HPP
#define HYPERCIRCLE_SRC_MULTILEVEL_INNER_SOLVER_HPP

#include <functional>
#include <hypercircle/detail/graph/network.hpp>
#include <memory>

#include "runtime/parallel.hpp"

namespace hypercircle::detail {

struct correction {
  values* vector = nullptr;  ///< r on entry, z on return
  double reduction = 0;      ///< the wanted error of z, relative to z
  std::size_t most_iterations = 0;
  std::size_t iterations = 0;
  bool reached = false;  ///< whether the iteration's own estimate met `reduction`
};

/// Hears the largest estimated reduction after each iteration, and returns false to stop.
using iteration_watcher = std::function<bool(double)>;

enum class inner_kind {
  fast,
  fallback,  ///< forgoes single precision, and factorises where it can
  linear     ///< does not iterate: one fixed cycle, in double precision
};

class inner_solver {
 public:
  static constexpr std::size_t block_size = 8;

  /// The vectors of one caller, kept from one correction to the next.
  struct workspace {
    virtual ~workspace() = default;
  };

  /// The choices of a set-up, which also serve similar weights.
  struct plan;

  /// Weights must be positive. `earlier`, if given, is for a network with the same edges, fixed
  /// vertices and shorts.
  static std::unique_ptr<const inner_solver> make(const network& net, inner_kind kind, int threads,
                                                  side_jobs& jobs, const plan* earlier = nullptr);

  virtual ~inner_solver() = default;

  /// Takes up to block_size corrections at once. The workspace may be empty or another's.
  virtual void run(std::vector<correction>& batch, std::unique_ptr<workspace>& work,
                   const iteration_watcher& watch) const = 0;

  virtual std::shared_ptr<const plan> reusable() const { return nullptr; }

  /// The relative error below which rounding makes further iterations useless.
  virtual double finest_reduction() const = 0;

  /// The bytes that one iteration for one load reads and writes, counting each array once a pass.
  virtual double bytes_per_iteration() const = 0;
};

}  // namespace hypercircle::detail

#endif
