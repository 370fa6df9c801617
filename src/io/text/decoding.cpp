#include "io/text/decoding.hpp"

#include <iconv.h>

#include <cerrno>
#include <hypercircle/graph/error.hpp>
#include <utility>

#include "io/text/known_formats.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::detail {

class text_decoder::converter {
 public:
  explicit converter(std::string encoding)
      : name_(std::move(encoding)), handle_(iconv_open("UTF-8", name_.c_str())) {
    if (reinterpret_cast<std::intptr_t>(handle_) == -1)
      throw input_error("this system knows no encoding " + quote(name_) +
                        "; 'iconv -l' lists those that it does");
  }
  ~converter() { iconv_close(handle_); }
  converter(const converter&) = delete;
  converter& operator=(const converter&) = delete;

  const std::string& name() const { return name_; }

  // Moves the whole characters of `bytes` to `converted`. Returns false if it meets another thing.
  bool convert(std::string& bytes, std::string& converted, bool is_last) {
    converted.resize(16 * bytes.size());
    char* in = bytes.data();
    char* out = converted.data();
    std::size_t in_left = bytes.size();
    std::size_t out_left = converted.size();
    const bool is_fine =
        iconv(handle_, &in, &in_left, &out, &out_left) != static_cast<std::size_t>(-1) ||
        (errno == EINVAL && !is_last);
    converted.resize(converted.size() - out_left);
    bytes.erase(0, bytes.size() - in_left);
    return is_fine;
  }

 private:
  std::string name_;
  iconv_t handle_;
};

text_decoder::text_decoder(std::istream& in, std::string name, std::string encoding)
    : source_(in),
      name_(std::move(name)),
      converter_(encoding.empty() ? nullptr : std::make_unique<converter>(std::move(encoding))) {}

text_decoder::~text_decoder() = default;

std::string_view text_decoder::first_bytes() {
  constexpr std::size_t telling_bytes = 512;
  if (has_given_text_) return {};
  while (raw_.size() < telling_bytes && source_.append_to(raw_)) {
  }
  return raw_;
}

bool text_decoder::append_bytes(std::string& bytes) {
  if (raw_.empty()) return source_.append_to(bytes);
  bytes += std::exchange(raw_, {});
  return true;
}

// A byte-order mark may stand anywhere, since files get joined.
void text_decoder::append_lines(std::string_view block, std::string& text) {
  constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
  constexpr char dos_end_of_file = '\x1a';
  unsigned char unusual = after_return_ ? 1 : 0;
  for (const char c : block) {
    const bool is_odd = c == 0 || c == '\r' || c == dos_end_of_file || c == '\xbf';
    unusual |= static_cast<unsigned char>(is_odd);
  }
  if (unusual == 0) return void(text += block);
  for (const char c : block) {
    if (c == 0)
      throw input_error("this is not a text file in UTF-8: it holds a zero byte",
                        error_code::bad_encoding);
    const bool ends_crlf = std::exchange(after_return_, c == '\r') && c == '\n';
    if (ends_crlf || c == dos_end_of_file) continue;
    text += c == '\r' ? '\n' : c;
    if (ends_with(text, byte_order_mark)) text.resize(text.size() - byte_order_mark.size());
  }
}

bool text_decoder::append_to(std::string& text) {
  if (ended_) return false;
  if (!has_given_text_) refuse_known_binary(first_bytes(), name_);
  has_given_text_ = true;
  ended_ = !source_.append_to(raw_);
  if (!converter_) {
    append_lines(raw_, text);
    raw_.clear();
    return true;
  }
  std::string converted;
  const bool is_fine = converter_->convert(raw_, converted, ended_);
  append_lines(converted, text);
  if (!is_fine)
    throw input_error("this is not text in the encoding " + quote(converter_->name()) +
                          ", which was named for all files",
                      error_code::bad_encoding);
  return true;
}

}  // namespace hypercircle::detail
