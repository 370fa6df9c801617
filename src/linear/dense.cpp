#include "linear/dense.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <hypercircle/detail/graph/generators.hpp>

#include "arithmetic/rounding.hpp"
#include "linear/lapack.hpp"
#include "runtime/interruption.hpp"
#include "runtime/library_threads.hpp"

namespace hypercircle::detail {
namespace {

constexpr double unity = 1;

// Calls work(order) and returns true, unless the matrix is so small that Eigen does as well.
template <class Work>
bool through_blas(const dense_matrix& a, const Work& work) {
  constexpr Eigen::Index least_order = 96;
  interruptible::check();
  if (a.rows() < least_order || a.cols() < least_order || !has_room_for_blas(0)) return false;
  const without_library_threads serial;
  work(static_cast<int>(a.rows()));
  return true;
}

// Replaces x by R'x, x R or x R'.
bool times_triangle(dense_matrix& x, const dense_matrix& factor, const char* side,
                    const char* form) {
  return through_blas(factor, [&](int n) {
    dtrmm_(side, "L", form, "N", &n, &n, &unity, factor.data(), &n, x.data(), &n, 1, 1, 1, 1);
  });
}

// A number below every eigenvalue. If Cholesky's method runs to its end on B = a - shift I, then
// B + E = R R' with |E| <= gamma |R| |R'| (Demmel), and so no eigenvalue of B is below
// -gamma trace(B). Rounding B's diagonal adds less than that again.
double confirm_above(const dense_matrix& a, double shift) {
  dense_matrix shifted = a;
  shifted.diagonal().array() -= shift;
  const double slack =
      2 * rounding_of(a.rows()) * (shifted.trace() + std::abs(shift)) + std::sqrt(DBL_MIN);
  return cholesky_factor(shifted) ? shift - slack : -infinity;
}

double confirm_lowest(const dense_matrix& a, double estimate, double size) {
  const double rounding = rounding_of(a.rows());
  for (const double margin : {4 * rounding, 1e3 * rounding, 1e-6, 1e-3}) {
    if (const double lowest = confirm_above(a, estimate - margin * size); lowest > -infinity)
      return lowest;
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

dense_matrix product(const dense_matrix& a, const dense_matrix& b) {
  dense_matrix result = dense_matrix::Zero(a.rows(), b.cols());
  const auto multiply = [&](int rows) {
    const auto inner = static_cast<int>(a.cols());
    const auto columns = static_cast<int>(b.cols());
    dgemm_("N", "N", &rows, &columns, &inner, &unity, a.data(), &rows, b.data(), &inner, &unity,
           result.data(), &rows, 1, 1);
  };
  if (!through_blas(a, multiply)) result = a * b;
  return result;
}

dense_matrix whitened_by(const dense_matrix& factor, dense_matrix a) {
  if (!times_triangle(a, factor, "R", "N")) a = a * factor;
  if (!times_triangle(a, factor, "L", "T")) a = factor.transpose() * a;
  return a;
}

dense_matrix matrix_of_factor(const dense_matrix& factor) {
  dense_matrix whole = factor;
  if (!times_triangle(whole, factor, "R", "T")) whole = factor * factor.transpose();
  return whole;
}

std::optional<dense_matrix> cholesky_factor(const dense_matrix& a) {
  dense_matrix factor = a.triangularView<Eigen::Lower>();
  int failure = 0;
  if (!through_blas(a, [&](int n) { dpotrf_("L", &n, factor.data(), &n, &failure, 1); }))
    failure = Eigen::LLT<Eigen::Ref<dense_matrix>>(factor).info() == Eigen::Success ? 0 : 1;
  if (failure != 0 || !factor.allFinite())
    return {};  // A pivot of NaN may pass for a positive one.
  return factor;
}

dense_matrix inverse_of(dense_matrix a) {
  dense_matrix inverse = dense_matrix::Identity(a.rows(), a.rows());
  const auto solve = [&](int n) {
    std::vector<int> pivots(static_cast<std::size_t>(n));
    int failure = 0;
    dgesv_(&n, &n, a.data(), &n, pivots.data(), inverse.data(), &n, &failure);
    if (failure != 0) inverse.setConstant(infinity);
  };
  if (!through_blas(a, solve)) inverse = a.partialPivLu().inverse();
  return inverse;
}

dense_matrix inverse_from_factor(const dense_matrix& factor) {
  dense_matrix lower = factor;
  int failure = 0;
  if (through_blas(factor, [&](int n) { dpotri_("L", &n, lower.data(), &n, &failure, 1); }))
    return lower.selfadjointView<Eigen::Lower>();
  factor.triangularView<Eigen::Lower>().solveInPlace(lower.setIdentity());
  return lower.transpose() * lower;
}

interval estimated_spectrum(dense_matrix a) {
  if (!a.allFinite()) return {-infinity, infinity};
  dense_vector eigenvalues(a.rows());
  int failure = 0;
  const auto find = [&](int n) {
    const int length = 70 * n;
    dense_vector work(length);
    dsyev_("N", "L", &n, a.data(), &n, eigenvalues.data(), work.data(), &length, &failure, 1, 1);
  };
  if (!through_blas(a, find))
    eigenvalues =
        Eigen::SelfAdjointEigenSolver<dense_matrix>(a, Eigen::EigenvaluesOnly).eigenvalues();
  if (failure != 0) return {-infinity, infinity};
  return {eigenvalues.minCoeff(), eigenvalues.maxCoeff()};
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

interval ritz_range(const std::function<dense_vector(const dense_vector&)>& apply,
                    Eigen::Index size) {
  constexpr Eigen::Index most_steps = 40;
  random_source random(1);
  dense_vector now = dense_vector::NullaryExpr(size, [&] { return random.uniform() - 0.5; });
  now.normalize();
  dense_vector before = dense_vector::Zero(size);
  dense_vector diagonal(most_steps);
  dense_vector beside(most_steps);
  Eigen::Index steps = 0;
  for (double length = 0; steps < std::min(most_steps, size);) {
    dense_vector next = apply(now) - length * before;
    diagonal(steps) = next.dot(now);
    next -= diagonal(steps) * now;
    beside(steps) = length = next.norm();
    if (!std::isfinite(length)) return {-infinity, infinity};
    if (length <= 1e-12 * std::abs(diagonal(steps++))) break;
    before = std::exchange(now, next / length);
  }
  Eigen::SelfAdjointEigenSolver<dense_matrix> method;
  method.computeFromTridiagonal(diagonal.head(steps), beside.head(steps - 1),
                                Eigen::EigenvaluesOnly);
  return {method.eigenvalues().minCoeff(), method.eigenvalues().maxCoeff()};
}

double confirmed_lowest(const dense_matrix& a, const dense_matrix& factor) {
  constexpr Eigen::Index least_order_to_iterate = 400;
  const auto invert = [&](const dense_vector& x) -> dense_vector {
    const auto lower = factor.triangularView<Eigen::Lower>();
    return lower.transpose().solve(lower.solve(x));
  };
  const double lowest = a.rows() < least_order_to_iterate
                            ? -infinity
                            : confirm_above(a, 0.98 / ritz_range(invert, a.rows()).upper);
  return lowest > 0 ? lowest : confirmed_spectrum(a).lower;
}

interval confirmed_spectrum(const dense_matrix& a, const std::optional<interval>& estimate) {
  if (estimate) {
    const double margin = (estimate->upper - estimate->lower) / 200;
    const interval tried{confirm_above(a, estimate->lower - margin),
                         -confirm_above(-a, -estimate->upper - margin)};
    if (tried.lower > 50 * margin && tried.upper < infinity) return tried;
  }
  const interval near = estimated_spectrum(a);
  const double size = std::max(std::abs(near.lower), std::abs(near.upper));
  if (!(size < infinity)) return {-infinity, infinity};
  return {confirm_lowest(a, near.lower, size), -confirm_lowest(-a, -near.upper, size)};
}

}  // namespace hypercircle::detail
