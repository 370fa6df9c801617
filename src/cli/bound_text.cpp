#include "cli/bound_text.hpp"

#include <array>
#include <cfloat>
#include <charconv>
#include <cmath>
#include <hypercircle/graph/error.hpp>

namespace hypercircle::cli {
namespace {

// All of a double's decimals fit in 770 digits, so they can be
// cut exactly, and raised by a unit if the cut goes the wrong way.
std::string rounded(double x, int digits, int direction) {
  if (x == 0 || !std::isfinite(x)) return detail::to_text(x, digits);
  std::array<char, 800> buffer{};
  const std::string all(buffer.data(),
                        std::to_chars(buffer.data(), buffer.data() + buffer.size(), std::abs(x),
                                      std::chars_format::scientific, 770)
                            .ptr);
  const auto cut = static_cast<std::size_t>(digits) + 1;
  const bool is_raised =
      (direction > 0) == (x > 0) && all.find_first_not_of('0', cut) < all.find('e');
  const std::string kept =
      std::to_string(std::stoll(all[0] + all.substr(2, cut - 2)) + (is_raised ? 1 : 0));
  const int exponent =
      std::stoi(all.substr(all.find('e') + 1)) + static_cast<int>(kept.size()) - digits;
  const std::string decimal = (x < 0 ? "-" : "") + kept.substr(0, 1) + "." + kept.substr(1) + "e" +
                              std::to_string(exponent);
  const double shown = std::strtod(decimal.c_str(), nullptr);
  return std::isnormal(shown) ? detail::to_text(shown, digits) : decimal;
}

}  // namespace

std::string below(double x, int digits) {
  return rounded(x, digits, -1);
}

std::string above(double x, int digits) {
  return rounded(x, digits, 1);
}

std::string between(const interval& x, int digits) {
  return "between " + below(x.lower, digits) + " and " + above(x.upper, digits);
}

std::string percent_above(double x) {
  return above(100 * x * (1 + 4 * DBL_EPSILON), x < 0.99 ? 2 : 4) + "%";
}

std::string percent_near(double x) {
  return detail::to_text(100 * x, x < 0.99 ? 2 : 4) + "%";
}

std::string how_many(std::size_t count, const std::string& one, const std::string& many) {
  std::string digits = std::to_string(count);
  for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, ",");
  return digits + " " + (count == 1 ? one : many.empty() ? one + "s" : many);
}

}  // namespace hypercircle::cli
