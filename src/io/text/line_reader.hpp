// The lines of a text file, with their numbers for messages.

#ifndef HYPERCIRCLE_SRC_IO_TEXT_LINE_READER_HPP
#define HYPERCIRCLE_SRC_IO_TEXT_LINE_READER_HPP

#include <hypercircle/graph/error.hpp>
#include <string_view>
#include <vector>

#include "io/text/decoding.hpp"

namespace hypercircle::detail {

inline constexpr std::size_t longest_line = std::size_t{256} << 20;
inline constexpr std::size_t longest_label = 65536;
inline constexpr std::size_t deepest_nesting = 100;

/// Standard input for "-". Throws input_error with the reason if the file cannot be opened.
std::shared_ptr<std::istream> open_input(const std::string& path);

class line_reader {
 public:
  /// An empty encoding is UTF-8.
  line_reader(std::istream& in, std::string name, std::string encoding = {});

  /// The view lasts until the next call of any member.
  bool next(std::string_view& line);

  /// The next piece of XML, which says its own encoding. So it is left as it is, unless this
  /// converts.
  bool next_markup(std::string_view& block);
  bool converts() const { return decoder_.converts(); }

  /// Whole lines from the next megabyte, left unread.
  std::string_view preview();
  bool preview_is_whole() const { return ended_; }

  /// For binary formats, before any text is read: the start, left unread.
  std::string_view first_bytes();

  /// Returns false at the end. Throws input_error without the file's name.
  bool append_bytes(std::string& bytes) { return decoder_.append_bytes(bytes); }

  const std::string& name() const { return name_; }
  std::size_t line_number() const { return line_; }

  /// Throws input_error unless a word from this line is UTF-8.
  void check_label(std::string_view label, std::size_t line) const;

  /// Throws input_error as "name:line: cause"; line 0 stands for the whole file.
  [[noreturn]] void fail_at(std::size_t line, const std::string& cause,
                            error_code code = error_code::malformed_file) const;
  [[noreturn]] void fail(const std::string& cause,
                         error_code code = error_code::malformed_file) const {
    fail_at(line_, cause, code);
  }

 private:
  bool fill();

  std::string name_;
  text_decoder decoder_;
  std::string text_;
  std::size_t begin_ = 0;
  std::size_t line_ = 0;
  bool ended_ = false;
};

}  // namespace hypercircle::detail

#endif
