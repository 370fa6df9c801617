// Lanczos can pass over an eigenvalue, above all a copy of a repeated one. A count of the
// eigenvalues below a shift shows how many are missing, and the search goes on until none is.
// Without a factor there is no count, and runs from new starts look for them.

#ifndef HYPERCIRCLE_SRC_SPECTRAL_COMPLETENESS_HPP
#define HYPERCIRCLE_SRC_SPECTRAL_COMPLETENESS_HPP

#include "spectral/mode_search.hpp"

namespace hypercircle::detail {

struct enclosed_spectrum {
  std::vector<interval> bounds;  ///< for the search's modes; at least as many as are wanted
  bool is_complete = false;

  /// If it is complete: so many intervals hold the lowest eigenvalues, and no other is below
  /// `next`.
  index known = 0;
  double next = 0;

  /// No eigenvalue lies inside this interval, but for those whose intervals overlap with number k.
  /// It is empty if no such gap is proved.
  interval gap_around(index k) const;
};

enclosed_spectrum complete_spectrum(const pencil& problem, mode_search& search, index wanted,
                                    double tolerance);

}  // namespace hypercircle::detail

#endif
