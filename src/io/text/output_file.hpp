// A file that replaces its predecessor whole, or not at all.

#ifndef HYPERCIRCLE_SRC_IO_TEXT_OUTPUT_FILE_HPP
#define HYPERCIRCLE_SRC_IO_TEXT_OUTPUT_FILE_HPP

#include <string>
#include <string_view>
#include <type_traits>

#include <hypercircle/graph/error.hpp>

namespace hypercircle::detail {

/// Throws input_error if output_file could not write there. Leaves nothing behind.
void check_writable(const std::string& path);

/// Writes beside the target, and renames on commit. Devices, pipes and "-" are written directly.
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
  void flush();
  [[noreturn]] void fail() const;

  std::string path_;
  std::string target_;
  std::string temporary_;
  int descriptor_ = -1;
  std::string buffer_;
};

/// A label as a CSV field that stays text in a spreadsheet, and that `table` reads back unchanged.
std::string csv_field(const std::string& label);

/// ",name" for one column, or ",name1,name2" and so on.
std::string csv_headings(const std::string& name, std::size_t count);

/// In scientific notation with 17 digits, zeros included.
std::string with_all_digits(double value);

}  // namespace hypercircle::detail

#endif
