// Rows of fields, as programs, spreadsheets and people write them.

#ifndef HYPERCIRCLE_SRC_IO_TEXT_TABLE_HPP
#define HYPERCIRCLE_SRC_IO_TEXT_TABLE_HPP

#include <deque>
#include <functional>

#include "io/text/line_reader.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::detail {

/// Whether a spreadsheet would run this text as a formula, once any leading apostrophes are gone.
bool looks_like_formula(std::string_view text);

class table {
 public:
  using row = std::vector<std::string>;

  /// Finds the separator from the first rows.
  explicit table(line_reader& lines);

  /// The first rows, without comments and blank rows, for deciding what the columns mean.
  const std::vector<row>& sample() const { return sample_; }

  /// The usual number of fields in the sample.
  std::size_t width() const { return width_; }
  char separator() const { return separator_; }

  /// Reads each line as one field: its comma is a decimal comma.
  void use_single_column();

  /// Passes over the leading rows for which is_text holds, and drops them from the sample. Returns
  /// the last if it is wide enough to be a header; the others are titles.
  row skip_heading(const std::function<bool(const row&)>& is_text, notes& remarks);

  /// Moves to the next row. Empty fields at its end do not count.
  bool next();
  std::size_t size() const { return fields_.size(); }

  /// These throw if the field is missing or unusable.
  std::string_view label(std::size_t column) const;
  double number(std::size_t column, bool may_be_infinite = false);

  std::size_t late_comments() const { return late_comments_; }
  [[noreturn]] void fail(const std::string& cause) const { lines_.fail(cause); }

 private:
  void take_sample();
  bool split(std::string_view line);
  bool take_quoted(std::string_view& rest, std::string_view& field);

  line_reader& lines_;
  char separator_ = ' ';  // a space stands for any run of blanks
  std::vector<row> sample_;
  std::size_t width_ = 0;
  std::vector<std::string_view> fields_;
  std::deque<std::string> unquoted_;
  std::string open_row_;  // a row of several lines
  std::size_t rows_read_ = 0;
  std::size_t late_comments_ = 0;
  char decimal_mark_ = 0;
  bool commas_may_group_ = false;
};

/// The first column with this heading, in any letter case, or else the header's size.
std::size_t find_heading(const table::row& header, std::string_view name);

}  // namespace hypercircle::detail

#endif
