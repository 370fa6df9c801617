// From the bytes of a file to UTF-8 text whose lines end in \n.

#ifndef HYPERCIRCLE_SRC_IO_TEXT_DECODING_HPP
#define HYPERCIRCLE_SRC_IO_TEXT_DECODING_HPP

#include "io/text/compression.hpp"

namespace hypercircle::detail {

void append_utf8(std::string& text, char32_t code);

/// Undoes compression, and reads UTF-8, UTF-16, an encoding that XML declares and, for other bytes,
/// Windows-1252.
class text_decoder {
 public:
  text_decoder(std::istream& in, std::string name);
  ~text_decoder();
  text_decoder(const text_decoder&) = delete;
  text_decoder& operator=(const text_decoder&) = delete;

  /// Appends a block of text. Returns false at the end. Throws input_error without a position.
  bool append_to(std::string& text);

  /// For binary formats, before any text is taken: a look at the start, and then the bytes.
  std::string_view first_bytes();
  bool append_bytes(std::string& bytes);

 private:
  enum class encoding { unknown, bytes, utf16_little, utf16_big };
  struct converter;

  void detect_encoding();
  void put(std::string& text, char32_t code);
  std::size_t decode_bytes(std::string& text, bool is_last);
  std::size_t decode_utf16(std::string& text, bool is_last);

  byte_source source_;
  std::string name_;
  std::unique_ptr<converter> converter_;
  std::string raw_;
  encoding encoding_ = encoding::unknown;
  bool after_return_ = false;
  bool ended_ = false;
};

}  // namespace hypercircle::detail

#endif
