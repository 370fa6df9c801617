// solve and certify, over all ranks.

#ifndef HYPERCIRCLE_SRC_CLI_MPI_SPREAD_COMMANDS_HPP
#define HYPERCIRCLE_SRC_CLI_MPI_SPREAD_COMMANDS_HPP

#include "cli/arguments.hpp"
#include "cli/report.hpp"
#include "petsc/team.hpp"

namespace hypercircle::cli {

/// Reads, computes and writes. The first rank's report has all the notes.
report run_spread(const detail::team& ranks, const arguments& args);

}  // namespace hypercircle::cli

#endif
