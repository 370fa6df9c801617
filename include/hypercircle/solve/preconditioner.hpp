// One multilevel cycle, as a preconditioner for other people's Krylov methods.

#ifndef HYPERCIRCLE_SOLVE_PRECONDITIONER_HPP
#define HYPERCIRCLE_SOLVE_PRECONDITIONER_HPP

#include <hypercircle/detail/solve/engine.hpp>

namespace hypercircle {

/// Approximates the inverse of a solver's matrix by an operator that is linear, symmetric and
/// definite. It owns all that it needs, and several threads may use it at once.
///
/// The row of a fixed vertex counts as its diagonal entry alone. With negative weights, the
/// operator may be that for their sizes.
class preconditioner {
 public:
  explicit preconditioner(const detail::engine& prepared);

  std::size_t size() const;

  /// Both have size() entries, in the order of vertices(g). They may be the same array.
  void apply(const double* residual, double* correction) const;

 private:
  struct state;
  std::shared_ptr<state> state_;
};

}  // namespace hypercircle

#endif
