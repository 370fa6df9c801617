// The words of hypercircle-mpi: some of the serial program's, and PETSc's.

#ifndef HYPERCIRCLE_SRC_CLI_MPI_COMMAND_LINE_HPP
#define HYPERCIRCLE_SRC_CLI_MPI_COMMAND_LINE_HPP

#include "cli/arguments.hpp"

namespace hypercircle::cli {

struct divided_words {
  std::vector<std::string> own;
  std::vector<std::string> for_petsc;
};

/// PETSc's options have one dash and a longer name than -o and -h, and may be followed by a value.
divided_words divide_words(const std::vector<std::string>& words);

/// As parse_arguments. Only a rank that `speaks` prints the help or the version.
std::optional<arguments> parse_distributed_arguments(const std::vector<std::string>& words,
                                                     bool speaks);

}  // namespace hypercircle::cli

#endif
