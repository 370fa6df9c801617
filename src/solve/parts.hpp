// What an engine holds.

#ifndef HYPERCIRCLE_SRC_SOLVE_PARTS_HPP
#define HYPERCIRCLE_SRC_SOLVE_PARTS_HPP

#include <hypercircle/solve/engine.hpp>
#include <mutex>

#include "bounds/equilibrated.hpp"
#include "multilevel/corrector.hpp"

namespace hypercircle::detail {

struct engine::parts {
  parts(network problem, unsigned thread_count, bool prepare);

  /// The thorough corrector is the fallback for when the fast one makes no progress.
  const corrector& corrector_for(bool thorough) const;

  network net;
  int threads;
  bool homogeneous = true;  ///< all fixed values are zero
  forest tree;

 private:
  struct lazy_corrector {
    std::mutex mutex;
    std::unique_ptr<const corrector> built;
  };
  mutable std::array<lazy_corrector, 2> correctors_;
};

/// 0 stands for all.
int usable_threads(unsigned wanted);

void check_tolerance(double tolerance);
void check_efficiency(double efficiency);

}  // namespace hypercircle::detail

#endif
