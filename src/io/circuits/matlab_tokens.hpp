// Cuts MATLAB source into words, strings and marks, without its comments.

#ifndef HYPERCIRCLE_SRC_IO_CIRCUITS_MATLAB_TOKENS_HPP
#define HYPERCIRCLE_SRC_IO_CIRCUITS_MATLAB_TOKENS_HPP

#include "io/text/line_reader.hpp"

namespace hypercircle::detail {

/// Refers to the lines.
class matlab_tokens {
 public:
  /// Besides these, a token's kind is one of the marks []{}();,= or a line's end.
  static constexpr char word = 'w';
  static constexpr char string = 's';
  static constexpr char end_of_file = 0;

  explicit matlab_tokens(line_reader& lines) : lines_(lines) { advance(); }

  char kind() const { return kind_; }
  std::string_view text() const { return text_; }  ///< lasts until the next advance
  void advance();

  /// Whether the token ends a statement, as it can only outside of all brackets.
  bool ends_statement() const;
  bool is_in_brackets() const { return depth_ > 0; }

 private:
  bool next_line();
  std::size_t string_length() const;
  std::size_t word_length() const;

  line_reader& lines_;
  std::string_view rest_;
  std::string_view text_;
  char kind_ = '\n';
  std::size_t depth_ = 0;
  std::size_t opened_at_ = 0;  // the line of the outermost open bracket
};

}  // namespace hypercircle::detail

#endif
