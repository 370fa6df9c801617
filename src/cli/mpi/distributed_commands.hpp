// solve and certify, over all ranks.

#ifndef HYPERCIRCLE_SRC_CLI_MPI_DISTRIBUTED_COMMANDS_HPP
#define HYPERCIRCLE_SRC_CLI_MPI_DISTRIBUTED_COMMANDS_HPP

#include "cli/arguments.hpp"
#include "cli/report.hpp"
#include "petsc/communicator.hpp"

namespace hypercircle::cli {

/// Reads, computes and writes. The first rank's report has all the notes.
report run_distributed(const detail::communicator& ranks, const arguments& args);

}  // namespace hypercircle::cli

#endif
