#include "io/text/decoding.hpp"

#include <array>
#include <boost/iostreams/filter/bzip2.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filtering_streambuf.hpp>
#include <hypercircle/graph/error.hpp>
#include <istream>

namespace hypercircle::detail {
namespace {

constexpr std::streamsize block_bytes = 1 << 16;

// The bytes 0x80 to 0x9f; all others of Windows-1252 equal their code points.
constexpr std::u16string_view windows_1252 = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
static_assert(windows_1252.size() == 32);

char32_t byte_at(const std::string& bytes, std::size_t k) {
  return static_cast<unsigned char>(bytes[k]);
}

// The length of the UTF-8 sequence at k, with its code; 0 if there is none.
std::size_t utf8_at(const std::string& bytes, std::size_t k, char32_t& code) {
  const char32_t lead = byte_at(bytes, k);
  const std::size_t length = lead >= 0xf8 || lead < 0xc2 ? 0
                             : lead >= 0xf0              ? 4
                             : lead >= 0xe0              ? 3
                                                         : 2;
  if (length == 0 || k + length > bytes.size()) return 0;
  code = lead & (0x7fU >> length);
  for (std::size_t n = 1; n < length; ++n) {
    if ((byte_at(bytes, k + n) & 0xc0) != 0x80) return 0;
    code = code << 6 | (byte_at(bytes, k + n) & 0x3f);
  }
  constexpr std::array<char32_t, 5> least{0, 0, 0x80, 0x800, 0x10000};
  return code >= least[length] && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff) ? length : 0;
}

// Gives back the bytes that were read to recognise the compression, and then the rest.
struct replaying_device : boost::iostreams::source {
  std::string head;
  std::istream* rest;

  replaying_device(std::string bytes, std::istream& in) : head(std::move(bytes)), rest(&in) {}
  std::streamsize read(char* out, std::streamsize count) {
    const std::size_t replayed = head.copy(out, static_cast<std::size_t>(count));
    head.erase(0, replayed);
    if (replayed > 0) return static_cast<std::streamsize>(replayed);
    rest->read(out, count);
    if (rest->bad()) throw input_error("the file cannot be read");
    return rest->gcount() > 0 ? rest->gcount() : -1;
  }
};

}  // namespace

void append_utf8(std::string& text, char32_t code) {
  const unsigned trailing = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<char32_t, 4> lead{0, 0xc0, 0xe0, 0xf0};
  text += static_cast<char>(lead[trailing] | code >> 6 * trailing);
  for (unsigned n = trailing; n-- > 0;) text += static_cast<char>(0x80 | (code >> 6 * n & 0x3f));
}

struct text_decoder::source : boost::iostreams::filtering_istreambuf {};

text_decoder::text_decoder(std::istream& in) : source_(std::make_unique<source>()) {
  std::string head(10, '\0');
  in.read(head.data(), 10);
  head.resize(static_cast<std::size_t>(in.gcount()));
  if (head.rfind("\x1f\x8b", 0) == 0) {
    source_->push(boost::iostreams::gzip_decompressor(), block_bytes);
  } else if (head.rfind("BZh", 0) == 0 &&
             (head.find("1AY&SY") == 4 || head.find("\x17rE8P") == 4)) {
    source_->push(boost::iostreams::bzip2_decompressor(), block_bytes);
  }
  source_->push(replaying_device(std::move(head), in), block_bytes);
}

text_decoder::~text_decoder() = default;

void text_decoder::detect_encoding() {
  encoding_ = encoding::bytes;
  if (raw_.size() < 2) return;
  if (raw_.rfind("\xff\xfe", 0) == 0 || (raw_[0] != 0 && raw_[1] == 0))
    encoding_ = encoding::utf16_little;
  if (raw_.rfind("\xfe\xff", 0) == 0 || (raw_[0] == 0 && raw_[1] != 0))
    encoding_ = encoding::utf16_big;
}

void text_decoder::put(std::string& text, char32_t code) {
  constexpr char32_t byte_order_mark = 0xfeff;
  constexpr char32_t dos_end_of_file = 0x1a;
  if (code == 0) throw input_error("this is not a text file: it holds a zero byte");
  const bool ends_crlf = std::exchange(after_return_, code == '\r') && code == '\n';
  if (ends_crlf || code == byte_order_mark || code == dos_end_of_file) return;
  append_utf8(text, code == '\r' ? U'\n' : code);
}

std::size_t text_decoder::decode_bytes(std::string& text, bool is_last) {
  unsigned char unusual = after_return_ ? 1 : 0;
  for (const char c : raw_)
    unusual |= static_cast<signed char>(c) <= 0 || c == '\r' || c == '\x1a' ? 1 : 0;
  if (unusual == 0) {
    text += raw_;
    return raw_.size();
  }
  std::size_t k = 0;
  while (k < raw_.size() && (is_last || k + 4 <= raw_.size())) {
    char32_t code = byte_at(raw_, k);
    char32_t decoded = 0;
    const std::size_t length = code < 0x80 ? 0 : utf8_at(raw_, k, decoded);
    if (code >= 0x80 && code < 0xa0) code = windows_1252[code - 0x80];
    put(text, length > 0 ? decoded : code);
    k += length > 0 ? length : 1;
  }
  return k;
}

std::size_t text_decoder::decode_utf16(std::string& text, bool is_last) {
  const std::size_t high = encoding_ == encoding::utf16_little ? 1 : 0;
  const auto unit = [&](std::size_t k) {
    return k + 2 <= raw_.size() ? byte_at(raw_, k + high) << 8 | byte_at(raw_, k + 1 - high)
                                : 0xdc00;
  };
  std::size_t k = 0;
  for (; k < raw_.size() && (is_last || k + 4 <= raw_.size()); k += 2) {
    char32_t code = unit(k);
    if (code >> 10 == 0x36 && k + 4 <= raw_.size() && unit(k + 2) >> 10 == 0x37) {
      k += 2;
      code = 0x10000 + ((code & 0x3ff) << 10 | (unit(k) & 0x3ff));
    } else if (code >> 11 == 0x1b) {
      throw input_error("the file starts as UTF-16, but is damaged or is not text");
    }
    put(text, code);
  }
  return k;
}

bool text_decoder::append_to(std::string& text) {
  if (ended_) return false;
  const std::size_t kept = raw_.size();
  raw_.resize(kept + block_bytes);
  std::streamsize got = 0;
  try {
    got = source_->sgetn(raw_.data() + kept, block_bytes);
  } catch (const std::ios_base::failure&) {
    throw input_error("the compressed data is damaged or cut short");
  }
  raw_.resize(kept + static_cast<std::size_t>(got));
  ended_ = got == 0;
  if (encoding_ == encoding::unknown) detect_encoding();
  raw_.erase(
      0, encoding_ == encoding::bytes ? decode_bytes(text, ended_) : decode_utf16(text, ended_));
  return true;
}

}  // namespace hypercircle::detail
