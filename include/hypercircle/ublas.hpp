// uBLAS vectors and matrices, in and out. This header is apart from the rest because the uBLAS of
// Boost 1.74 does not compile as C++20.

#ifndef HYPERCIRCLE_UBLAS_HPP
#define HYPERCIRCLE_UBLAS_HPP

#include <boost/numeric/ublas/matrix_sparse.hpp>
#include <boost/numeric/ublas/vector.hpp>
#include <hypercircle/flux/edge_space.hpp>
#include <hypercircle/graph/laplacian_matrix.hpp>
#include <hypercircle/solve/solver.hpp>
#include <tuple>

namespace hypercircle {

using sparse_matrix = boost::numeric::ublas::compressed_matrix<double>;

namespace detail {

using matrix_entries = std::vector<std::tuple<std::size_t, std::size_t, double>>;

inline sparse_matrix to_matrix(std::size_t rows, std::size_t columns, matrix_entries entries) {
  std::sort(entries.begin(), entries.end());
  sparse_matrix matrix(rows, columns, entries.size());
  for (const auto& [i, j, value] : entries) matrix.push_back(i, j, value);
  matrix.complete_index1_data();
  return matrix;
}

}  // namespace detail

/// The graph and the conditions of a Laplacian, by the rules for matrix files: it may be negated,
/// and have leaks, Dirichlet rows and rounding.
template <class Matrix>
grounded_graph from_laplacian(const boost::numeric::ublas::matrix_expression<Matrix>& expression,
                              bool negative_weights = false) {
  const Matrix& matrix = expression();
  if (matrix.size1() != matrix.size2()) throw input_error("the matrix is not square");
  detail::check_graph_size(matrix.size1(), 0);
  detail::arc_list entries;
  for (auto row = matrix.begin1(); row != matrix.end1(); ++row) {
    for (auto entry = row.begin(); entry != row.end(); ++entry) {
      entries.push_back({static_cast<detail::index>(entry.index1()),
                         static_cast<detail::index>(entry.index2()), static_cast<double>(*entry)});
    }
  }
  return detail::graph_of_laplacian(
      matrix.size1(), std::move(entries),
      negative_weights ? detail::signs::any : detail::signs::positive);
}

/// Solves matrix * potential = load to a guaranteed error. Resizes a potential that is no guess.
template <class Matrix>
solve_result solve(const boost::numeric::ublas::matrix_expression<Matrix>& matrix,
                   const boost::numeric::ublas::vector<double>& load,
                   boost::numeric::ublas::vector<double>& potential,
                   const solve_options& options = {}, const solve_visitor& visitor = {}) {
  const grounded_graph system = from_laplacian(matrix);
  if (!options.use_guess) potential.resize(num_vertices(system.graph));
  return solve(system.graph, system.weight(),
               detail::checked_data(load, num_vertices(system.graph)),
               detail::checked_data(potential, num_vertices(system.graph)), options, visitor);
}

template <class Matrix>
error_bounds certify(const boost::numeric::ublas::matrix_expression<Matrix>& matrix,
                     const boost::numeric::ublas::vector<double>& load,
                     const boost::numeric::ublas::vector<double>& candidate,
                     const certify_options& options = {}) {
  const grounded_graph system = from_laplacian(matrix);
  return certify(system.graph, system.weight(),
                 detail::checked_data(load, num_vertices(system.graph)),
                 detail::checked_data(candidate, num_vertices(system.graph)), options);
}

/// A, with leaks on its diagonal. Rows are in the order of vertices(g).
template <class Graph, class WeightMap, detail::require_weighted<Graph, WeightMap> = 0>
sparse_matrix laplacian_matrix(const Graph& g, WeightMap weight) {
  const detail::network net =
      detail::make_network(detail::numbering(g), weight, detail::signs::any);
  if (net.translates_loads()) throw input_error("these conditions came from a matrix; use that");
  if (net.has_shorts()) net.magnitudes().require_plain("a matrix");
  detail::matrix_entries entries;
  for (detail::index i = 0; i < net.size(); ++i) {
    entries.emplace_back(i, i, net.diagonal(i));
    net.rows().neighbours(i, [&](detail::index j, double w) { entries.emplace_back(i, j, -w); });
  }
  return detail::to_matrix(net.size(), net.size(), std::move(entries));
}

/// G, with one row for each of edges(g): 1 at its source and -1 at its target.
template <class Graph, detail::require<detail::a_graph<Graph>, detail::an_edge_list<Graph>> = 0>
sparse_matrix gradient_matrix(const Graph& g) {
  const detail::numbering number(g);
  detail::matrix_entries entries;
  std::size_t row = 0;
  for (const auto& e : boost::make_iterator_range(edges(g))) {
    if (source(e, g) != target(e, g)) {
      entries.emplace_back(row, number(source(e, g)), 1);
      entries.emplace_back(row, number(target(e, g)), -1);
    }
    ++row;
  }
  return detail::to_matrix(row, number.size(), std::move(entries));
}

/// P, with one column for each aggregate.
template <class Graph, class AggregateMap,
          detail::require<detail::a_graph<Graph>, detail::vertex_input<AggregateMap, Graph>> = 0>
sparse_matrix prolongation_matrix(const Graph& g, AggregateMap aggregate) {
  const detail::partition parts = detail::numbering(g).read_labels(aggregate);
  detail::matrix_entries entries;
  for (std::size_t i = 0; i < parts.of.size(); ++i) entries.emplace_back(i, parts.of[i], 1);
  return detail::to_matrix(parts.of.size(), parts.count, std::move(entries));
}

/// The basis fluxes as columns, with the rows of gradient_matrix. Each column takes a pass over
/// the graph, so this is for study; coarse_edge_space applies the basis without forming it.
template <class Graph, class WeightMap, class AggregateMap,
          detail::require_weighted<Graph, WeightMap, detail::an_edge_list<Graph>,
                                   detail::vertex_input<AggregateMap, Graph>> = 0>
sparse_matrix edge_basis_matrix(const Graph& g, WeightMap weight, AggregateMap aggregate,
                                flux_space space) {
  const detail::numbering number(g);
  const detail::network net(detail::edges_alone(number, weight));
  const detail::edge_basis basis(net, number.read_labels(aggregate), space);
  const detail::edge_transfer transfer(number, weight, net.graph());
  const std::size_t columns = num_edges(basis.quotient());
  detail::matrix_entries entries;
  for (std::size_t column = 0; column < columns; ++column) {
    detail::values unit(columns, 0.0);
    unit[column] = 1;
    std::size_t row = 0;
    transfer.each_value(basis.extend(unit), -1, [&](const auto& /*edge*/, double value) {
      if (value != 0) entries.emplace_back(row, column, value);
      ++row;
    });
  }
  const auto [first, last] = edges(g);
  return detail::to_matrix(static_cast<std::size_t>(std::distance(first, last)), columns,
                           std::move(entries));
}

}  // namespace hypercircle

#endif
