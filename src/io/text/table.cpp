#include "io/text/table.hpp"

#include <cmath>
#include <map>
#include <utility>

namespace hypercircle::detail {
namespace {

constexpr std::size_t sample_rows = 400;

// 1,234 could be a thousand and more; 0,234 and 1,23 could not.
bool could_group_thousands(std::string_view number) {
  if (starts_with(number, "-")) number.remove_prefix(1);
  const std::size_t comma = number.find(',');
  return comma >= 1 && comma <= 3 && number[0] != '0' && number.size() == comma + 4 &&
         parse_digits(number.substr(comma + 1));
}

bool starts_with_mark(std::string_view line) {
  while (!line.empty() && is_blank(line[0])) line.remove_prefix(1);
  return !line.empty() && is_comment_mark(line[0]);
}

// A list of labels has one column, even if they hold blanks or commas. The first line may be a
// heading.
bool has_only_labels(std::string_view text, const table_subject& subject) {
  std::size_t count = 0;
  for (std::size_t k = 0; subject.knows_label && !text.empty() && k < sample_rows; ++k) {
    const std::string_view line = trim(take_line(text));
    const bool is_label = subject.knows_label(line);
    if (!is_label && k > 0 && !line.empty() && !is_comment_mark(line[0])) return false;
    count += is_label && line.find_first_of(" ,;|") != std::string_view::npos ? 1U : 0U;
  }
  return count > 0;
}

}  // namespace

table::table(line_reader& lines, table_subject subject, const table_style& style, notes& remarks)
    : lines_(lines),
      subject_(std::move(subject)),
      style_(style),
      remarks_(remarks),
      splitter_(has_only_labels(lines.preview(), subject_)
                    ? no_separator
                    : find_separator(lines.preview(), style.decimal == decimal_mark::comma)) {
  take_sample();
  top_ = find_top(sample_, subject_, style.has_header);
  const std::vector<sampled_row> above(
      sample_.rows.begin(), sample_.rows.begin() + static_cast<std::ptrdiff_t>(top_.rows()));
  sample_.rows.erase(sample_.rows.begin(),
                     sample_.rows.begin() + static_cast<std::ptrdiff_t>(above.size()));
  for (const sampled_row& row : sample_.rows) {
    for (std::size_t c = 0;
         !subject_.knows_label && c < std::min<std::size_t>(row.fields.size(), 3); ++c) {
      labels_.insert(row.fields[c]);
      has_marked_labels_ = has_marked_labels_ || starts_with_mark(row.fields[c]);
    }
  }
  if (sample_.rows.empty() && !top_.headings.empty()) sample_.width = top_.headings.size();
  if (!top_.has_header && style.has_header != false) take_commented_headings();
  for (std::size_t k = 0; k < above.size(); ++k)
    note(note_code::assumed, "took line " + std::to_string(above[k].line) +
                                 (k < top_.titles    ? " as a title"
                                  : k == top_.titles ? " as a header"
                                                     : " as units"));
  for (std::string_view line;
       !above.empty() && lines_.line_number() < above.back().line && lines_.next(line);) {
  }
}

// Rows that start with a comment mark are left out, since only the others can tell what they are.
void table::take_sample() {
  std::map<std::size_t, std::size_t> widths;
  bool may_lack_last_heading = false;
  bool has_plain_comma = separator() == ';';
  std::string_view text = lines_.preview();
  for (std::size_t number = 1; !text.empty() && sample_.rows.size() < sample_rows; ++number) {
    std::string_view line = take_line(text);
    if (starts_with_mark(line) && style_.has_comments != false) continue;
    for (; !splitter_.split(line) && !text.empty() && line.size() <= longest_label; ++number)
      line = {line.data(), line.size() + 1 + take_line(text).size()};  // A quote is still open.
    if (size() == 0) continue;
    sample_.rows.push_back(
        {{splitter_.fields.begin(), splitter_.fields.end()}, number, splitter_.starts_quoted});
    if (sample_.rows.size() == 1) may_lack_last_heading = splitter_.ends_empty && size() > 2;
    if (++widths[size()] >= widths[sample_.width]) sample_.width = size();
    for (const std::string_view field : splitter_.fields)
      has_plain_comma = has_plain_comma || (field.find(',') != std::string_view::npos &&
                                            parse_number(field) && !could_group_thousands(field));
  }
  if (may_lack_last_heading && sample_.rows[0].fields.size() + 1 == sample_.width)
    sample_.rows[0].fields.emplace_back();
  sample_is_whole_ = text.empty() && lines_.preview_is_whole();
  commas_may_group_ = !has_plain_comma;
}

// NumPy and SNAP put the headings in the last comment before the data. Prose has a colon.
void table::take_commented_headings() {
  std::string_view last;
  for (std::string_view text = lines_.preview(); !text.empty();) {
    const std::string_view line = trim(take_line(text));
    if (!line.empty() && !is_comment_mark(line[0])) break;
    if (!line.empty()) last = line;
  }
  last.remove_prefix(std::min(last.find_first_not_of("#% "), last.size()));
  for (const char mark : {separator(), ' ', ','}) {
    field_splitter words(mark);
    if (last.find(':') != std::string_view::npos || !words.split(last) ||
        words.fields.size() != width())
      continue;
    table_row row(words.fields.begin(), words.fields.end());
    if (std::any_of(row.begin(), row.end(), is_number) || !subject_.knows_headings(row, true))
      continue;
    top_.headings = std::move(row);
    return note(note_code::assumed, "took the comment above the data as a header");
  }
}

std::size_t table::index_columns() const {
  std::size_t count = 0;
  while (count + 1 < headings().size() &&
         (headings()[count].empty() || starts_with(headings()[count], "Unnamed: ")))
    ++count;
  return count;
}

bool table::is_text(std::size_t column) const {
  return sample_.numeric_share(column) == 0 &&
         std::any_of(sample_.rows.begin(), sample_.rows.end(), [&](const sampled_row& r) {
           return column < r.fields.size() && !r.fields[column].empty();
         });
}

std::size_t table::column_named(const std::string& name) const {
  for (std::size_t c = 0; c < headings().size(); ++c) {
    if (lower_case(headings()[c]) == lower_case(name) && !parse_digits(name)) return c;
  }
  const auto number = parse_digits(name);
  if (!number || *number == 0) fail_whole("no column is named " + quote(name));
  return static_cast<std::size_t>(*number - 1);
}

std::string table::describe_column(std::size_t column) const {
  return "column " + (column < headings().size() && !headings()[column].empty()
                          ? quote(headings()[column])
                          : std::to_string(column + 1));
}

bool table::is_label(std::string_view field) const {
  return subject_.knows_label ? subject_.knows_label(field) : labels_.count(field) > 0;
}

// A line that starts with # or % may be a row whose first label does.
table::line_kind table::kind_of(std::string_view line) {
  if (style_.has_comments) return *style_.has_comments ? line_kind::comment : line_kind::data;
  if (!splitter_.split(line) || size() != width() || size() == 0 || splitter_.fields[0].empty())
    return line_kind::comment;
  const std::vector<std::string_view>& fields = splitter_.fields;
  bool is_like_data = false;
  for (std::size_t c = 1; c < size(); ++c) {
    const bool is_numeric =
        sample_.rows.empty() ? is_number(fields[c]) : sample_.numeric_share(c) == 1;
    if (is_numeric && !is_number(fields[c])) return line_kind::comment;
    is_like_data = is_like_data || is_numeric || is_label(fields[c]);
  }
  if (is_label(fields[0])) return line_kind::data;
  const std::string_view rest = fields[0].substr(1);
  if (subject_.knows_label || rest.empty() || is_blank(rest[0]) || is_comment_mark(rest[0]) ||
      is_label(rest) || sample_.numeric_share(0) == 1)
    return line_kind::comment;
  if (top_.has_header && separator() != ' ') return line_kind::data;
  return !is_like_data        ? line_kind::comment
         : has_marked_labels_ ? line_kind::data
                              : line_kind::ambiguous;
}

bool table::next() {
  for (std::string_view line; lines_.next(line);) {
    if (starts_with_mark(line)) {
      const line_kind kind = kind_of(line);
      if (kind == line_kind::ambiguous)
        fail("this line could be a comment, or a row whose first label is " +
                 quote(splitter_.fields[0]),
             error_code::ambiguous_comment);
      late_comments_ += kind == line_kind::comment && (has_read_row_ || top_.has_header) ? 1 : 0;
      if (kind == line_kind::comment) continue;
      if (!std::exchange(has_marked_labels_, true) && !subject_.knows_label)
        note(note_code::comment_as_data,
             "took line " + std::to_string(lines_.line_number()) + " as data, not as a comment");
    }
    for (const std::size_t first_line = lines_.line_number(); !splitter_.split(line);
         line = open_row_) {
      std::string joined = std::string(line) + '\n';
      if (joined.size() > longest_label || !lines_.next(line))
        lines_.fail_at(first_line, "a quote is opened and not closed");
      open_row_ = joined.append(line);
    }
    if (size() > most_columns) fail("the row has more than the limit of 100,000 fields");
    if (size() > 0) return has_read_row_ = true;
  }
  return false;
}

void table::finish() {
  if (late_comments_ > 0)
    note(note_code::dropped, "skipped " + counted(late_comments_, "comment line") +
                                 " among the rows; quote a label that starts with # or %");
}

std::string_view table::field(std::size_t column) const {
  if (column >= size() || splitter_.fields[column].empty())
    fail("field " + std::to_string(column + 1) + " is missing");
  if (splitter_.fields[column].size() > longest_label)
    fail("field " + std::to_string(column + 1) + " is longer than the limit of 65,536 bytes");
  return splitter_.fields[column];
}

std::string_view table::label(std::size_t column) const {
  const std::string_view text = field(column);
  lines_.check_label(text, lines_.line_number());
  return text;
}

// With a stated decimal mark, the other may stand before each group of three digits.
std::optional<double> table::grouped_number(std::string_view text) const {
  const auto [decimal, grouping] =
      style_.decimal == decimal_mark::comma ? std::pair{',', '.'} : std::pair{'.', ','};
  std::string plain;
  for (std::size_t k = 0; k < text.size(); ++k) {
    const bool groups = k > 0 && k < text.find(decimal) && text.size() > k + 3 &&
                        parse_digits(text.substr(k + 1, 3)) &&
                        (text.size() == k + 4 || !is_digit(text[k + 4])) && is_digit(text[k - 1]) &&
                        !starts_with(text, "0");
    if (text[k] == grouping && !groups) return {};
    if (text[k] != grouping) plain += text[k];
  }
  return parse_number(plain);
}

double table::number(std::size_t column, bool may_be_infinite) {
  const std::string_view text = field(column);
  if (const auto whole = parse_digits(text)) return static_cast<double>(*whole);
  const bool is_stated = style_.decimal != decimal_mark::detect;
  const auto value = is_stated ? grouped_number(trim(text)) : parse_number(trim(text));
  if (!value || std::isnan(*value) || (std::isinf(*value) && !may_be_infinite)) {
    const bool has_marks = text.find_first_of(".,") != std::string_view::npos &&
                           text.find_first_not_of("0123456789+-.,") == std::string_view::npos;
    fail(quote(text) + " is not a finite number",
         has_marks ? error_code::ambiguous_decimal_mark : error_code::malformed_file);
  }
  const auto* const mark =
      std::find_if(text.begin(), text.end(), [](char c) { return c == '.' || c == ','; });
  if (mark == text.end() || is_stated) return *value;
  if (std::exchange(decimal_mark_, *mark) == (*mark == '.' ? ',' : '.'))
    fail("the file has both decimal points and decimal commas, as in " + quote(text),
         error_code::ambiguous_decimal_mark);
  if (*mark == ',' && commas_may_group_ && could_group_thousands(text))
    fail("the comma in " + quote(text) + " could mark decimals or thousands",
         error_code::ambiguous_decimal_mark);
  return *value;
}

}  // namespace hypercircle::detail
