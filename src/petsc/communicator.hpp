// The ranks of a communicator: what they work out together, and how they fail together.
//
// Code that may throw on some ranks only runs inside `together`. Elsewhere a rank may throw only
// for a reason that all of them see.

#ifndef HYPERCIRCLE_SRC_PETSC_COMMUNICATOR_HPP
#define HYPERCIRCLE_SRC_PETSC_COMMUNICATOR_HPP

#include <algorithm>
#include <functional>
#include <hypercircle/detail/graph/storage.hpp>
#include <hypercircle/graph/error.hpp>
#include <numeric>

#include "petsc/handles.hpp"

namespace hypercircle::detail {

class communicator {
 public:
  explicit communicator(MPI_Comm comm);

  MPI_Comm comm() const { return comm_; }
  std::size_t rank() const { return rank_; }
  std::size_t size() const { return size_; }

  /// If the work throws a hypercircle::error on any rank, the lowest one's is thrown on all. The
  /// work may communicate only straight after a call of `agree`.
  void together(const std::function<void()>& work) const;
  void agree() const { broadcast_failure(nullptr); }

  /// Adds with +=, in the order of the ranks. Every rank gets the same bits.
  template <class T>
  T total(const T& own) const {
    const bytes_type<T> type;
    T sum = own;
    reduce(&own, &sum, type,
           [](void* earlier, void* later, int* /*count*/, MPI_Datatype* /*type*/) {
             T first = *static_cast<T*>(earlier);
             first += *static_cast<T*>(later);
             *static_cast<T*>(later) = first;
           });
    return sum;
  }
  bool any(bool own) const { return largest(own ? 1 : 0) > 0; }
  double largest(double own) const;

  template <class T>
  T from_first(T value) const {
    must(MPI_Bcast(&value, 1, bytes_type<T>(), 0, comm_));
    return value;
  }

  /// Sends outbox[r] to rank r and empties it. What arrives is in the order of its senders.
  template <class T>
  array<T> deliver(std::vector<std::vector<T>>& outbox) const {
    std::vector<int> sent;
    array<T> all;
    for (std::vector<T>& letters : outbox) {
      sent.push_back(checked_count(letters.size()));
      all.insert(all.end(), letters.begin(), letters.end());
      letters = {};
    }
    std::vector<int> received(size_);
    must(MPI_Alltoall(sent.data(), 1, MPI_INT, received.data(), 1, MPI_INT, comm_));
    const std::vector<int> from = starts_of(sent);
    const std::vector<int> to = starts_of(received);
    array<T> inbox(static_cast<std::size_t>(to.back()));
    const bytes_type<T> type;
    must(MPI_Alltoallv(all.data(), sent.data(), from.data(), type, inbox.data(), received.data(),
                       to.data(), type, comm_));
    return inbox;
  }

 private:
  static int checked_count(std::size_t count);
  static std::vector<int> starts_of(const std::vector<int>& counts);
  void reduce(const void* own, void* sum, MPI_Datatype type, MPI_User_function* add) const;
  void broadcast_failure(const error* own) const;

  MPI_Comm comm_;
  std::size_t rank_;
  std::size_t size_;
  mutable std::exception_ptr agreed_;  // a failure on its way out of `together`
};

/// Things that are numbered from 0, of which each rank has the next run.
class ownership {
 public:
  ownership() = default;
  ownership(const communicator& ranks, std::size_t own_count);

  /// In whole runs of `unit` things.
  static ownership even(const communicator& ranks, std::size_t total, std::size_t unit = 1);

  index first() const { return starts_[rank_]; }
  index count() const { return starts_[rank_ + 1] - first(); }
  index total() const { return starts_.back(); }
  index start_of(std::size_t rank) const { return starts_[rank]; }
  bool owns(index thing) const { return thing - first() < count(); }
  std::size_t owner_of(index thing) const {
    return static_cast<std::size_t>(std::upper_bound(starts_.begin(), starts_.end(), thing) -
                                    starts_.begin() - 1);
  }

 private:
  std::vector<index> starts_{0, 0};
  std::size_t rank_ = 0;
};

}  // namespace hypercircle::detail

#endif
