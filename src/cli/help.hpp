// The prose of --help.

#ifndef HYPERCIRCLE_SRC_CLI_HELP_HPP
#define HYPERCIRCLE_SRC_CLI_HELP_HPP

#include "cli/command.hpp"

namespace hypercircle::cli {

std::string overview();

/// A command's usage, purpose and example.
std::string introduction_to(const command& c);

std::string operand_help();

}  // namespace hypercircle::cli

#endif
