#include "io/text/decoding.hpp"

#include <iconv.h>

#include <array>
#include <hypercircle/graph/error.hpp>
#include <utility>

#include "io/text/known_formats.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::detail {
namespace {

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

// The encoding in an XML declaration, unless it is one that needs no table.
std::string declared_encoding(std::string_view bytes) {
  if (!starts_with(bytes, "<?xml")) return {};
  bytes = bytes.substr(0, std::min<std::size_t>(bytes.find("?>"), 200));
  const std::size_t open = bytes.find_first_of("'\"", bytes.find("encoding"));
  if (open == std::string_view::npos) return {};
  std::string name =
      lower_case(bytes.substr(open + 1, bytes.find(bytes[open], open + 1) - open - 1));
  return starts_with(name, "utf") || is_one_of(name, {"us-ascii", "ascii"}) ? std::string() : name;
}

}  // namespace

void append_utf8(std::string& text, char32_t code) {
  const unsigned trailing = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<char32_t, 4> lead{0, 0xc0, 0xe0, 0xf0};
  text += static_cast<char>(lead[trailing] | code >> 6 * trailing);
  for (unsigned n = trailing; n-- > 0;) text += static_cast<char>(0x80 | (code >> 6 * n & 0x3f));
}

struct text_decoder::converter {
  explicit converter(std::string encoding) : name(std::move(encoding)) {
    const bool is_plain =
        name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_.") == std::string::npos;
    if (is_plain) handle = iconv_open("UTF-8", name.c_str());
    if (!is_plain || reinterpret_cast<std::intptr_t>(handle) == -1)
      throw input_error("the file declares the encoding " + quote(name) +
                        ", which this system does not know");
  }
  ~converter() { iconv_close(handle); }
  converter(const converter&) = delete;
  converter& operator=(const converter&) = delete;

  // Appends to `converted` what `pending` has of whole characters.
  void convert(std::string& converted, bool is_last) {
    const std::size_t kept = converted.size();
    converted.resize(kept + 16 * pending.size());
    char* in = pending.data();
    char* out = converted.data() + kept;
    std::size_t in_left = pending.size();
    std::size_t out_left = converted.size() - kept;
    if (iconv(handle, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1) &&
        (errno != EINVAL || is_last))
      throw input_error("the file is not in the encoding " + quote(name) + " that it declares");
    converted.resize(converted.size() - out_left);
    pending.erase(0, pending.size() - in_left);
  }

  std::string name;
  iconv_t handle{};
  std::string pending;
};

text_decoder::text_decoder(std::istream& in, std::string name)
    : source_(in), name_(std::move(name)) {}

text_decoder::~text_decoder() = default;

std::string_view text_decoder::first_bytes() {
  constexpr std::size_t telling_bytes = 512;
  if (encoding_ != encoding::unknown) return {};
  while (raw_.size() < telling_bytes && source_.append_to(raw_)) {
  }
  return raw_;
}

bool text_decoder::append_bytes(std::string& bytes) {
  if (raw_.empty()) return source_.append_to(bytes);
  bytes += std::exchange(raw_, {});
  return true;
}

void text_decoder::detect_encoding() {
  refuse_known_binary(first_bytes(), name_);
  encoding_ = encoding::bytes;
  if (raw_.size() < 2) return;
  if (raw_.rfind("\xff\xfe", 0) == 0 || (raw_[0] != 0 && raw_[1] == 0))
    encoding_ = encoding::utf16_little;
  if (raw_.rfind("\xfe\xff", 0) == 0 || (raw_[0] == 0 && raw_[1] != 0))
    encoding_ = encoding::utf16_big;
  if (std::string declared = declared_encoding(raw_); !declared.empty()) {
    converter_ = std::make_unique<converter>(std::move(declared));
    converter_->pending = std::exchange(raw_, {});
  }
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
  if (encoding_ == encoding::unknown) detect_encoding();
  ended_ = !source_.append_to(converter_ ? converter_->pending : raw_);
  if (converter_) converter_->convert(raw_, ended_);
  raw_.erase(
      0, encoding_ == encoding::bytes ? decode_bytes(text, ended_) : decode_utf16(text, ended_));
  return true;
}

}  // namespace hypercircle::detail
