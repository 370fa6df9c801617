// Numbers for a report. Bounds are rounded outward, so that they stay bounds.

#ifndef HYPERCIRCLE_SRC_CLI_BOUND_TEXT_HPP
#define HYPERCIRCLE_SRC_CLI_BOUND_TEXT_HPP

#include <hypercircle/graph/interval.hpp>
#include <string>

namespace hypercircle::cli {

std::string below(double x, int digits);
std::string above(double x, int digits);
std::string between(const interval& x, int digits);

/// For fractions: one that is a bound from above, and one that is only measured.
std::string percent_above(double x);
std::string percent_near(double x);

/// With commas between its thousands, and the noun in the singular or the plural.
std::string how_many(std::size_t count, const std::string& one, const std::string& many = "");

}  // namespace hypercircle::cli

#endif
