// Moves vertices between ranks where the input's order cuts many edges.

#ifndef HYPERCIRCLE_SRC_CLI_MPI_REPARTITION_HPP
#define HYPERCIRCLE_SRC_CLI_MPI_REPARTITION_HPP

#include "cli/mpi/graph_input.hpp"

namespace hypercircle::cli {

struct repartition {
  detail::subdomain domain;
  detail::links to_input;  ///< from each of its own vertices to that vertex in the input's order
};

/// Nothing, unless the input cuts many edges and a new partition cuts fewer.
std::optional<repartition> repartition_if_scattered(const communicator& ranks,
                                                    distributed_input& input);

}  // namespace hypercircle::cli

#endif
