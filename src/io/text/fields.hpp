// Cuts the lines of a table into fields.

#ifndef HYPERCIRCLE_SRC_IO_TEXT_FIELDS_HPP
#define HYPERCIRCLE_SRC_IO_TEXT_FIELDS_HPP

#include <deque>
#include <vector>

#include "io/text/tokens.hpp"

namespace hypercircle::detail {

inline constexpr std::size_t most_columns = 100'000;

/// No line holds this.
inline constexpr char no_separator = '\n';

/// Whether a spreadsheet would run this text as a formula, once any leading apostrophes are gone.
bool looks_like_formula(std::string_view text);

inline bool is_comment_mark(char c) {
  return c == '#' || c == '%';
}

/// The separator that most of the first lines have. A space stands for any run of blanks.
char find_separator(std::string_view text, bool has_decimal_commas);

/// Quotes, a tuple such as (0, 1), and a dictionary that runs to the end of the line each make one
/// field. Single quotes stay part of theirs.
class field_splitter {
 public:
  explicit field_splitter(char mark) : separator(mark) {}

  /// Returns false if a quote is left open. Empty fields at the end do not count, and splitting
  /// stops one past the limit on columns. The fields last until the next call, or the end of the
  /// line's life.
  bool split(std::string_view line);

  char separator;
  std::vector<std::string_view> fields;
  bool starts_quoted = false;
  bool ends_empty = false;

 private:
  bool take_quoted(std::string_view& rest, std::string_view& field);
  std::size_t bracketed_length(std::string_view rest) const;
  std::size_t single_quoted_length(std::string_view rest) const;

  std::deque<std::string> unquoted_;
};

}  // namespace hypercircle::detail

#endif
