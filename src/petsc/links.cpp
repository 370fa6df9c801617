#include "petsc/links.hpp"

namespace hypercircle::detail {

links::links(const communicator& ranks, const ownership& owners, const indices& targets)
    : slot_(targets.size()), owned_count_(owners.count()) {
  indices distinct = targets;
  std::sort(distinct.begin(), distinct.end());
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  if (!distinct.empty() && distinct.back() == none) distinct.pop_back();
  slot_count_ = count_of(distinct);
  for (std::size_t k = 0; k < targets.size(); ++k) {
    const auto place = std::lower_bound(distinct.begin(), distinct.end(), targets[k]);
    slot_[k] = place == distinct.end() ? none : static_cast<index>(place - distinct.begin());
  }

  std::vector<PetscSFNode> remote;
  remote.reserve(distinct.size());
  for (const index thing : distinct) {
    const std::size_t owner = owners.owner_of(thing);
    remote.push_back(
        {static_cast<PetscInt>(owner), static_cast<PetscInt>(thing - owners.start_of(owner))});
  }
  must(PetscSFCreate(ranks.comm(), forest_.place()));
  must(PetscSFSetGraph(forest_, static_cast<PetscInt>(owned_count_),
                       static_cast<PetscInt>(slot_count_), nullptr, PETSC_COPY_VALUES,
                       remote.data(), PETSC_COPY_VALUES));
  must(PetscSFSetUp(forest_));
}

const indices& links::receivers() const {
  if (receivers_) return *receivers_;
  const PetscInt* degree = nullptr;
  must(PetscSFComputeDegreeBegin(forest_, &degree));
  must(PetscSFComputeDegreeEnd(forest_, &degree));
  indices& all = receivers_.emplace();
  for (index thing = 0; thing < owned_count_; ++thing)
    all.insert(all.end(), static_cast<std::size_t>(degree[thing]), thing);
  return all;
}

}  // namespace hypercircle::detail
