// A graph from a file or a generator, of which each rank gets a run of vertices.

#ifndef HYPERCIRCLE_SRC_CLI_MPI_GRAPH_INPUT_HPP
#define HYPERCIRCLE_SRC_CLI_MPI_GRAPH_INPUT_HPP

#include "cli/mpi/scattering.hpp"
#include "petsc/subdomain.hpp"

namespace hypercircle::cli {

/// Who has what in the input's own order. A *place* is a cell of a raster, or else a vertex. Its
/// number plus 1 is the vertex's name.
struct input_layout {
  ownership vertices;
  ownership places;
  indices names;  ///< of this rank's vertices, ascending
  std::optional<raster_frame> frame;

  /// This rank's vertex there, from 0; or `none`.
  index vertex_at(std::size_t place) const {
    const auto found = std::lower_bound(names.begin(), names.end(), place + 1);
    return found != names.end() && *found == place + 1 ? static_cast<index>(found - names.begin())
                                                       : none;
  }
};

struct distributed_input {
  detail::subdomain domain;
  input_layout layout;
  detail::notes notes;
  std::vector<values> own_loads;  ///< the vectors that follow the matrix in a file of PETSc's
};

distributed_input read_distributed_graph(const communicator& ranks, const std::string& source,
                                         const read_options& options);

/// One for each format. They leave the layout's vertices and names to the caller.
distributed_input read_distributed_scan(const communicator& ranks, scattered_file& file,
                                        const read_options& options);
distributed_input read_distributed_market(const communicator& ranks, scattered_file& file,
                                          const read_options& options);
distributed_input read_distributed_binary(const communicator& ranks, scattered_file& file,
                                          const read_options& options);

/// The rest of the file.
std::vector<values> read_petsc_vectors(const communicator& ranks, scattered_file& file,
                                       const ownership& vertices);

/// `edges` start at this rank's vertices, counted from 0, and have the numbers that the input gave.
detail::subdomain subdomain_of_edges(const communicator& ranks, const ownership& owners,
                                     detail::arc_list edges, const read_options& options,
                                     const detail::entry_precision& precision = {},
                                     bool is_whole_matrix = false);

}  // namespace hypercircle::cli

#endif
