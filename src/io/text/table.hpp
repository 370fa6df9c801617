// Rows of fields, as programs, spreadsheets and people write them. Every table is read through
// this.

#ifndef HYPERCIRCLE_SRC_IO_TEXT_TABLE_HPP
#define HYPERCIRCLE_SRC_IO_TEXT_TABLE_HPP

#include <hypercircle/io/table_style.hpp>
#include <limits>
#include <set>

#include "io/text/fields.hpp"
#include "io/text/headings.hpp"
#include "io/text/line_reader.hpp"

namespace hypercircle::detail {

inline constexpr std::size_t no_column = std::numeric_limits<std::size_t>::max();

class table {
 public:
  /// Finds the separator and the headings from the first rows, and moves past the headings. Refers
  /// to `lines` and `remarks`.
  table(line_reader& lines, table_subject subject, const table_style& style, notes& remarks);

  /// The first rows of data, for deciding what the columns mean.
  const table_sample& sample() const { return sample_; }
  bool sample_is_whole() const { return sample_is_whole_; }
  std::size_t width() const { return sample_.width; }
  char separator() const { return splitter_.separator; }

  /// Empty if there is no header.
  const table_row& headings() const { return top_.headings; }
  bool has_commented_headings() const { return !top_.has_header && !top_.headings.empty(); }
  const std::string& heading_ambiguity() const { return top_.ambiguity; }

  /// How many columns at the left are the index that pandas and R write.
  std::size_t index_columns() const;

  /// Whether the column has words and no number.
  bool is_text(std::size_t column) const;

  /// The column with this heading, in any letter case, or with this number from 1.
  std::size_t column_named(const std::string& name) const;
  std::string describe_column(std::size_t column) const;

  /// Moves to the next row.
  bool next();
  std::size_t size() const { return splitter_.fields.size(); }

  /// These throw if the field is missing or unusable.
  std::string_view field(std::size_t column) const;
  std::string_view label(std::size_t column) const;
  double number(std::size_t column, bool may_be_infinite = false);

  /// Notes the comments that were met among the data.
  void finish();

  [[noreturn]] void fail(const std::string& cause,
                         error_code code = error_code::malformed_file) const {
    lines_.fail(cause, code);
  }
  [[noreturn]] void fail_whole(const std::string& cause,
                               error_code code = error_code::malformed_file) const {
    lines_.fail_at(0, cause, code);
  }

 private:
  enum class line_kind { data, comment, ambiguous };

  void take_sample();
  void take_commented_headings();
  bool is_label(std::string_view field) const;
  line_kind kind_of(std::string_view line);
  std::optional<double> grouped_number(std::string_view text) const;
  void note(note_code code, const std::string& text) {
    remarks_.push_back({code, lines_.name() + ": " + text});
  }

  line_reader& lines_;
  table_subject subject_;
  table_style style_;
  notes& remarks_;
  field_splitter splitter_;
  table_sample sample_;
  bool sample_is_whole_ = false;
  table_top top_;
  std::set<std::string, std::less<>> labels_;  // of the sample, if the subject knows none
  bool has_marked_labels_ = false;             // some start with # or %
  std::string open_row_;                       // a row of several lines
  std::size_t late_comments_ = 0;
  bool has_read_row_ = false;
  char decimal_mark_ = 0;
  bool commas_may_group_ = false;
};

}  // namespace hypercircle::detail

#endif
