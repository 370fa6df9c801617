// Some vertices of a network, as a network of their own.

#ifndef HYPERCIRCLE_SRC_GRAPH_SUBNETWORK_HPP
#define HYPERCIRCLE_SRC_GRAPH_SUBNETWORK_HPP

#include <hypercircle/detail/graph/network.hpp>

namespace hypercircle::detail {

/// With the edges among them. The vertices must be whole groups, and ascend. Drops become shorts.
network subnetwork(const network& net, const indices& vertices);

/// Takes one component after another, each in a time that goes with its own size. Refers to the
/// network, which must have no shorts.
class component_networks {
 public:
  explicit component_networks(const network& net);

  indices vertices(index component) const;
  network operator[](index component) const;

 private:
  const network& net_;
  member_lists members_;
  indices place_;  // of each vertex in its component
};

}  // namespace hypercircle::detail

#endif
