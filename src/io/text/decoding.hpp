// From the bytes of a file to UTF-8 text whose lines end in \n.

#ifndef HYPERCIRCLE_SRC_IO_TEXT_DECODING_HPP
#define HYPERCIRCLE_SRC_IO_TEXT_DECODING_HPP

#include <iosfwd>
#include <memory>
#include <string>

namespace hypercircle::detail {

void append_utf8(std::string& text, char32_t code);

/// Undoes gzip and bzip2, and reads UTF-8, UTF-16 and, for bytes that are neither, Windows-1252.
class text_decoder {
 public:
  explicit text_decoder(std::istream& in);
  ~text_decoder();
  text_decoder(const text_decoder&) = delete;
  text_decoder& operator=(const text_decoder&) = delete;

  /// Appends a block of text. Returns false at the end. Throws input_error without a position.
  bool append_to(std::string& text);

 private:
  enum class encoding { unknown, bytes, utf16_little, utf16_big };
  struct source;

  void detect_encoding();
  void put(std::string& text, char32_t code);
  std::size_t decode_bytes(std::string& text, bool is_last);
  std::size_t decode_utf16(std::string& text, bool is_last);

  std::unique_ptr<source> source_;
  std::string raw_;
  encoding encoding_ = encoding::unknown;
  bool after_return_ = false;
  bool ended_ = false;
};

}  // namespace hypercircle::detail

#endif
