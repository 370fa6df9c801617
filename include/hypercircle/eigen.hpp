// Eigen's sparse matrices and vectors, and a preconditioner for its iterative solvers. This header
// is apart from the rest, so that other programs need no Eigen.

#ifndef HYPERCIRCLE_EIGEN_HPP
#define HYPERCIRCLE_EIGEN_HPP

#include <Eigen/SparseCore>
#include <hypercircle/graph/laplacian_matrix.hpp>
#include <hypercircle/solve/solver.hpp>

namespace hypercircle {
namespace detail {

template <class Matrix>
arc_list entries_of(const Eigen::SparseMatrixBase<Matrix>& expression) {
  if (expression.rows() != expression.cols()) throw input_error("the matrix is not square");
  check_graph_size(static_cast<std::size_t>(expression.rows()), 0);
  using stored = Eigen::SparseMatrix<typename Matrix::Scalar, Eigen::RowMajor, Eigen::Index>;
  const stored matrix = expression;
  arc_list entries;
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
    for (typename stored::InnerIterator entry(matrix, i); entry; ++entry) {
      entries.push_back({static_cast<index>(i), static_cast<index>(entry.col()),
                         static_cast<double>(entry.value())});
    }
  }
  return entries;
}

// Eigen's solvers accept one triangle of a symmetric matrix.
inline arc_list with_both_triangles(arc_list entries) {
  const auto is_lower = [](const arc& e) { return e.from > e.to; };
  const auto is_upper = [](const arc& e) { return e.from < e.to; };
  if (std::any_of(entries.begin(), entries.end(), is_lower) &&
      std::any_of(entries.begin(), entries.end(), is_upper))
    return entries;
  for (std::size_t k = entries.size(); k-- > 0;) {
    const arc e = entries[k];
    if (e.from != e.to) entries.push_back({e.to, e.from, e.weight});
  }
  return entries;
}

}  // namespace detail

/// The graph and the conditions of a Laplacian, by the rules for matrix files: it may be negated,
/// and have leaks, Dirichlet rows and rounding.
template <class Matrix>
grounded_graph from_laplacian(const Eigen::SparseMatrixBase<Matrix>& matrix,
                              bool negative_weights = false) {
  return detail::graph_of_laplacian(
      static_cast<std::size_t>(matrix.rows()), detail::entries_of(matrix),
      negative_weights ? detail::signs::any : detail::signs::positive);
}

/// Solves matrix * potential = load to a guaranteed error. Resizes a potential that is no guess.
template <class Matrix>
solve_result solve(const Eigen::SparseMatrixBase<Matrix>& matrix, const Eigen::VectorXd& load,
                   Eigen::VectorXd& potential, const solve_options& options = {},
                   const solve_visitor& visitor = {}) {
  const grounded_graph system = from_laplacian(matrix);
  const std::size_t size = num_vertices(system.graph);
  const double* const from = detail::checked_data(load, size);
  if (!options.use_guess) potential.resize(matrix.rows());
  return solve(system.graph, system.weight(), from, detail::checked_data(potential, size), options,
               visitor);
}

template <class Matrix>
error_bounds certify(const Eigen::SparseMatrixBase<Matrix>& matrix, const Eigen::VectorXd& load,
                     const Eigen::VectorXd& candidate, const certify_options& options = {}) {
  const grounded_graph system = from_laplacian(matrix);
  const std::size_t size = num_vertices(system.graph);
  return certify(system.graph, system.weight(), detail::checked_data(load, size),
                 detail::checked_data(candidate, size), options);
}

/// The third template argument of Eigen::ConjugateGradient, and the like for Eigen's other solvers.
/// The matrix may have negative weights. If it is no Laplacian, compute() throws input_error.
class eigen_preconditioner {
 public:
  eigen_preconditioner() = default;

  template <class Matrix>
  explicit eigen_preconditioner(const Eigen::SparseMatrixBase<Matrix>& matrix) {
    compute(matrix);
  }

  template <class Matrix>
  eigen_preconditioner& compute(const Eigen::SparseMatrixBase<Matrix>& matrix) {
    const grounded_graph system = detail::graph_of_laplacian(
        static_cast<std::size_t>(matrix.rows()),
        detail::with_both_triangles(detail::entries_of(matrix)), detail::signs::any);
    cycle_ = solver(system.graph, system.weight()).preconditioner();
    return *this;
  }
  template <class Matrix>
  eigen_preconditioner& analyzePattern(  // NOLINT(readability-identifier-naming): Eigen's name
      const Matrix& /*matrix*/) {
    return *this;
  }
  template <class Matrix>
  eigen_preconditioner& factorize(const Matrix& matrix) {
    return compute(matrix);
  }
  static Eigen::ComputationInfo info() { return Eigen::Success; }

  template <class Vector>
  Eigen::Matrix<typename Vector::Scalar, Eigen::Dynamic, 1> solve(
      const Eigen::MatrixBase<Vector>& residual) const {
    if (!cycle_) throw input_error("the preconditioner has not been computed");
    Eigen::VectorXd x = residual.template cast<double>();
    double* const entries = detail::checked_data(x, cycle_->size());
    cycle_->apply(entries, entries);
    return x.cast<typename Vector::Scalar>();
  }

 private:
  std::optional<preconditioner> cycle_;
};

}  // namespace hypercircle

#endif
