// Gathers a pencil's lowest modes over several runs of Lanczos, with a factor or with the
// multilevel solver, and certifies each.

#ifndef HYPERCIRCLE_SRC_SPECTRAL_MODE_SEARCH_HPP
#define HYPERCIRCLE_SRC_SPECTRAL_MODE_SEARCH_HPP

#include <hypercircle/spectral/eigenpairs.hpp>

#include "spectral/eigenvalue_bounds.hpp"

namespace hypercircle::detail {

/// Refers to its arguments.
class mode_search {
 public:
  /// It keeps twice as many modes as are wanted.
  mode_search(const pencil& problem, index wanted, const eigen_options& options,
              const spectral_visitor& visitor);

  /// Finds so many more, if there are, and returns the lowest of their values.
  double add(index count);

  /// About how many eigenvalues below this one are still to be found, from a run for the lowest.
  /// That goes to the tolerance, since a rough one cannot tell a missing copy from its neighbours.
  index probe(double value);

  const std::vector<certified_mode>& modes() const { return modes_; }
  std::vector<interval> bounds() const { return enclose_eigenvalues(problem_, modes_, enough_); }

  /// Null if there is no factor.
  const block_pattern* pattern() const { return pattern_.get(); }

  /// Lanczos works on the inverse of A - shift M. No eigenvalue is below the shift.
  double shift() const { return shift_; }

  std::size_t solves() const { return solves_; }
  bool is_stopped() const { return is_stopped_; }

 private:
  void use_shift(double shift);
  lanczos_result run_on_scale(index count, double tolerance);
  lanczos_result run(index count, double tolerance);
  void iterate(const engine& solver, std::vector<values>& loads, double tolerance) const;
  void count_solves(std::size_t count);

  const pencil& problem_;
  index wanted_;
  std::size_t max_solves_;
  const spectral_visitor& visitor_;
  double enough_;  // for the error of a mode
  double shift_ = 0;
  std::unique_ptr<const block_pattern> pattern_;
  engine grounded_;
  std::optional<engine> shifted_;
  inverse_action factor_;  // of the shifted matrix
  std::vector<certified_mode> modes_;
  std::size_t solves_ = 0;
  bool is_stopped_ = false;
};

}  // namespace hypercircle::detail

#endif
