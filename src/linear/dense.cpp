#include "linear/dense.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

#include "arithmetic/rounding.hpp"
#include "runtime/interruption.hpp"

namespace hypercircle::detail {
namespace {

// A number below every eigenvalue. If Cholesky's method runs to its end on B = a - shift I, then
// B + E = R R' with |E| <= gamma |R| |R'| (Demmel), and so no eigenvalue of B is below
// -gamma trace(B). Rounding B's diagonal adds less than that again.
double confirm_lowest(const dense_matrix& a, double estimate, double size) {
  const double rounding = rounding_of(a.rows());
  for (const double margin : {4 * rounding, 1e3 * rounding, 1e-6, 1e-3}) {
    const double shift = estimate - margin * size;
    dense_matrix shifted = a;
    shifted.diagonal().array() -= shift;
    const double slack = 2 * rounding * (shifted.trace() + std::abs(shift)) + std::sqrt(DBL_MIN);
    if (cholesky_factor(shifted)) return shift - slack;
  }
  return -infinity;
}

}  // namespace

double norm_above(const dense_matrix& a) {
  if (a.size() == 0) return 0;
  if (!a.allFinite()) return infinity;
  const double by_sums = std::sqrt(a.cwiseAbs().colwise().sum().maxCoeff()) *
                         std::sqrt(a.cwiseAbs().rowwise().sum().maxCoeff());
  const double by_squares = a.norm() + 1e-150;  // The second term covers squares that underflow.
  return std::min(by_sums, by_squares) * (1 + rounding_of(a.size()));
}

std::optional<dense_matrix> cholesky_factor(const dense_matrix& a) {
  interruptible::check();
  const Eigen::LLT<dense_matrix> method(a);
  if (method.info() != Eigen::Success) return {};
  dense_matrix factor = method.matrixL();
  if (!factor.allFinite()) return {};  // Eigen takes a pivot of NaN for a positive one.
  return factor;
}

dense_matrix inverse_of(const dense_matrix& a) {
  return a.partialPivLu().inverse();
}

// Both R^-1 and its product are taken in strips, which skips most of their zeros.
dense_matrix inverse_from_factor(const dense_matrix& factor) {
  constexpr Eigen::Index strip = 128;
  interruptible::check();
  const Eigen::Index size = factor.rows();
  dense_matrix lower = dense_matrix::Identity(size, size);
  dense_matrix inverse = dense_matrix::Zero(size, size);
  for (Eigen::Index first = 0; first < size; first += strip) {
    const Eigen::Index rest = size - first;
    auto columns = lower.block(first, first, rest, std::min(strip, rest));
    factor.bottomRightCorner(rest, rest).triangularView<Eigen::Lower>().solveInPlace(columns);
  }
  for (Eigen::Index first = 0; first < size; first += strip) {
    const Eigen::Index last = std::min(first + strip, size);
    inverse.topLeftCorner(last, last)
        .selfadjointView<Eigen::Lower>()
        .rankUpdate(lower.block(first, 0, last - first, last).transpose());
  }
  return inverse.selfadjointView<Eigen::Lower>();
}

interval estimated_spectrum(const dense_matrix& a) {
  interruptible::check();
  if (!a.allFinite()) return {-infinity, infinity};
  const Eigen::SelfAdjointEigenSolver<dense_matrix> method(a, Eigen::EigenvaluesOnly);
  return {method.eigenvalues().minCoeff(), method.eigenvalues().maxCoeff()};
}

dense_matrix negative_directions(const dense_matrix& a, double margin) {
  interruptible::check();
  if (!a.allFinite()) return {};
  const Eigen::SelfAdjointEigenSolver<dense_matrix> method(a);
  return method.eigenvectors().leftCols((method.eigenvalues().array() < -margin).count());
}

dense_matrix principal_components(const dense_matrix& a, std::size_t count, double least) {
  const double largest = a.size() == 0 ? 0 : a.lpNorm<Eigen::Infinity>();
  if (!(largest > 0)) return dense_matrix::Zero(a.rows(), 0);
  const dense_matrix scaled = unit_for(largest) * a;
  const Eigen::SelfAdjointEigenSolver<dense_matrix> method(scaled.transpose() * scaled);
  const dense_vector& squares = method.eigenvalues();
  const Eigen::Index kept = std::min((squares.array() > least * least * squares.maxCoeff()).count(),
                                     static_cast<Eigen::Index>(count));
  return a * method.eigenvectors().rightCols(kept).rowwise().reverse();
}

interval confirmed_spectrum(const dense_matrix& a) {
  const interval near = estimated_spectrum(a);
  const double size = std::max(std::abs(near.lower), std::abs(near.upper));
  if (!(size < infinity)) return {-infinity, infinity};
  return {confirm_lowest(a, near.lower, size), -confirm_lowest(-a, -near.upper, size)};
}

}  // namespace hypercircle::detail
