// A network over all ranks, and a load on it. Every rank makes each call, and gets the same bounds.

#ifndef HYPERCIRCLE_SRC_PETSC_DISTRIBUTED_PROBLEM_HPP
#define HYPERCIRCLE_SRC_PETSC_DISTRIBUTED_PROBLEM_HPP

#include "petsc/distributed_forest.hpp"

namespace hypercircle::detail {

/// What all loads share. Its parts refer to each other, so it stays where it is made.
class distributed_network {
 public:
  distributed_network(communicator all, subdomain own);
  distributed_network(const distributed_network&) = delete;
  distributed_network& operator=(const distributed_network&) = delete;

  /// Encloses minus the mean of x, for each component of the subdomain; 0 for a grounded one.
  balls negated_means(const values& x) const;

  /// Bounds the size of the mean on any floating component.
  double largest_mean(const values& x) const;
  double largest_magnitude(const values& x) const;

  /// Leaves the ghosts to a refresh.
  void remove_means(values& x) const;

  /// As those of a network. They throw on all ranks.
  void check_vector(const values& x, const std::string& what) const;
  double check_load(const values& load, bool balance) const;

  const communicator ranks;
  const subdomain domain;
  const network net;
  const distributed_forest tree;

 private:
  template <class Term>
  balls floating_sums(const Term& term) const;

  balls sizes_;
};

/// Refers to the network, and stays where it is made.
class distributed_problem {
 public:
  /// With `is_right_hand_side`, the load belongs to the matrix: it has the matrix's sign, and the
  /// values of its Dirichlet rows.
  distributed_problem(const distributed_network& on, values load, bool is_right_hand_side = true);
  distributed_problem(const distributed_problem&) = delete;
  distributed_problem& operator=(const distributed_problem&) = delete;

  const values& load() const { return load_; }

  /// Gives a potential its fixed values, and then its ghosts theirs. Only such a one is certified.
  void admit(values& potential) const;

  /// The norm of a - b, whose ghosts must be fresh.
  wide_interval distance(const values& a, const values& b) const;

  /// One sweep. Leaves f - A v in `residual`, if that is given.
  certificate sweep(const values& v, const equilibrator::judge& is_enough,
                    values* residual = nullptr);

  const distributed_network& whole;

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
