// matio reserves memory on the word of a file's headers, and gives zeros for what a truncated file
// lacks. So before it sees a file of level 5, each length and each shape is checked against the
// bytes that are there. The layout is that of MathWorks' "MAT-File Format".

#include <matio.h>

#include "io/circuits/matpower_tables.hpp"
#include "io/rasters/raster_formats.hpp"
#include "io/text/compression.hpp"

namespace hypercircle::detail {
namespace {

constexpr std::size_t mat_header_bytes = 128;

void require_whole_mat(bool holds) {
  if (!holds) throw input_error("the MATLAB file is truncated, or damaged");
}

// A tag, and the bytes that it promises.
struct mat_element {
  std::uint32_t type;
  std::string_view data;

  // Characters of UTF-8 count by their bytes.
  double item_count() const {
    constexpr std::array<int, 19> bytes{0, 1, 1, 2, 2, 4, 4, 4, 0, 8, 0, 0, 8, 8, 0, 0, 1, 2, 4};
    require_whole_mat(type < bytes.size() && bytes[type] != 0);
    return std::floor(static_cast<double>(data.size()) / bytes[type]);
  }
};

class mat_checker {
 public:
  explicit mat_checker(bool is_big_endian) : word_{sample_type::family::whole, 4, is_big_endian} {}

  void check_variables(std::string_view rest) const {
    while (!rest.empty()) {
      const mat_element variable = take(rest, false);
      const bool is_packed = variable.type == MAT_T_COMPRESSED;
      const std::string unpacked = is_packed ? unpack_zlib(variable.data) : "";
      std::string_view inner = unpacked;
      check_array(is_packed ? take(inner) : variable, 0);
    }
  }

 private:
  std::uint32_t word_at(std::string_view bytes, std::size_t place) const {
    require_whole_mat(place + 4 <= bytes.size());
    return static_cast<std::uint32_t>(word_.read(bytes.data() + place));
  }

  // Up to four bytes may share their tag's eight. Others are padded to eight, but for variables.
  mat_element take(std::string_view& rest, bool is_padded = true) const {
    const std::uint32_t first = word_at(rest, 0);
    const std::size_t second = word_at(rest, 4);
    const bool is_small = first >> 16 != 0;
    const std::size_t size = is_small ? first >> 16 : second;
    require_whole_mat(size <= (is_small ? 4 : rest.size() - 8));
    const mat_element element{first & 0xffff, rest.substr(is_small ? 4 : 8, size)};
    const std::size_t padding = is_padded ? (8 - size % 8) % 8 : 0;
    rest.remove_prefix(std::min(rest.size(), is_small ? 8 : 8 + size + padding));
    return element;
  }

  double take_shape(std::string_view& rest) const {
    const mat_element shape = take(rest);
    require_whole_mat((shape.type == MAT_T_INT32 || shape.type == MAT_T_UINT32) &&
                      shape.data.size() >= 8 && shape.data.size() % 4 == 0);
    double count = 1;
    for (std::size_t k = 0; k < shape.data.size(); k += 4) count *= word_at(shape.data, k);
    return count;
  }

  double take_field_count(std::string_view& rest) const {
    const mat_element length = take(rest);
    const mat_element names = take(rest);
    const std::size_t each = word_at(length.data, 0);
    require_whole_mat(length.type == MAT_T_INT32 && each > 0 && names.data.size() % each == 0);
    return static_cast<double>(names.data.size()) / static_cast<double>(each);
  }

  void check_array(const mat_element& array, std::size_t depth) const {
    require_whole_mat(array.type == MAT_T_MATRIX);
    if (depth > deepest_nesting)
      throw input_error("the MATLAB file nests structs or cells more than 100 deep");
    std::string_view rest = array.data;
    if (rest.empty()) return;
    const mat_element flags = take(rest);
    require_whole_mat(flags.type == MAT_T_UINT32 && flags.data.size() == 8);
    const std::uint32_t kind = word_at(flags.data, 0) & 0xff;
    const bool is_complex = (word_at(flags.data, 0) & MAT_F_COMPLEX) != 0;
    double count = kind == MAT_C_OPAQUE ? 0 : take_shape(rest);
    const std::uint32_t name = take(rest).type;
    require_whole_mat(name == MAT_T_INT8 || name == MAT_T_UTF8);
    if (kind == MAT_C_OBJECT) take(rest);             // the name of its class
    if (kind == MAT_C_CHAR && count == 1) count = 0;  // Some writers store no byte for a blank.
    if (kind == MAT_C_STRUCT || kind == MAT_C_OBJECT) count *= take_field_count(rest);

    if (kind == MAT_C_CELL || kind == MAT_C_STRUCT || kind == MAT_C_OBJECT ||
        kind == MAT_C_FUNCTION) {
      for (; count > 0; --count) check_array(take(rest), depth + 1);
    } else if (kind != MAT_C_SPARSE && count > 0) {
      for (int part = is_complex ? 2 : 1; part > 0; --part)
        require_whole_mat(take(rest).item_count() >= count);
    }
    while (!rest.empty()) take(rest);
  }

  sample_type word_;
};

}  // namespace

void check_mat_lengths(std::string_view bytes) {
  require_whole_mat(bytes.size() >= mat_header_bytes);
  const bool is_big_endian = bytes.substr(mat_header_bytes - 2, 2) == "MI";
  require_whole_mat(is_big_endian || bytes.substr(mat_header_bytes - 2, 2) == "IM");
  const auto version = static_cast<int>(
      sample_type{sample_type::family::whole, 2, is_big_endian}.read(&bytes[mat_header_bytes - 4]));
  if (version == MAT_FT_MAT73) return;  // It is HDF5.
  require_whole_mat(version == MAT_FT_MAT5);
  mat_checker(is_big_endian).check_variables(bytes.substr(mat_header_bytes));
}

}  // namespace hypercircle::detail
