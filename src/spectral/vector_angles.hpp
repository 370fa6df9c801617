// How far a computed eigenvector may be from the true one. Write x as the sum of c_j v_j over the
// eigenvectors, and let it solve A u = theta M x with an error of r in energy. Then
//
//     r^2  >=  sum of c_j^2 (theta - lambda_j)^2 / lambda_j,
//
// and each factor grows as lambda_j moves away from theta. So a gap around theta bounds the part of
// x that lies outside it. This is the sine theorem of Davis and Kahan (1970, doi:10.1137/0707001).

#ifndef HYPERCIRCLE_SRC_SPECTRAL_VECTOR_ANGLES_HPP
#define HYPERCIRCLE_SRC_SPECTRAL_VECTOR_ANGLES_HPP

#include "spectral/component_spectra.hpp"

namespace hypercircle::detail {

/// In radians. `least` bounds the lowest eigenvalue from below, and `rounding` the relative errors
/// of the pencil's energy and masses.
double angle_upper(const pencil& problem, const component_mode& found, double least,
                   double rounding);

}  // namespace hypercircle::detail

#endif
