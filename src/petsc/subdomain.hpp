// One rank's subdomain of a graph. Its own vertices come first. After them come its *ghosts*: the
// vertices of other ranks that its own are joined to. A vector has a value for both kinds, and the
// serial code works on the subdomain as on any graph.

#ifndef HYPERCIRCLE_SRC_PETSC_SUBDOMAIN_HPP
#define HYPERCIRCLE_SRC_PETSC_SUBDOMAIN_HPP

#include <hypercircle/graph/laplacian_matrix.hpp>

#include "petsc/links.hpp"

namespace hypercircle::detail {

struct subdomain {
  ownership owners;
  indices ghosts;  ///< their numbers in the whole graph, ascending
  links halo;      ///< to the ghosts
  compact_graph graph;
  numbered_boundary conditions;  ///< of its own vertices
  indices names;                 ///< the number that messages and files give each vertex

  index owned() const { return owners.count(); }

  /// A rank with no vertex has a spare one, since an empty vector means "none" to the serial code.
  index size() const { return std::max<index>(owned() + count_of(ghosts), 1); }
  index global(index i) const { return i < owned() ? owners.first() + i : ghosts[i - owned()]; }
  index local(index vertex) const;
  vertex_namer namer() const {
    return [this](index i) { return std::to_string(names[i]); };
  }

  /// Gives each ghost its owner's value.
  template <class T>
  void refresh(array<T>& x) const {
    x.resize(size(), T{});
    const array<T> fetched = halo.fetch(x);
    std::copy(fetched.begin(), fetched.end(), x.begin() + owned());
  }
};

/// One rank's rows of a matrix, whose columns go by their numbers in the whole graph.
struct subdomain_rows {
  ownership owners;
  assembled_matrix matrix;  ///< the diagonal goes by this rank's rows, from 0
  indices names;
};

/// The names first, first + 1 and so on, for the whole graph.
indices counted_names(const ownership& owners, index first);

/// For an adjacency matrix. `rounding` is what its weights have already suffered.
subdomain subdomain_of_weights(const communicator& ranks, subdomain_rows rows, double rounding = 0);

/// By the rules of graph_of_laplacian, for positive weights. Unless matrix.is_symmetric says that
/// only half is stored, an entry may lack its mirror image only in a Dirichlet row.
subdomain subdomain_of_laplacian(const communicator& ranks, subdomain_rows rows,
                                 detail::notes& notes);

}  // namespace hypercircle::detail

#endif
