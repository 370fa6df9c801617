// The library's messages, each with the flag that settles it.

#ifndef HYPERCIRCLE_SRC_CLI_HINTS_HPP
#define HYPERCIRCLE_SRC_CLI_HINTS_HPP

#include <hypercircle/graph/error.hpp>

namespace hypercircle::cli {

std::string with_hint(const std::exception& failure);
std::string with_hint(const note& told);

}  // namespace hypercircle::cli

#endif
