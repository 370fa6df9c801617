// The sparse basis P, which takes means on the aggregates to a smooth potential. Its transpose
// takes any load to the aggregates. It stands for Psi = A^+ Q S^+, the potentials of least energy,
// which decay fast enough to be cut off (Malqvist and Peterseim 2014,
// doi:10.1090/S0025-5718-2014-02868-8).

#ifndef HYPERCIRCLE_SRC_REDUCE_BASIS_PROLONGATION_HPP
#define HYPERCIRCLE_SRC_REDUCE_BASIS_PROLONGATION_HPP

#include "reduce/response/measured_response.hpp"

namespace hypercircle::detail {

/// A column is kept or omitted on a whole aggregate, so each has a dense block with a row for each
/// member. Columns are nodes: aggregates, or the ground after them. The aggregate's own comes
/// first, and each row sums to exactly 1.
struct basis_blocks {
  basis_blocks(const partition& parts, std::vector<indices> block_columns);

  index width(index a) const { return count_of(columns[a]); }
  std::size_t row_start(index i) const {
    return starts[aggregates.of[i]] + std::size_t{row[i]} * width(aggregates.of[i]);
  }
  const double* row_of(index i) const { return entries.data() + row_start(i); }

  template <class Visit>
  void each_member(index a, const Visit& visit) const {
    for (index k = members.offsets[a]; k < members.offsets[a + 1]; ++k) visit(members.vertices[k]);
  }

  /// P y.
  values potential_for(const values& means) const;

  partition aggregates;
  member_lists members;
  indices row;  ///< of each vertex in its block
  std::vector<indices> columns;
  std::vector<std::size_t> starts;  ///< of each block's entries, and their end
  values entries;
};

/// With E = P - Psi, for all y.
struct basis_bounds {
  double error = infinity;       ///< delta: |E y| <= delta |y|
  double mean_error = infinity;  ///< |Q'E y| <= mean_error |y|; it is only rounding

  /// For a load with the local flux t, |S E'f| <= of_oscillation |t| + mean_error |Q'u|.
  double of_oscillation = infinity;

  double norm_factor = 1;           ///< |Q'u| <= norm_factor |u|
  bool has_definite_matrix = true;  ///< if not, |E y| counts the weights by their sizes

  /// For each block: the sum over its columns of the largest entry times the root of the resistance
  /// to that node. It bounds the norm of what a unit of load passes on.
  values path_sums = {};
};

struct prolongation : basis_blocks {
  basis_bounds bounds = {};
};

inline constexpr double default_basis_tolerance = 0.05;
inline constexpr index usual_basis_entries = 64;  ///< for a vertex, on average

struct basis_goal {
  double tolerance = 0;   ///< on delta
  bool may_grow = false;  ///< past the usual number of entries
};

/// The response must be measured to the square of the tolerance.
prolongation build_basis(const large_solver& large, const coarse_space& space,
                         const measured_response& response, const basis_goal& goal,
                         const reduction_visitor& visitor);

/// Conjugate gradients on the energy of the columns, within the blocks and the constraints.
void smooth_basis(const network& net, const share_matrix& shares, basis_blocks& basis, int threads);

basis_bounds bound_basis(const network& net, const share_matrix& shares, const basis_blocks& basis,
                         const measured_response& response, int threads);

/// The bound on |y - Q'u| / |u| for all loads, if the reduced graph has this response.
double all_loads_error(const basis_bounds& bounds, const interval& response, bool has_fixed);

}  // namespace hypercircle::detail

#endif
