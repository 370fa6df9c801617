#include "linear/thick_restart.hpp"

#include <Eigen/Eigenvalues>
#include <cfloat>

#include "runtime/interruption.hpp"

namespace hypercircle::detail {
namespace {

// An image with less than this share outside the basis has nothing there but rounding.
constexpr double least_new_share = 1e-13;

// A Ritz value below this share of the largest is lost in that one's rounding.
constexpr double least_ritz_share = 4e-11;

class lanczos_basis {
 public:
  lanczos_basis(const symmetric_operator& op, const dense_vector& start, Eigen::Index capacity)
      : op_(op),
        vectors_(start.size(), capacity + 1),
        projected_(dense_matrix::Zero(capacity + 1, capacity + 1)) {
    take_next(start, 0);
  }

  Eigen::Index size() const { return size_; }
  bool is_full() const { return size_ + 1 == vectors_.cols(); }
  double beta() const { return projected_(size_, size_ - 1); }
  dense_matrix projected() const { return projected_.topLeftCorner(size_, size_); }
  dense_matrix combined(const dense_matrix& parts) const {
    return vectors_.leftCols(size_) * parts;
  }

  void grow() {
    const Eigen::Index last = size_++;
    dense_vector image = vectors_.col(last);
    op_.apply(image);
    const double whole = image.stableNorm();
    projected_(last, last) = vectors_.col(last).dot(image);
    const Eigen::Index coupled = last == kept_ ? size_ : 2;
    image.noalias() -= vectors_.middleCols(size_ - coupled, coupled) *
                       projected_.col(last).segment(size_ - coupled, coupled);
    projected_(size_, last) = projected_(last, size_) =
        take_next(std::move(image), least_new_share * whole);
  }

  // Keeps these Ritz vectors, and the vector that was to come next.
  void restart(const ritz_pairs& small) {
    kept_ = small.vectors.cols();
    const dense_vector couplings = beta() * small.vectors.row(size_ - 1).transpose();
    constexpr Eigen::Index strip = 4096;  // of rows, so that the basis need not be copied
    for (Eigen::Index first = 0; first < vectors_.rows(); first += strip) {
      auto rows = vectors_.middleRows(first, std::min(strip, vectors_.rows() - first));
      rows.leftCols(kept_) = rows.leftCols(size_) * small.vectors;
    }
    vectors_.col(kept_) = vectors_.col(size_);
    projected_.setZero();
    projected_.diagonal().head(kept_) = small.values.head(kept_);
    projected_.col(kept_).head(kept_) = couplings;
    projected_.row(kept_).head(kept_) = couplings.transpose();
    size_ = kept_;
  }

 private:
  // Returns the norm that is left. A pass that takes out most of a vector is repeated.
  double orthogonalize(dense_vector& x) const {
    double norm = x.stableNorm();
    for (int pass = 0; pass < 3; ++pass) {
      const dense_vector parts = vectors_.leftCols(size_).transpose() * x;
      x.noalias() -= vectors_.leftCols(size_) * parts;
      const double before = std::exchange(norm, x.stableNorm());
      if (norm > before / 2) return norm;
    }
    return 0;
  }

  // Returns the norm of x outside the basis, or 0 if noise had to take its place.
  double take_next(dense_vector x, double least) {
    const double norm = orthogonalize(x);
    const bool is_new = norm > std::max(least, DBL_MIN / DBL_EPSILON);
    if (!is_new) x = op_.noise();
    const double length = is_new ? norm : orthogonalize(x);
    vectors_.col(size_) = x / length;
    return is_new ? norm : 0;
  }

  const symmetric_operator& op_;
  dense_matrix vectors_;    // the basis, and then the next vector
  dense_matrix projected_;  // T, with a row and a column for that vector
  Eigen::Index size_ = 0;
  Eigen::Index kept_ = 0;  // by the last restart
};

bool have_converged(const ritz_pairs& small, double beta, const lanczos_goal& goal) {
  const auto residuals = beta * small.vectors.bottomRows(1).leftCols(goal.count).array().abs();
  const auto sizes = small.values.head(goal.count).array().max(least_ritz_share * small.values[0]);
  return (residuals.transpose() <= goal.tolerance * sizes).all();
}

}  // namespace

ritz_pairs largest_of_matrix(const dense_matrix& matrix, Eigen::Index count) {
  const Eigen::SelfAdjointEigenSolver<dense_matrix> all(matrix);
  return {all.eigenvalues().reverse(), all.eigenvectors().rightCols(count).rowwise().reverse()};
}

ritz_pairs largest_by_lanczos(const symmetric_operator& op, const dense_vector& start,
                              const lanczos_goal& goal) {
  const Eigen::Index kept = goal.count + goal.spare / 2;
  lanczos_basis basis(op, start, goal.count + goal.spare);
  for (;;) {
    interruptible::check();
    basis.grow();
    if (basis.size() <= goal.count) continue;
    const bool must_end = goal.goes_on && !goal.goes_on();
    // Where the last vector was noise, more copies of the largest eigenvalues may still come.
    const bool pays_to_ask = basis.size() * basis.size() < start.size() && basis.beta() > 0;
    if (!must_end && !pays_to_ask && !basis.is_full()) continue;
    const ritz_pairs small = largest_of_matrix(basis.projected(), std::min(kept, basis.size()));
    if (must_end || have_converged(small, basis.beta(), goal))
      return {small.values, basis.combined(small.vectors.leftCols(goal.count))};
    if (basis.is_full()) basis.restart(small);
  }
}

}  // namespace hypercircle::detail
