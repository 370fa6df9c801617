#include "io/text/tokens.hpp"

#include <fast_float/fast_float.h>

#include <boost/locale/encoding_utf.hpp>
#include <cmath>
#include <filesystem>

namespace hypercircle::detail {

std::string_view trim(std::string_view text) {
  constexpr std::string_view no_break_space = "\xc2\xa0";
  while (!text.empty() && (is_blank(text[0]) || starts_with(text, no_break_space)))
    text.remove_prefix(is_blank(text[0]) ? 1 : 2);
  while (!text.empty() && (is_blank(text.back()) || ends_with(text, no_break_space))) {
    text.remove_suffix(is_blank(text.back()) ? 1 : 2);
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lowered(text);
  for (char& c : lowered) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lowered;
}

bool is_utf8(std::string_view text) {
  namespace utf = boost::locale::utf;
  for (const auto* next = text.begin(); next != text.end();) {
    if (!utf::is_valid_codepoint(utf::utf_traits<char>::decode(next, text.end()))) return false;
  }
  return true;
}

std::string quote(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  while (length > 0 && length < text.size() && (text[length] & 0xc0) == 0x80) --length;
  std::string shown = boost::locale::conv::utf_to_utf<char>(text.data(), text.data() + length);
  std::replace_if(
      shown.begin(), shown.end(), [](char c) { return static_cast<unsigned char>(c) < ' '; }, ' ');
  return "'" + shown + (length < text.size() ? "...'" : "'");
}

std::string counted(std::size_t count, const std::string& one, const std::string& many) {
  return std::to_string(count) + " " + (count == 1 ? one : many.empty() ? one + "s" : many);
}

std::string extension_of(const std::string& path) {
  std::filesystem::path name(lower_case(path));
  if (is_one_of(name.extension().string(), {".gz", ".bz2", ".xz", ".zst"})) name = name.stem();
  return name.extension().string();
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

bool is_whole_number(double value) {
  return value >= 0 && value < 1e15 && value == std::floor(value);
}

// A number beyond the range of doubles is none. Older versions of fast_float give 0 or infinity.
std::optional<double> parse_plain_number(std::string_view text) {
  double value = 0;
  const auto [end, failure] = fast_float::from_chars(text.data(), text.data() + text.size(), value);
  if (failure != std::errc() || end != text.data() + text.size()) return {};
  if ((value == 0 || std::isinf(value)) &&
      text.find_first_of("123456789") < text.find_first_of("eE"))
    return {};
  return value;
}

std::optional<double> parse_unusual_number(std::string_view text) {
  constexpr std::string_view minus_sign = "\xe2\x88\x92";
  if (text.size() > 1000) return {};
  std::string plain(text);
  if (starts_with(plain, minus_sign)) plain.replace(0, minus_sign.size(), "-");
  if (starts_with(plain, "+") && !starts_with(plain, "+-")) plain.erase(0, 1);
  for (char& c : plain) c = c == ',' ? '.' : c == 'd' || c == 'D' ? 'e' : c;
  return parse_plain_number(plain);
}

std::optional<std::int64_t> parse_integer_in_float_form(std::string_view text) {
  std::int64_t plain = 0;
  const auto [end, failure] = std::from_chars(text.data(), text.data() + text.size(), plain);
  if (failure != std::errc()) return {};
  const std::string_view rest = text.substr(static_cast<std::size_t>(end - text.data()));
  const bool is_point_zero =
      rest.size() > 1 && rest[0] == '.' && rest.find_first_not_of('0', 1) == std::string_view::npos;
  if (rest.empty() || is_point_zero) return plain;
  // 1e3 and 2d5 may well be names; a program that prints a number signs its exponent.
  if (rest.find('+') == std::string_view::npos) return {};
  const auto value = parse_number(text);
  if (!value || !(std::abs(*value) <= 0x1p53) || *value != std::floor(*value)) return {};
  return static_cast<std::int64_t>(*value);
}

}  // namespace hypercircle::detail
