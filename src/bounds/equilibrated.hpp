// Bounds that hold in floating point. For a candidate v and any z that vanishes at fixed vertices,
// let r = f - A (v + z), and let t be the flux on a spanning forest with G* t = r. Then
//
//     |u - v|^2 = |z|^2 + 2 (z, r) + |u - v - z|^2,    and    |u - v - z| <= |t|  (Prager-Synge).
//
// With prescribed drops, all this is done for v plus its drop corrections, and then widened by
// their norm. The proof and the treatment of rounding are in doc/proofs/solutions.md.

#ifndef HYPERCIRCLE_SRC_BOUNDS_EQUILIBRATED_HPP
#define HYPERCIRCLE_SRC_BOUNDS_EQUILIBRATED_HPP

#include <variant>

#include "bounds/basis.hpp"
#include "bounds/certificate.hpp"
#include "graph/residual.hpp"

namespace hypercircle::detail {

/// Holds a residual in one of three precisions. Problems that take turns may share one.
using residual_store = std::variant<array<rough_sum>, array<ball>, array<deep_sum>>;

/// All that a bound needs of one pass over the graph and one over its forest.
struct sweep_sums {
  wide_interval v_norm;
  wide_interval z_norm;
  routed_flux t;
  double weight_rounding = 0;
};

/// Where the network is one process's subdomain: the rest. Every process makes each call.
class other_subdomains {
 public:
  virtual ~other_subdomains() = default;

  /// Adds the flux that reaches each vertex along the forest from other subdomains.
  virtual void bring_in(residual_store& residual) const = 0;

  /// From this subdomain's sums to those of the whole graph.
  virtual sweep_sums whole(const sweep_sums& own) const = 0;
};

struct load_kind {
  bool is_homogeneous = true;  ///< all fixed values and drops are zero
  bool is_unloaded = true;     ///< no free vertex has a load
};

/// What follows for v from the sums of a sweep with no correction, whichever flux that used. The
/// last argument is the norm of v on the negative weights alone.
certificate certificate_of(const certificate_basis& basis, const load_kind& kind,
                           const sweep_sums& sums, const wide_interval& on_negative_part);

/// A load on a network, with the network's fixed values and drops times `fixed_scale`, which is 1
/// or 0. Refers to its arguments.
struct problem : load_kind {
  problem(const network& on, const certificate_basis& shared, const values& given, double scale,
          int thread_count);

  /// For a subdomain. The caller must then make the load_kind true of the whole graph.
  problem(const network& on, const certificate_basis& shared, balanced_load given, double scale,
          int thread_count, const other_subdomains* rest);

  bool has_drops() const { return net.has_drops() && fixed_scale != 0; }

  wide_interval whole_norm(const wide_interval& own) const {
    return others == nullptr ? own : others->whole({own, {}, {}, 0}).v_norm;
  }

  const network& net;
  const certificate_basis& basis;
  balanced_load load;
  double fixed_scale;
  int threads;
  const other_subdomains* others;
};

/// Starts in the cheapest precision, and moves to the next whenever rounding blurs a bound that is
/// not yet good enough. Refers to its arguments.
class equilibrator {
 public:
  using judge = std::function<bool(const certificate&)>;

  equilibrator(const problem& posed, residual_store& store) : p_(posed), store_(store) {}

  /// Bounds for v, which must have the fixed values, or else they are infinite. z may be empty; it
  /// is first made zero at fixed vertices and constant on groups, as the proof needs. Leaves
  /// f - A (v + z) in `residual`, if given.
  certificate certify(const values& v, values& z, values* residual, const judge& is_enough);

  /// A lower bound on |u - v| from the residual alone.
  wide local_lower_bound(const values& v);

  /// The forest's flux for f - A (v + z), from each vertex to its parent or to ground.
  balls branch_fluxes(const values& v, const values& z);

 private:
  template <class Sum>
  array<Sum>& stored();
  template <class Sum>
  certificate attempt(const values& v, const values& z, values* residual, bool& is_blurred);
  template <class Sum>
  void subtract_drop_corrections(const values& v, array<Sum>& residual);
  wide_interval with_drop_rounding(const wide_interval& norm) const;
  certificate corrected(const values& v, const values& z, const sweep_sums& sums) const;

  const problem& p_;
  residual_store& store_;
  wide drop_rounding_ = 0;     // bounds the norm of the last candidate's drop corrections
  std::size_t precision_ = 0;  // an index into residual_store
};

}  // namespace hypercircle::detail

#endif
