#include "io/text/headings.hpp"

#include "io/text/tokens.hpp"

namespace hypercircle::detail {
namespace {

constexpr std::size_t most_top_rows = 10;

class top_finder {
 public:
  top_finder(const table_sample& sample, const table_subject& subject)
      : s_(sample), subject_(subject) {}

  table_top find(std::optional<bool> has_header) {
    const std::size_t limit = std::min(s_.rows.size(), most_top_rows);
    while (top_.titles < limit && is_title(top_.titles)) ++top_.titles;
    if (has_header == false || top_.titles == limit) return top_;
    // Whatever stands above headings that are known is a title, unless it is data.
    for (std::size_t k = top_.titles; k < limit && (k == top_.titles || !is_surely_data(k - 1));
         ++k) {
      if (!is_known_header(k)) continue;
      top_.titles = k;
      return with_header();
    }
    return has_header == true || is_unknown_header(top_.titles) ? with_header() : top_;
  }

 private:
  const table_row& row(std::size_t k) const { return s_.rows[k].fields; }
  bool has_number(std::size_t k) const {
    return std::any_of(row(k).begin(), row(k).end(), is_number);
  }

  bool is_label(const std::string& field, std::size_t k) const {
    if (subject_.knows_label) return subject_.knows_label(field);
    return std::any_of(s_.rows.begin() + static_cast<std::ptrdiff_t>(k) + 1, s_.rows.end(),
                       [&](const sampled_row& r) {
                         return r.fields.size() > 1 &&
                                (r.fields[0] == field || r.fields[1] == field);
                       });
  }
  bool has_label(std::size_t k) const {
    const std::size_t count =
        subject_.knows_label ? row(k).size() : std::min<std::size_t>(row(k).size(), 2);
    return std::any_of(
        row(k).begin(), row(k).begin() + static_cast<std::ptrdiff_t>(count),
        [&](const std::string& field) { return !field.empty() && is_label(field, k); });
  }

  bool has_words_above_numbers(std::size_t k) const {
    for (std::size_t c = 0; c < row(k).size() && !has_number(k); ++c) {
      // Some values may be spoiled, but a column of labels may also just have numbers among them.
      if (s_.numeric_share(c, k + 1) >= (c < 2 && !subject_.knows_label ? 1 : 0.5)) return true;
    }
    return false;
  }

  bool is_surely_data(std::size_t k) const {
    return row(k).size() == s_.width &&
           (is_number(row(k).back()) || (has_label(k) && row(k).size() > 1));
  }

  // R leaves out the heading of its row names, and quotes both.
  bool heads_row_names(std::size_t k) const {
    if (k + 1 == s_.rows.size() || row(k).size() + 1 != s_.width || has_number(k)) return false;
    return (s_.rows[k].starts_quoted && s_.rows[k + 1].starts_quoted) ||
           (subject_.knows_headings(row(k), false) && s_.counts_rows(0, k + 1) && is_shifted(k));
  }

  // Unquoted, the same headings could just lack the last. Then that column is seldom whole numbers.
  bool is_shifted(std::size_t k) const {
    return row(k).size() != 2 || std::all_of(s_.rows.begin() + static_cast<std::ptrdiff_t>(k) + 1,
                                             s_.rows.end(), [](const sampled_row& r) {
                                               return parse_integer(r.fields.back()) ||
                                                      !is_number(r.fields.back());
                                             });
  }

  bool is_title(std::size_t k) const {
    const table_row& fields = row(k);
    if (fields.size() == s_.width || is_number(fields[0]) || heads_row_names(k) ||
        is_known_header(k))
      return false;
    if (fields.size() == 1) return !subject_.knows_label || !is_label(fields[0], k);
    return !is_label(fields[0], k) &&
           (subject_.knows_label ? !is_number(fields[1]) || fields.size() < s_.width
                                 : !has_label(k) && !is_number(fields.back()));
  }

  bool is_known_header(std::size_t k) const {
    if (row(k).size() < s_.width && !heads_row_names(k)) return false;
    if (subject_.knows_headings(row(k), false)) return true;
    if (!subject_.knows_headings(row(k), true)) return false;
    // pandas heads a series that has no name with 0.
    if (subject_.knows_label && !is_label(row(k)[0], k) && counts_columns(row(k), 1)) return true;
    if (has_number(k) || has_label(k)) return false;
    if (has_words_above_numbers(k) || subject_.knows_label) return true;
    // Such as "node1,node2" above labels that are nothing like it.
    return row(k)[0].size() > 4 &&
           std::none_of(s_.rows.begin() + static_cast<std::ptrdiff_t>(k) + 1, s_.rows.end(),
                        [&](const sampled_row& r) {
                          return r.fields[0].compare(0, 4, row(k)[0], 0, 4) == 0;
                        }) &&
           k + 1 < s_.rows.size();
  }

  bool is_unknown_header(std::size_t k) const {
    if (heads_row_names(k) ||
        (row(k)[0].empty() && k + 1 < s_.rows.size() && !row(k + 1)[0].empty()))
      return true;
    if (row(k).size() > 1 && counts_columns(row(k)) && k + 1 < s_.rows.size() &&
        !subject_.knows_label) {
      // Plain 0 and 1 are no labels of a file that writes all others as words or as 3.0.
      return std::none_of(s_.rows.begin() + static_cast<std::ptrdiff_t>(k) + 1, s_.rows.end(),
                          [](const sampled_row& r) {
                            return r.fields.size() < 2 || parse_digits(r.fields[0]) ||
                                   parse_digits(r.fields[1]);
                          });
    }
    return has_words_above_numbers(k) && !has_label(k);
  }

  bool is_units(std::size_t k) const {
    if (k + 1 >= s_.rows.size() || has_number(k) || has_label(k)) return false;
    const auto is_marked = [](const std::string& field) {
      return field.empty() || is_one_of(field, {"-", "--", "–"}) || field[0] == '[';
    };
    bool is_all_numeric = s_.width > 1;
    for (std::size_t c = 0; c < s_.width; ++c)
      is_all_numeric = is_all_numeric && s_.numeric_share(c, k + 1) == 1;
    const std::string& last = row(k).back();
    const bool is_bracketed =
        last[0] == '[' || (last[0] == '(' && s_.numeric_share(row(k).size() - 1, k + 1) == 1);
    return is_all_numeric || is_bracketed || (s_.width > 1 && is_marked(row(k)[0]));
  }

  table_top with_header() {
    const std::size_t k = top_.titles;
    top_.has_header = true;
    top_.has_units = is_units(k + 1);
    top_.headings = row(k);
    if (!heads_row_names(k)) return top_;
    top_.headings.insert(top_.headings.begin(), "");
    if (!s_.rows[k].starts_quoted && row(k).size() == 2)
      top_.ambiguity =
          "the header is one heading short, so the first column may number the rows or the last "
          "may have no name";
    return top_;
  }

  const table_sample& s_;
  const table_subject& subject_;
  table_top top_;
};

}  // namespace

bool is_number(std::string_view field) {
  return parse_number(trim(field)).has_value();
}

bool counts_columns(const table_row& row, std::size_t first) {
  for (std::size_t c = first; c < row.size(); ++c) {
    if (row[c] != std::to_string(c - first)) return false;
  }
  return row.size() > first;
}

double table_sample::numeric_share(std::size_t column, std::size_t first) const {
  if (first >= rows.size()) return 0;
  const auto count = std::count_if(rows.begin() + static_cast<std::ptrdiff_t>(first), rows.end(),
                                   [&](const sampled_row& r) {
                                     return column < r.fields.size() && is_number(r.fields[column]);
                                   });
  return static_cast<double>(count) / static_cast<double>(rows.size() - first);
}

bool table_sample::counts_rows(std::size_t column, std::size_t first) const {
  const auto at = [&](std::size_t k) {
    return column < rows[k].fields.size() ? parse_integer(rows[k].fields[column]).value_or(-1) : -1;
  };
  if (first >= rows.size() || at(first) < 0 || at(first) > 1) return false;
  for (std::size_t k = first + 1; k < rows.size(); ++k) {
    if (at(k) != at(k - 1) + 1) return false;
  }
  return true;
}

table_top find_top(const table_sample& sample, const table_subject& subject,
                   std::optional<bool> has_header) {
  return top_finder(sample, subject).find(has_header);
}

}  // namespace hypercircle::detail
