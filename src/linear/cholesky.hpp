// The one CHOLMOD wrapper. It factorises matrices with -w_ij off the diagonal.

#ifndef HYPERCIRCLE_SRC_LINEAR_CHOLESKY_HPP
#define HYPERCIRCLE_SRC_LINEAR_CHOLESKY_HPP

#include <functional>
#include <hypercircle/detail/graph/storage.hpp>
#include <memory>
#include <string>

namespace hypercircle::detail {

/// Says which edges enter the matrix. An empty filter lets all in.
using edge_filter = std::function<bool(index, index)>;

/// L D L' with a unit diagonal in L, in an order of the vertices that keeps it sparse.
struct sparse_factor {
  indices order;
  adjacency columns;  ///< of L below its diagonal, each ascending
  values pivots;      ///< D
};

/// Runs of a factor's columns that have the same rows. Rows and columns are places in the order.
struct supernodes {
  indices order;
  indices first_column;  ///< of each run, and then the end
  indices first_row;     ///< the same in `rows`
  indices rows;          ///< each run's ascending, from its own columns on
};

/// Orders the vertices as `cholesky` does, and throws where that would.
supernodes supernodes_of(const adjacency& rows, double most_flops);

/// The entries of a factor and its operations, in AMD's order.
std::pair<double, double> minimum_degree_cost(const adjacency& rows);

/// Throws factor_too_large.
[[noreturn]] void refuse_factor(const std::string& entries, const std::string& cost);

class cholesky {
 public:
  /// What a solve writes to. Threads that share a factor each bring their own.
  class workspace {
   public:
    workspace();
    ~workspace();
    workspace(const workspace&) = delete;
    workspace& operator=(const workspace&) = delete;

   private:
    friend class cholesky;
    struct state;
    std::unique_ptr<state> state_;
  };

  static constexpr double default_flops = 2e12;

  /// Analyses the pattern. Throws factor_too_large past `most_flops` or 500 million entries. An
  /// order of the vertices, if one is given, saves finding one.
  cholesky(const adjacency& rows, const edge_filter& couples, double most_flops = default_flops,
           bool indefinite = false, const indices& given_order = {});
  ~cholesky();
  cholesky(const cholesky&) = delete;
  cholesky& operator=(const cholesky&) = delete;

  double flops() const;
  double entries() const;

  /// Computes L L' with this diagonal, and returns the smallest ratio of a pivot to its diagonal
  /// entry, or 0 on failure. Near the unit roundoff it means that cancellation ate a weak edge.
  double factorize(const values& diagonal);

  /// As factorize, but raises the diagonal by as little as makes it succeed.
  void factorize_with_shift(const values& diagonal);

  /// For an indefinite matrix: computes L D L' and counts the negative pivots; `none` on failure.
  index negative_pivots(const values& diagonal);

  /// For each vertex, how many entries the last factor stores in its row, and in its column.
  std::pair<indices, indices> entry_counts() const;

  /// The last factor, without the zeros that CHOLMOD stores to make its blocks dense. After this,
  /// only `flops` and `entries` may be called.
  sparse_factor take_factor();

  /// Replaces each of the columns, stored one after another, by the solution for it.
  void solve(double* x, std::size_t columns, workspace& work) const;

  struct state;

 private:
  std::unique_ptr<state> state_;
};

}  // namespace hypercircle::detail

#endif
