// The one rule for what stands above a table's data: titles, a row of headings, which may be a
// comment, and a row of units.

#ifndef HYPERCIRCLE_SRC_IO_TEXT_HEADINGS_HPP
#define HYPERCIRCLE_SRC_IO_TEXT_HEADINGS_HPP

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace hypercircle::detail {

using table_row = std::vector<std::string>;

/// What the reader of a table knows about its content.
struct table_subject {
  /// Whether these are headings that it knows. With `loosely`, also those that could be labels.
  std::function<bool(const table_row&, bool loosely)> knows_headings;

  /// Whether a field is a label. If this is empty, labels are what the first two columns repeat.
  std::function<bool(std::string_view)> knows_label;
};

struct sampled_row {
  table_row fields;
  std::size_t line = 0;
  bool starts_quoted = false;
};

/// The first rows of a table.
struct table_sample {
  std::vector<sampled_row> rows;
  std::size_t width = 0;  ///< the usual number of fields

  /// The share of the rows from `first` on with a number in this column.
  double numeric_share(std::size_t column, std::size_t first = 0) const;

  /// Whether the column counts the rows from `first` on, starting at 0 or 1.
  bool counts_rows(std::size_t column, std::size_t first = 0) const;
};

struct table_top {
  std::size_t titles = 0;
  bool has_header = false;
  bool has_units = false;
  table_row headings;     ///< R's row names get an empty one
  std::string ambiguity;  ///< if the rows can be read in two ways

  std::size_t rows() const { return titles + (has_header ? 1 : 0) + (has_units ? 1 : 0); }
};

table_top find_top(const table_sample& sample, const table_subject& subject,
                   std::optional<bool> has_header);

bool is_number(std::string_view field);

/// Whether the fields are 0, 1, 2 and so on: what pandas calls columns that have no names.
bool counts_columns(const table_row& row, std::size_t first = 0);

}  // namespace hypercircle::detail

#endif
