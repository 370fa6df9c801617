#include <hypercircle/flux/spanning_forest.hpp>

namespace hypercircle::detail {

void add_branch_fluxes(const graph_data& graph, const forest& tree, const values& to_parent,
                       values& flux) {
  for (const branch& b : tree) {
    if (b.parent == none || !is_usable_weight(b.weight)) continue;  // Shorts are no edges.
    flux[graph.find_edge(b.vertex, b.parent)] +=
        b.vertex < b.parent ? to_parent[b.vertex] : -to_parent[b.vertex];
  }
}

}  // namespace hypercircle::detail
