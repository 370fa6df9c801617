// From the problem as the user states it to the network that gets aggregates. A matrix's right-hand
// sides become loads, voltage sources become shorts, and idle components may be left out.

#ifndef HYPERCIRCLE_SRC_REDUCE_LOAD_MAP_HPP
#define HYPERCIRCLE_SRC_REDUCE_LOAD_MAP_HPP

#include <hypercircle/detail/graph/network.hpp>
#include <optional>

namespace hypercircle::detail {

class load_map {
 public:
  /// `plain` is the stated network with the fixed values of its loads. `kept` is empty for all.
  load_map(network stated, network plain, indices kept);

  const network& stated() const { return stated_; }
  const network& plain() const { return plain_; }
  const indices& kept() const { return kept_; }
  const network& net() const { return changed_ ? *changed_ : plain_; }

  /// The load on net() for a right-hand side. It refers to that, or else to `spare`.
  const values& checked_load(const values& given, bool balance, values& spare) const;

  /// The same, but it leaves to the caller the check that net().check_load makes.
  const values& unchecked_load(const values& given, values& spare) const;

  /// The same, for a caller that heeds the voltage sources, which the other two refuse.
  const values& load_beside_sources(const values& given, values& spare) const;

  /// With these values at the vertices that are fixed.
  load_map with_fixed(const values& given) const;

  /// Between the stated network's vertices and those of net().
  template <class Array>
  Array restricted(Array whole) const {
    if (kept_.empty()) return whole;
    Array part(kept_.size());
    for (std::size_t k = 0; k < kept_.size(); ++k) part[k] = whole[kept_[k]];
    return part;
  }
  template <class Array>
  Array extended(Array part, typename Array::value_type elsewhere) const {
    if (kept_.empty()) return part;
    Array whole(stated_.size(), elsewhere);
    for (std::size_t k = 0; k < kept_.size(); ++k) whole[kept_[k]] = part[k];
    return whole;
  }

 private:
  network stated_;
  network plain_;
  indices kept_;
  std::optional<network> changed_;
};

/// The vertices outside the floating components that have neither a load nor a listed vertex.
/// Empty if those are all, or if no component is grounded.
indices vertices_in_use(const network& net, const std::vector<values>& loads,
                        const std::vector<std::size_t>& listed);

}  // namespace hypercircle::detail

#endif
