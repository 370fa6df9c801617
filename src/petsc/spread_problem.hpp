// A network over all ranks, and a load on it. Every rank makes each call, and gets the same bounds.

#ifndef HYPERCIRCLE_SRC_PETSC_SPREAD_PROBLEM_HPP
#define HYPERCIRCLE_SRC_PETSC_SPREAD_PROBLEM_HPP

#include "petsc/spread_forest.hpp"

namespace hypercircle::detail {

/// What all loads share. Its parts refer to each other, so it stays where it is made.
class spread_network {
 public:
  spread_network(team all, graph_share own);
  spread_network(const spread_network&) = delete;
  spread_network& operator=(const spread_network&) = delete;

  /// Encloses minus the mean of x, for each component of the share; 0 for a grounded one.
  balls negated_means(const values& x) const;

  /// Bounds the size of the mean on any floating component.
  double largest_mean(const values& x) const;
  double largest_magnitude(const values& x) const;

  /// Leaves the ghosts to a refresh.
  void remove_means(values& x) const;

  /// As those of a network. They throw on all ranks.
  void check_vector(const values& x, const std::string& what) const;
  double check_load(const values& load, bool balance) const;

  const team ranks;
  const graph_share share;
  const network net;
  const spread_forest tree;

 private:
  template <class Term>
  balls floating_sums(const Term& term) const;

  balls sizes_;
};

/// Refers to the network, and stays where it is made.
class spread_problem {
 public:
  /// With `is_right_hand_side`, the load belongs to the matrix: it has the matrix's sign, and the
  /// values of its Dirichlet rows.
  spread_problem(const spread_network& on, values load, bool is_right_hand_side = true);
  spread_problem(const spread_problem&) = delete;
  spread_problem& operator=(const spread_problem&) = delete;

  const values& load() const { return load_; }

  /// Gives a potential its fixed values, and then its ghosts theirs. Only such a one is certified.
  void admit(values& potential) const;

  /// The norm of a - b, whose ghosts must be fresh.
  wide_interval distance(const values& a, const values& b) const;

  /// One sweep. Leaves f - A v in `residual`, if that is given.
  certificate sweep(const values& v, const equilibrator::judge& is_enough,
                    values* residual = nullptr);

  const spread_network& whole;

 private:
  values load_;
  network net_;
  problem posed_;
  residual_store store_;

 public:
  equilibrator bounds;
};

}  // namespace hypercircle::detail

#endif
