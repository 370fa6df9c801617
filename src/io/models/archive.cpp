#include "io/models/archive.hpp"

#include <lzma.h>

#include "io/text/compression.hpp"
#include "io/text/known_formats.hpp"
#include "io/text/tokens.hpp"
#include "runtime/interruption.hpp"

namespace hypercircle::detail {
namespace {

constexpr std::int64_t model_version = 4;
constexpr std::size_t longest_banner = 40;
constexpr std::size_t word_bytes = sizeof(std::uint64_t);

std::uint64_t checksum_of(std::string_view bytes, std::uint64_t so_far) {
  return lzma_crc64(reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size(), so_far);
}

[[noreturn]] void refuse_model(const std::string& cause) {
  throw input_error(cause, error_code::malformed_file);
}

// Removes the first line, and returns its version.
std::int64_t take_banner(std::string& bytes) {
  const std::string_view start = std::string_view(bytes).substr(0, longest_banner);
  if (!starts_with(start, model_banner)) {
    const bool is_cut = starts_with(model_banner, start);
    throw input_error(is_cut ? "the model is truncated" : "this is not a saved model",
                      is_cut ? error_code::malformed_file : error_code::other_format);
  }
  const std::size_t end = start.find('\n');
  if (end == std::string_view::npos && start.size() < longest_banner)
    refuse_model("the model is truncated");
  const auto version = parse_digits(start.substr(model_banner.size(), end - model_banner.size()));
  if (version > model_version)
    throw input_error("the model has format version " + std::to_string(*version) +
                          ", from a newer hypercircle; this one reads up to version " +
                          std::to_string(model_version),
                      error_code::unreadable_format);
  if (!version || *version < first_model_version || end == std::string_view::npos)
    refuse_model("the model has been altered: its first line has no known version");
  bytes.erase(0, end + 1);
  return *version;
}

}  // namespace

std::string_view archive_reader::take(std::size_t count, std::size_t size) {
  require_sound(count <= rest_.size() / size, "lengths");
  const std::string_view bytes = rest_.substr(0, count * size);
  rest_.remove_prefix(bytes.size());
  return bytes;
}

void send_archive(const byte_sink& sink, const std::function<void(archive_writer&)>& write) {
  std::uint64_t length = 0;
  archive_writer counter([&](std::string_view bytes) { length += bytes.size(); });
  write(counter);
  sink(std::string(model_banner) + std::to_string(model_version) + "\n");
  std::uint64_t checksum = 0;
  archive_writer out([&](std::string_view bytes) {
    constexpr std::size_t block = 1 << 20;
    for (std::size_t k = 0; k < bytes.size(); k += block) {
      checksum = checksum_of(bytes.substr(k, block), checksum);
      sink(bytes.substr(k, block));
    }
  });
  out(length);
  write(out);
  out(std::uint64_t{checksum});
}

archive read_archive(std::istream& in) {
  byte_source source(in);
  std::string bytes;
  const auto has = [&](std::size_t count) {
    while (bytes.size() < count && source.append_to(bytes)) interruptible::check();
    return bytes.size() >= count;
  };
  has(longest_banner);
  const std::int64_t version = take_banner(bytes);
  std::uint64_t length = 0;
  if (has(word_bytes)) std::memcpy(&length, bytes.data(), word_bytes);
  const std::size_t end = word_bytes + std::min(length, std::uint64_t{1} << 62);
  if (!has(end + word_bytes))
    refuse_model("the model is truncated, or its length has been altered");
  std::uint64_t checksum = 0;
  std::memcpy(&checksum, bytes.data() + end, word_bytes);
  if (has(end + word_bytes + 1) || checksum != checksum_of({bytes.data(), end}, 0))
    refuse_model("the model has been altered: its checksum does not match");
  bytes.resize(end);
  return {version, std::move(bytes.erase(0, word_bytes))};
}

}  // namespace hypercircle::detail
