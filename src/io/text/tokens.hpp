// Words and numbers, read the same way in every locale.

#ifndef HYPERCIRCLE_SRC_IO_TEXT_TOKENS_HPP
#define HYPERCIRCLE_SRC_IO_TEXT_TOKENS_HPP

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace hypercircle::detail {

inline bool is_blank(char c) {
  return c == ' ' || c == '\t' || c == '\f' || c == '\v';
}
inline bool is_digit(char c) {
  return c >= '0' && c <= '9';
}
inline bool starts_with(std::string_view text, std::string_view start) {
  return text.substr(0, start.size()) == start;
}
inline bool ends_with(std::string_view text, std::string_view end) {
  return text.size() >= end.size() && text.substr(text.size() - end.size()) == end;
}

inline bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

/// Without blanks and no-break spaces at its ends.
std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);

bool is_utf8(std::string_view text);

/// In quotes, shortened, and without control characters or bytes that are not UTF-8: fit for a
/// message.
std::string quote(std::string_view text);

/// "1 loop" or "2 loops".
std::string counted(std::size_t count, const std::string& one, const std::string& many = {});

/// The lower-case extension of a path, not counting that of a compression.
std::string extension_of(const std::string& path);

/// Removes and returns the first word; empty if there is none.
inline std::string_view take_word(std::string_view& text) {
  const char* first = text.data();
  const char* const end = first + text.size();
  while (first != end && is_blank(*first)) ++first;
  const char* last = first;
  while (last != end && !is_blank(*last)) ++last;
  text = {last, static_cast<std::size_t>(end - last)};
  return {first, static_cast<std::size_t>(last - first)};
}

/// Removes and returns the first line.
std::string_view take_line(std::string_view& text);

std::optional<double> parse_plain_number(std::string_view text);
std::optional<double> parse_unusual_number(std::string_view text);
std::optional<std::int64_t> parse_integer_in_float_form(std::string_view text);

/// From 0, and small enough to be exact as a label.
bool is_whole_number(double value);

/// Up to 18 plain digits.
inline std::optional<std::int64_t> parse_digits(std::string_view text) {
  if (text.empty() || text.size() > 18) return {};
  std::int64_t value = 0;
  for (const char c : text) {
    if (!is_digit(c)) return {};
    value = 10 * value + (c - '0');
  }
  return value;
}

/// Also takes a leading plus, a Fortran D exponent and a decimal comma.
inline std::optional<double> parse_number(std::string_view text) {
  if (const auto whole = parse_digits(text)) return static_cast<double>(*whole);
  const std::optional<double> plain = parse_plain_number(text);
  return plain ? plain : parse_unusual_number(text);
}

/// Also takes 7.0 and 7.000e+00.
inline std::optional<std::int64_t> parse_integer(std::string_view text) {
  const auto plain = parse_digits(text);
  return plain ? plain : parse_integer_in_float_form(text);
}

}  // namespace hypercircle::detail

#endif
