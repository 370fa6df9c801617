// A file that replaces its predecessor whole, or not at all.

#ifndef HYPERCIRCLE_SRC_IO_TEXT_OUTPUT_FILE_HPP
#define HYPERCIRCLE_SRC_IO_TEXT_OUTPUT_FILE_HPP

#include <string>
#include <string_view>
#include <type_traits>

#include <hypercircle/graph/error.hpp>

#include "io/text/compression.hpp"

namespace hypercircle::detail {

/// Throws input_error if output_file could not write there. Leaves nothing behind.
void check_writable(const std::string& path);

/// The open descriptor that a path such as "-", /dev/stderr or /dev/fd/3 stands for; else -1.
int descriptor_named(const std::string& path);

/// Writes beside the target, and renames on commit. Open descriptors, devices and pipes are written
/// directly. The last extension chooses a compression.
class output_file {
 public:
  explicit output_file(const std::string& path);
  ~output_file();
  output_file(const output_file&) = delete;
  output_file& operator=(const output_file&) = delete;

  output_file& operator<<(std::string_view text);
  output_file& operator<<(double value) { return *this << to_text(value); }
  template <class Integer, std::enable_if_t<std::is_integral_v<Integer>, int> = 0>
  output_file& operator<<(Integer value) {
    return *this << std::to_string(value);
  }

  void commit();

 private:
  void flush(bool is_last);
  void write_all(int descriptor, std::string_view bytes) const;
  void copy_over_target();
  [[noreturn]] void fail() const;

  std::string path_;
  std::string target_;
  std::string temporary_;
  int descriptor_ = -1;
  bool keeps_inode_ = false;
  std::string buffer_;
  std::unique_ptr<codec> compressor_;
};

/// Escaped for XML, and without control characters.
std::string xml_text(std::string_view text);

/// In scientific notation with 17 digits, zeros included.
std::string with_all_digits(double value);

}  // namespace hypercircle::detail

#endif
