#include "io/text/fields.hpp"

#include <utility>

namespace hypercircle::detail {
namespace {

constexpr std::size_t telling_lines = 400;
constexpr std::size_t most_titles = 10;

bool names_separator(std::string_view line) {
  return line.size() == 5 && lower_case(line.substr(0, 4)) == "sep=";
}

// Without what is in quotes, tuples and dictionaries.
std::string outline_of(std::string_view line) {
  std::string outline;
  for (std::size_t k = 0; k < line.size(); ++k) {
    const char c = line[k];
    const bool starts_field =
        k == 0 || std::string_view(" \t,;|").find(line[k - 1]) != std::string_view::npos;
    const std::size_t close = c == '"'                         ? line.find('"', k + 1)
                              : !starts_field                  ? std::string_view::npos
                              : c == '('                       ? line.find(')', k)
                              : c == '{' && line.back() == '}' ? line.size()
                                                               : std::string_view::npos;
    outline += close == std::string_view::npos ? c : 'x';
    if (close != std::string_view::npos) k = close;
  }
  return outline;
}

// As in "1 2 0,5" or "a b 0,5", where blanks separate and the comma is a decimal one.
bool has_only_decimal_commas(std::string_view line) {
  std::size_t words = 0;
  for (std::string_view word = take_word(line); !word.empty(); word = take_word(line), ++words) {
    const bool has_comma = word.find(',') != std::string_view::npos;
    if (has_comma && (!is_digit(word.back()) || word[0] == ',' || !parse_number(word)))
      return false;
  }
  return words > 1;
}

// As in "Doe, J.|Roe, R.|2", and unlike "gi|7, gi|8".
bool has_commas_in_labels(std::string_view line) {
  const std::size_t bar = line.find('|');
  return bar != std::string_view::npos && line.find(", ") < bar &&
         line.find(", ", bar) < line.find('|', bar + 1);
}

// Between numbers, tabs and spaces are all one.
bool is_padded_numbers(std::string_view line) {
  return line.find_first_not_of("0123456789+-.,eEdD \t") == std::string_view::npos &&
         (line.find(' ') != std::string_view::npos || line.find("\t\t") != std::string_view::npos);
}

}  // namespace

bool looks_like_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of('\'');
  return first != std::string_view::npos &&
         std::string_view("=+-@\t\n").find(text[first]) != std::string_view::npos;
}

char find_separator(std::string_view text, bool has_decimal_commas) {
  std::vector<std::string> lines;
  std::vector<std::string> commented;
  while (!text.empty() && lines.size() < telling_lines) {
    const std::string_view line = trim(take_line(text));
    if (lines.empty() && names_separator(line)) return line.back();
    if (line.empty() || std::count(line.begin(), line.end(), '"') % 2 != 0) continue;
    (is_comment_mark(line[0]) ? commented : lines).push_back(outline_of(line.substr(0, 10'000)));
  }
  if (lines.empty()) lines = std::move(commented);
  // Titles may hold anything, so the later half of the lines decides.
  lines.erase(lines.begin(),
              lines.begin() + static_cast<std::ptrdiff_t>(std::min(lines.size() / 2, most_titles)));
  for (const char c : {';', '\t', ',', '|'}) {
    const auto count = std::count_if(lines.begin(), lines.end(), [&](const std::string& line) {
      return line.find(c) != std::string::npos;
    });
    if (2 * static_cast<std::size_t>(count) <= lines.size()) continue;
    const auto is_lone_number = [&](const std::string& line) {
      return has_decimal_commas && parse_number(line);
    };
    if (c == ',' && (std::all_of(lines.begin(), lines.end(), has_only_decimal_commas) ||
                     std::all_of(lines.begin(), lines.end(), is_lone_number) ||
                     std::all_of(lines.begin(), lines.end(), has_commas_in_labels)))
      continue;
    return c == '\t' && std::all_of(lines.begin(), lines.end(), is_padded_numbers) ? ' ' : c;
  }
  return ' ';
}

bool field_splitter::take_quoted(std::string_view& rest, std::string_view& field) {
  std::string& text = unquoted_.emplace_back();
  do {
    const std::size_t close = rest.find('"', 1);
    if (close == std::string_view::npos) return false;
    text.append(rest.substr(1, close - 1));
    rest.remove_prefix(close + 1);
    if (starts_with(rest, "\"")) text += '"';
  } while (starts_with(rest, "\""));
  field = text;
  return true;
}

std::size_t field_splitter::bracketed_length(std::string_view rest) const {
  if (rest[0] == '{') return fields.size() >= 2 && trim(rest).back() == '}' ? rest.size() : 0;
  int depth = 0;
  for (std::size_t k = 0; k < std::min<std::size_t>(rest.size(), 1000); ++k) {
    depth += rest[k] == '(' ? 1 : rest[k] == ')' ? -1 : 0;
    if (depth == 0)
      return k + 1 == rest.size() || is_blank(rest[k + 1]) || rest[k + 1] == separator ? k + 1 : 0;
  }
  return 0;
}

// An apostrophe may also start a name, or stand before what a spreadsheet would run.
std::size_t field_splitter::single_quoted_length(std::string_view rest) const {
  const std::size_t close = rest.find('\'', 1);
  if (close == std::string_view::npos || looks_like_formula(rest)) return 0;
  const std::string_view after = rest.substr(close + 1);
  return trim(after.substr(0, after.find(separator))).empty() && rest[close - 1] != separator
             ? close + 1
             : 0;
}

bool field_splitter::split(std::string_view line) {
  fields.clear();
  if (!unquoted_.empty()) unquoted_.clear();
  const bool by_blanks = separator == ' ';
  bool more = !names_separator(line);
  while (more && fields.size() <= most_columns) {
    while (!line.empty() && is_blank(line[0]) && (by_blanks || line[0] != separator))
      line.remove_prefix(1);
    if (line.empty()) break;
    const bool is_quoted = line[0] == '"';
    if (fields.empty()) starts_quoted = is_quoted;
    std::string_view field;
    if (is_quoted && !take_quoted(line, field)) return false;
    const std::size_t whole = is_quoted                          ? 0
                              : line[0] == '(' || line[0] == '{' ? bracketed_length(line)
                              : line[0] == '\'' && !by_blanks    ? single_quoted_length(line)
                                                                 : 0;
    if (!by_blanks) {
      const std::size_t end = std::min(line.find(separator, whole), line.size());
      const std::string_view bare = trim(line.substr(0, end));
      field = !is_quoted     ? bare
              : bare.empty() ? field
                             : std::string_view(unquoted_.back().append(line.substr(0, end)));
      more = end < line.size();
      line.remove_prefix(more ? end + 1 : end);
    } else if (whole > 0) {
      field = trim(line.substr(0, whole));
      line.remove_prefix(whole);
    } else if (!is_quoted) {
      if (line[0] == '#' && fields.size() > 1) break;
      field = take_word(line);
    }
    if (!field.empty() && field[0] == '\'' && looks_like_formula(field)) field.remove_prefix(1);
    fields.push_back(field);
  }
  ends_empty = (more && !by_blanks) || (!fields.empty() && fields.back().empty());
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return true;
}

}  // namespace hypercircle::detail
