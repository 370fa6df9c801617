// A fixed list of references to things on any rank, and the two ways for values to travel along
// them. It is one of PETSc's star forests. A thing that is named several times is sent once.

#ifndef HYPERCIRCLE_SRC_PETSC_LINKS_HPP
#define HYPERCIRCLE_SRC_PETSC_LINKS_HPP

#include <petscsf.h>

#include <optional>

#include "petsc/communicator.hpp"

namespace hypercircle::detail {

class links {
 public:
  links() = default;

  /// A target of `none` is a link to nothing.
  links(const communicator& ranks, const ownership& owners, const indices& targets);

  /// For each link, the value of its target. `owned` starts with those of this rank's things.
  template <class T>
  array<T> fetch(const array<T>& owned, const T& of_nothing = {}) const {
    array<T> slots(slot_count_);
    const bytes_type<T> type;
    must(PetscSFBcastBegin(forest_, type, owned.data(), slots.data(), MPI_REPLACE));
    must(PetscSFBcastEnd(forest_, type, owned.data(), slots.data(), MPI_REPLACE));
    array<T> found(slot_.size());
    for (std::size_t k = 0; k < found.size(); ++k)
      found[k] = slot_[k] == none ? of_nothing : slots[slot_[k]];
    return found;
  }

  /// Calls combine(owned[target], sent[link]), in effect, for the links of all ranks. It must not
  /// matter how the values are grouped. `owned` may be `sent`.
  template <class T, class Combine>
  void collect(const array<T>& sent, array<T>& owned, const Combine& combine) const {
    array<T> slots(slot_count_);
    std::vector<bool> is_used(slot_count_, false);
    for (std::size_t k = 0; k < slot_.size(); ++k) {
      if (slot_[k] == none) continue;
      if (is_used[slot_[k]]) {
        combine(slots[slot_[k]], sent[k]);
      } else {
        slots[slot_[k]] = sent[k];
        is_used[slot_[k]] = true;
      }
    }
    const indices& receiver = receivers();
    array<T> arrived(receiver.size());
    const bytes_type<T> type;
    must(PetscSFGatherBegin(forest_, type, slots.data(), arrived.data()));
    must(PetscSFGatherEnd(forest_, type, slots.data(), arrived.data()));
    for (std::size_t k = 0; k < arrived.size(); ++k) combine(owned[receiver[k]], arrived[k]);
  }

 private:
  const indices& receivers() const;

  handle<PetscSF, PetscSFDestroy> forest_;
  indices slot_;  // of each link, among the distinct targets
  index slot_count_ = 0;
  index owned_count_ = 0;
  mutable std::optional<indices> receivers_;  // the thing that each gathered value is for
};

}  // namespace hypercircle::detail

#endif
