// From the bytes of a file to text whose lines end in \n.

#ifndef HYPERCIRCLE_SRC_IO_TEXT_DECODING_HPP
#define HYPERCIRCLE_SRC_IO_TEXT_DECODING_HPP

#include "io/text/compression.hpp"

namespace hypercircle::detail {

/// Undoes compression, and converts from `encoding` to UTF-8. If that is empty the bytes pass as
/// they are, so that a comment may hold any; those who keep a word check it.
class text_decoder {
 public:
  text_decoder(std::istream& in, std::string name, std::string encoding);
  ~text_decoder();
  text_decoder(const text_decoder&) = delete;
  text_decoder& operator=(const text_decoder&) = delete;

  /// Appends a block of text. Returns false at the end. Throws input_error without a position, once
  /// it has appended what comes before the fault.
  bool append_to(std::string& text);

  /// For binary formats, before any text is taken: a look at the start, and then the bytes.
  std::string_view first_bytes();
  bool append_bytes(std::string& bytes);

  bool has_given_text() const { return has_given_text_; }
  bool converts() const { return converter_ != nullptr; }

 private:
  class converter;

  void append_lines(std::string_view block, std::string& text);

  byte_source source_;
  std::string name_;
  std::unique_ptr<converter> converter_;
  std::string raw_;
  bool has_given_text_ = false;
  bool after_return_ = false;
  bool ended_ = false;
};

}  // namespace hypercircle::detail

#endif
