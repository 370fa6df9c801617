// gzip, bzip2, xz and zstd, behind one interface for both directions.

#ifndef HYPERCIRCLE_SRC_IO_TEXT_COMPRESSION_HPP
#define HYPERCIRCLE_SRC_IO_TEXT_COMPRESSION_HPP

#include <iosfwd>
#include <memory>
#include <string>
#include <string_view>

namespace hypercircle::detail {

class codec {
 public:
  virtual ~codec() = default;

  /// Takes bytes from the front of `in`, and appends up to one block to `out`. `is_last` says that
  /// no more will follow `in`. Returns whether the stream has ended. Throws input_error on damage.
  virtual bool step(std::string_view& in, std::string& out, bool is_last) = 0;
};

/// For a path that ends in .gz, .bz2, .xz or .zst; else null.
std::unique_ptr<codec> compressor_for(const std::string& path);

/// For one whole stream of zlib's. Throws input_error on damage.
std::string unpack_zlib(std::string_view packed);

/// The bytes of a stream, decompressed if their start says so. Several streams may follow each
/// other, and zeros may pad the end.
class byte_source {
 public:
  explicit byte_source(std::istream& in) : in_(in) {}

  /// Appends some bytes. Returns false at the end. Throws input_error without a position.
  bool append_to(std::string& bytes);

 private:
  bool fill(std::size_t wanted);

  std::istream& in_;
  std::string raw_;
  std::string_view unread_;
  std::unique_ptr<codec> codec_;
  bool has_started_ = false;
  bool is_compressed_ = false;
};

}  // namespace hypercircle::detail

#endif
