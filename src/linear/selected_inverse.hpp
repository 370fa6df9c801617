// Every resistance on the pattern of a factor, for about twice the work of the factor. From the
// last vertex back to the first, with the pivot p and the shares n_j of v,
//
//     R_vk = 1 / p + sum of n_j R_jk - 1/2 sum of n_j n_l R_jl.
//
// This is Takahashi's recurrence (1973) for resistances in place of entries of the inverse, so a
// small resistance far from the ground keeps its digits. See doc/proofs/spectra.md.

#ifndef HYPERCIRCLE_SRC_LINEAR_SELECTED_INVERSE_HPP
#define HYPERCIRCLE_SRC_LINEAR_SELECTED_INVERSE_HPP

#include <hypercircle/graph/interval.hpp>

#include "linear/gth_factor.hpp"

namespace hypercircle::detail {

/// Refers to the factor's pattern. Its resistances are those of L D L', which are at most those of
/// A, and at least 1 - backward_error() times them.
class selected_inverse {
 public:
  explicit selected_inverse(gth_factor&& factor);

  double backward_error() const { return backward_error_; }

  /// Between two different vertices, or a vertex and the ground, which is `none`. It is from 0 to
  /// infinity off the pattern, and where nothing could be proved.
  interval between(index a, index b) const;

 private:
  // What rounding in the columns from one on can do to a resistance that ends there.
  struct column_error {
    double on_path = 0;   // relative, summed over the path to the root
    double relative = 0;  // summed with the share of a unit load that reaches each column
    double absolute = 0;  // likewise
  };
  class sweep;

  const block_pattern& pattern_;
  double backward_error_;
  values resistances_;
  std::vector<column_error> errors_;
  bool has_relative_bounds_ = true;
};

}  // namespace hypercircle::detail

#endif
