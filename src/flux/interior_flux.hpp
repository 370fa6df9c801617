// Fluxes inside the aggregates that meet a demand, which must sum to zero on each aggregate.

#ifndef HYPERCIRCLE_SRC_FLUX_INTERIOR_FLUX_HPP
#define HYPERCIRCLE_SRC_FLUX_INTERIOR_FLUX_HPP

#include <hypercircle/flux/edge_space.hpp>

namespace hypercircle::detail {

/// A linear map from demands at vertices to fluxes on interior edges.
class interior_flux {
 public:
  virtual ~interior_flux() = default;
  virtual void add_to(values& flux, values demand) const = 0;
  virtual values transposed(const values& on_edges) const = 0;
};

/// The flux of least energy (section 4.1 of the paper): the weighted gradient of a local solve.
std::unique_ptr<interior_flux> make_saddle_flux(const graph_data& graph,
                                                const partition& aggregates);

/// The flux on one spanning tree per aggregate (section 4.2).
std::unique_ptr<interior_flux> make_tree_flux(const graph_data& graph, const partition& aggregates);

}  // namespace hypercircle::detail

#endif
