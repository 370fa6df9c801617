// Many loads through one factor. A direct solve leaves a residual r at the level of rounding, so a
// crude bound is enough, and it needs no forest. Let B be |A| on the rows that are not held, and y
// a positive vector with B y = d > 0. Then B is at least the diagonal matrix of d / y, and so
//
//     r'B^-1 r  <=  sum of r_i^2 y_i / d_i,        |B^-1 r|_i  <=  y_i max(|r_j| / d_j).

#ifndef HYPERCIRCLE_SRC_SOLVE_DIRECT_METHOD_HPP
#define HYPERCIRCLE_SRC_SOLVE_DIRECT_METHOD_HPP

#include <hypercircle/detail/solve/engine.hpp>

#include "arithmetic/sums.hpp"
#include "bounds/basis.hpp"
#include "bounds/certificate.hpp"
#include "linear/grounded_factor.hpp"
#include "linear/substitution.hpp"
#include "multilevel/inner_solver.hpp"

namespace hypercircle::detail {

struct refined;

/// The matrix in the factor's order. One more row, after all others, is the ground.
struct ordered_matrix {
  enum class role : char { free, fixed, grounded };

  indices row;        ///< of each vertex
  indices followers;  ///< the vertices that do not lead their groups
  indices leader;     ///< of each row
  values members;     ///< how many vertices it has
  std::vector<role> roles;
  indices component;  ///< its number among the floating ones, from 1; else 0
  values component_sizes = values(1, 1.0);

  /// The stretches of rows in one component, over which sums can stay in registers.
  struct run {
    index component;
    index begin;
    index end;
  };
  array<run> runs;

  /// Those of the vertices, none added to another. Leaks are arcs to the ground.
  adjacency arcs;
  values leak_sizes;  ///< summed for each row; empty if there is no leak
  arc_list negative;  ///< each edge or leak once

  values energy_weight;  ///< y / d, and 0 on held rows
  values value_weight;   ///< 1 / d, likewise
  double largest_y = 0;
  double weight_sum = 0;

  index size() const { return arcs.size(); }
};

/// Loads that the shares spread over aggregates, and the means of their potentials by the same
/// shares. No vector of the graph's size is formed for any of them.
struct aggregate_panel {
  const partition& aggregates;
  const values& shares;
  panel loads = {};  ///< on each aggregate; -1, 0 or 1, so that spreading them is exact
  std::array<array<ball>, panel_lanes> means = {};
  std::array<certificate, panel_lanes> bounds = {};
};

/// Safe to use from several threads at once.
class direct_method final : public inner_solver {
 public:
  /// The factor must be computed, and is used up. For negative weights it takes a second, of their
  /// sizes, unless that has a method already.
  direct_method(const network& net, grounded_factor& factor,
                const direct_method* of_sizes = nullptr);

  double entries() const { return static_cast<double>(passes_.entry_count()); }

  factor_layout layout() const;

  /// Hears a load's bounds and its largest potential, and returns where its potential goes.
  using placer = std::function<double*(std::size_t, refined&, double)>;

  /// For up to panel_lanes loads. The network may differ in its fixed values.
  void solve(const network& net, const certificate_basis& basis, double fixed_scale,
             const double* const* loads, std::size_t count, const placer& place,
             std::unique_ptr<workspace>& work) const;

  /// With the fixed vertices at zero.
  void solve(const network& net, const certificate_basis& basis, aggregate_panel& given,
             std::unique_ptr<workspace>& work) const;

  void run(std::vector<correction>& batch, std::unique_ptr<workspace>& work,
           const iteration_watcher& watch) const override;
  double finest_reduction() const override { return 1e-12; }
  double bytes_per_iteration() const override { return 24 * entries(); }

 private:
  void arrange(const network& net, const grounded_factor& factor);
  void find_weights(const substitution& of_sizes, const indices& place);

  substitution passes_;
  ordered_matrix matrix_;
};

}  // namespace hypercircle::detail

#endif
