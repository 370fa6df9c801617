// A pencil's eigenvalues are those of its components. Each is searched apart, since copies of a
// component repeat its eigenvalues, and a small one can have a factor where the whole has none.

#ifndef HYPERCIRCLE_SRC_SPECTRAL_COMPONENT_SPECTRA_HPP
#define HYPERCIRCLE_SRC_SPECTRAL_COMPONENT_SPECTRA_HPP

#include <hypercircle/spectral/eigenpairs.hpp>

#include "spectral/eigenvalue_bounds.hpp"

namespace hypercircle::detail {

struct component_mode : certified_mode {
  index component = 0;
  interval gap = {};  ///< see enclosed_spectrum::gap_around; it is within the component
};

struct joined_spectrum {
  std::vector<component_mode> modes;  ///< ascending, as are the bounds
  std::vector<interval> bounds;
  bool is_complete = true;
  bool is_stopped = false;
  std::size_t solves = 0;
};

/// The lowest `wanted` of all the components together. There must be so many.
joined_spectrum search_components(const pencil& whole, index wanted, const eigen_options& options,
                                  const spectral_visitor& visitor);

}  // namespace hypercircle::detail

#endif
