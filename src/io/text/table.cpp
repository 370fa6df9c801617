#include "io/text/table.hpp"

#include <cmath>
#include <map>
#include <utility>

namespace hypercircle::detail {
namespace {

constexpr std::size_t sample_rows = 400;
constexpr std::size_t most_heading_rows = 10;
constexpr std::size_t most_columns = 100'000;

bool is_table_comment(std::string_view line) {
  return line[0] == '#' || line[0] == '%';
}
bool names_separator(std::string_view line) {
  return line.size() == 5 && lower_case(line.substr(0, 4)) == "sep=";
}

bool has_unquoted(std::string_view line, char c) {
  bool quoted = false;
  return std::any_of(line.begin(), line.end(), [&](char here) {
    quoted = quoted != (here == '"');
    return !quoted && here == c;
  });
}

// As in "1 2 0,5" or "a b 0,5", where blanks separate and the comma is a decimal one.
bool has_only_decimal_commas(std::string_view line) {
  std::size_t words = 0;
  for (std::string_view word = take_word(line); !word.empty(); word = take_word(line), ++words) {
    if (word[0] == '{') return words == 2;  // NetworkX's dictionary of attributes
    const bool has_comma = word.find(',') != std::string_view::npos;
    if (has_comma && (!is_digit(word.back()) || word[0] == ',' || !parse_number(word)))
      return false;
  }
  return words > 1;
}

char find_separator(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty() && lines.size() < sample_rows) {
    const std::string_view line = trim(take_line(text));
    if (lines.empty() && names_separator(line)) return line.back();
    const bool is_whole = std::count(line.begin(), line.end(), '"') % 2 == 0;
    if (!line.empty() && !is_table_comment(line) && is_whole) lines.push_back(line);
  }
  // Titles may hold anything, so the later half of the lines decides.
  lines.erase(lines.begin(), lines.begin() + static_cast<std::ptrdiff_t>(
                                                 std::min(lines.size() / 2, most_heading_rows)));
  for (const char c : {';', '\t', ',', '|'}) {
    const auto count = std::count_if(lines.begin(), lines.end(),
                                     [&](std::string_view line) { return has_unquoted(line, c); });
    if (2 * static_cast<std::size_t>(count) <= lines.size()) continue;
    if (c == ',' && std::all_of(lines.begin(), lines.end(), has_only_decimal_commas)) continue;
    if (c != '\t') return c;
    // Between numbers, tabs and spaces are all one.
    const auto is_numeric = [](std::string_view line) {
      return line.find_first_not_of("0123456789+-.,eEdD \t") == std::string_view::npos;
    };
    const auto has_space = [](std::string_view line) {
      return line.find(' ') != std::string_view::npos ||
             line.find("\t\t") != std::string_view::npos;
    };
    return std::all_of(lines.begin(), lines.end(), is_numeric) &&
                   std::all_of(lines.begin(), lines.end(), has_space)
               ? ' '
               : c;
  }
  return ' ';
}

// 1,234 could be a thousand and more; 0,234 and 1,23 could not.
bool could_group_thousands(std::string_view number) {
  if (starts_with(number, "-")) number.remove_prefix(1);
  const std::size_t comma = number.find(',');
  return comma >= 1 && comma <= 3 && number[0] != '0' && number.size() == comma + 4 &&
         parse_digits(number.substr(comma + 1));
}

}  // namespace

bool looks_like_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of('\'');
  return first != std::string_view::npos &&
         std::string_view("=+-@\t\n").find(text[first]) != std::string_view::npos;
}

std::size_t find_heading(const table::row& header, std::string_view name) {
  const std::string wanted = lower_case(name);
  std::size_t column = 0;
  while (column < header.size() && lower_case(header[column]) != wanted) ++column;
  return column;
}

table::table(line_reader& lines) : lines_(lines), separator_(find_separator(lines.preview())) {
  take_sample();
}

void table::use_single_column() {
  separator_ = ' ';
  take_sample();
}

void table::take_sample() {
  sample_.clear();
  width_ = 0;
  std::map<std::size_t, std::size_t> widths;
  bool has_plain_comma = separator_ == ';';
  for (std::string_view text = lines_.preview(); !text.empty() && sample_.size() < sample_rows;) {
    std::string_view line = take_line(text);
    while (!split(line) && !text.empty() && line.size() <= longest_label) {
      line = {line.data(), line.size() + 1 + take_line(text).size()};  // A quote is still open.
    }
    if (fields_.empty()) continue;
    sample_.emplace_back(fields_.begin(), fields_.end());
    const std::size_t count = ++widths[fields_.size()];
    if (width_ == 0 || count >= widths[width_]) width_ = fields_.size();
    for (const std::string_view field : fields_) {
      has_plain_comma = has_plain_comma || (field.find(',') != std::string_view::npos &&
                                            parse_number(field) && !could_group_thousands(field));
    }
  }
  commas_may_group_ = !has_plain_comma;
}

table::row table::skip_heading(const std::function<bool(const row&)>& is_text, notes& remarks) {
  row header;
  for (std::size_t skipped = 0;
       skipped < most_heading_rows && !sample_.empty() && is_text(sample_[0]); ++skipped) {
    next();
    header = std::move(sample_[0]);
    sample_.erase(sample_.begin());
    const bool is_header = header.size() >= width_ && (sample_.empty() || !is_text(sample_[0]));
    remarks.push_back(lines_.name() + ": took line " + std::to_string(lines_.line_number()) +
                      (is_header ? " as a header" : " as a title"));
    if (!is_header) header.clear();
  }
  rows_read_ = 0;
  return header;
}

bool table::take_quoted(std::string_view& rest, std::string_view& field) {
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

// Returns false if a quote is left open.
bool table::split(std::string_view line) {
  fields_.clear();
  if (!unquoted_.empty()) unquoted_.clear();
  const bool by_blanks = separator_ == ' ';
  for (bool more = true; more;) {
    while (!line.empty() && is_blank(line[0]) && (by_blanks || line[0] != separator_))
      line.remove_prefix(1);
    if (line.empty()) break;
    if (fields_.empty() && (is_table_comment(line) || names_separator(line))) {
      late_comments_ += rows_read_ > 0 ? 1 : 0;
      break;
    }
    if (fields_.size() == most_columns) fail("the row has more than the limit of 100,000 fields");
    std::string_view field;
    if (line[0] == '"' && !take_quoted(line, field)) return false;
    const bool is_quoted = field.data() != nullptr;
    if (by_blanks) {
      if (!is_quoted && line[0] == '#' && fields_.size() > 1) break;
      if (!is_quoted)
        field = line[0] == '{' && fields_.size() == 2 ? std::exchange(line, {}) : take_word(line);
    } else {
      const std::size_t end = std::min(line.find(separator_), line.size());
      const std::string_view bare = trim(line.substr(0, end));
      field = !is_quoted     ? bare
              : bare.empty() ? field
                             : std::string_view(unquoted_.back().append(line.substr(0, end)));
      more = end < line.size();
      line.remove_prefix(more ? end + 1 : end);
    }
    if (starts_with(field, "'") && looks_like_formula(field)) field.remove_prefix(1);
    fields_.push_back(field);
  }
  while (!fields_.empty() && fields_.back().empty()) fields_.pop_back();
  return true;
}

bool table::next() {
  std::string joined;
  for (std::string_view line; lines_.next(line);) {
    const std::size_t first_line = lines_.line_number();
    while (!split(line)) {
      joined = std::string(line) + '\n';
      if (joined.size() > longest_label || !lines_.next(line))
        lines_.fail_at(first_line, "a quote is opened and not closed");
      open_row_ = joined.append(line);
      line = open_row_;
    }
    if (fields_.empty()) continue;
    ++rows_read_;
    return true;
  }
  return false;
}

std::string_view table::label(std::size_t column) const {
  if (column >= size() || fields_[column].empty())
    fail("field " + std::to_string(column + 1) + " is missing");
  if (fields_[column].size() > longest_label)
    fail("field " + std::to_string(column + 1) + " is longer than the limit of 65,536 bytes");
  return fields_[column];
}

double table::number(std::size_t column, bool may_be_infinite) {
  const std::string_view text = label(column);
  if (const auto whole = parse_digits(text)) return static_cast<double>(*whole);
  const auto value = parse_number(trim(text));
  if (!value || std::isnan(*value) || (std::isinf(*value) && !may_be_infinite))
    fail(quote(text) + " is not a finite number");
  const auto* const mark =
      std::find_if(text.begin(), text.end(), [](char c) { return c == '.' || c == ','; });
  if (mark == text.end()) return *value;
  if (std::exchange(decimal_mark_, *mark) == (*mark == '.' ? ',' : '.')) {
    fail("the file has both decimal points and decimal commas, as in " + quote(text) +
         "; remove any thousands separators");
  }
  if (*mark == ',' && commas_may_group_ && could_group_thousands(text)) {
    fail(
        "the comma in " + quote(text) +
        " could mark decimals or thousands; use a decimal point, or separate fields by semicolons");
  }
  return *value;
}

}  // namespace hypercircle::detail
