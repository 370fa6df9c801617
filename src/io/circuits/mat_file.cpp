// A case that MATLAB, Octave, SciPy or pandapower has saved, read through matio. It is one struct,
// or else its tables as variables.

#include <unistd.h>

#include <filesystem>
#include <mutex>
#include <sstream>

#include "io/circuits/matio_library.hpp"
#include "io/circuits/matpower_tables.hpp"
#include "io/rasters/raster_formats.hpp"
#include "io/text/decoding.hpp"

namespace hypercircle::detail {
namespace {

constexpr double most_compression = 1100;  // zlib's

// matio opens files only by name, and ours may come compressed or through a pipe.
class temporary_copy {
 public:
  explicit temporary_copy(std::string_view bytes) {
    std::error_code ignored;
    path_ = std::filesystem::temp_directory_path(ignored) / "hypercircle-XXXXXX";
    const int descriptor = mkstemp(path_.data());
    for (ssize_t done = 0; descriptor >= 0 && !bytes.empty() &&
                           (done = write(descriptor, bytes.data(), bytes.size())) > 0;)
      bytes.remove_prefix(static_cast<std::size_t>(done));
    if (descriptor >= 0 && close(descriptor) == 0 && bytes.empty()) return;
    if (descriptor >= 0) unlink(path_.c_str());
    throw error("cannot write the temporary file " + path_, error_code::cannot_write);
  }
  ~temporary_copy() { unlink(path_.c_str()); }
  temporary_copy(const temporary_copy&) = delete;
  temporary_copy& operator=(const temporary_copy&) = delete;

  const char* path() const { return path_.c_str(); }

 private:
  std::string path_;
};

// matio has one log for the process, which would print, and HDF5 is not safe for threads.
std::mutex matio_mutex;
bool matio_has_complained = false;

std::optional<sample_type> sample_type_of(matio_classes type) {
  using family = sample_type::family;
  if (type < MAT_C_DOUBLE || type > MAT_C_UINT64) return {};
  const family kind =
      type <= MAT_C_SINGLE ? family::real
      : type == MAT_C_INT8 || type == MAT_C_INT16 || type == MAT_C_INT32 || type == MAT_C_INT64
          ? family::signed_whole
          : family::whole;
  return sample_type{kind, matio().size_of(type), host_is_big_endian};
}

class mat_reader {
 public:
  explicit mat_reader(const std::string& bytes)
      : copy_(bytes), most_numbers_(most_compression * static_cast<double>(bytes.size())) {
    matio().set_log("hypercircle",
                    [](int /*level*/, char* /*text*/) { matio_has_complained = true; });
    matio_has_complained = false;
    file_.reset(matio().open(copy_.path(), MAT_ACC_RDONLY));
    check(file_ != nullptr);
  }

  case_fields read() {
    case_fields loose;
    std::optional<case_fields> found;
    while (const variable next{matio().next_variable(file_.get()), matio().free_variable}) {
      const std::string name = next->name != nullptr ? next->name : "";
      if (!is_case(*next)) {
        if (is_needed_table(name) || name == "gencost") loose.tables[name] = table_of(*next);
        continue;
      }
      if (found) throw input_error("the MATLAB file holds more than one case");
      found = fields_of(*next);
    }
    check(true);
    if (!found && loose.tables.count("branch") == 0)
      throw input_error(
          "this MATLAB file (mat) holds no MATPOWER case; write a matrix as Matrix Market, with "
          "scipy.io.mmwrite");
    return found.value_or(loose);
  }

 private:
  using variable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

  static void check(bool succeeded) {
    if (!succeeded || matio_has_complained) throw input_error("the MATLAB file is damaged");
  }

  static bool is_case(matvar_t& v) {
    check(true);
    return v.class_type == MAT_C_STRUCT && v.rank == 2 && v.dims[0] == 1 && v.dims[1] == 1 &&
           v.data != nullptr && matio().field_named(&v, "branch", 0) != nullptr;
  }

  case_fields fields_of(matvar_t& v) {
    case_fields fields;
    char* const* const names = matio().field_names(&v);
    for (std::size_t k = 0; k < matio().field_count(&v); ++k) {
      matvar_t* const field = matio().field_at(&v, k, 0);
      if (field == nullptr || names[k] == nullptr) continue;
      fields.tables[names[k]] = table_of(*field);
      if (!describes_generators(names[k])) continue;
      if (std::optional<text_table> rows = texts_of(*field)) fields.texts[names[k]] = *rows;
    }
    return fields;
  }

  std::optional<text_table> texts_of(matvar_t& v) {
    if (v.class_type != MAT_C_CELL || v.rank != 2 || v.dims == nullptr || v.data == nullptr)
      return {};
    const std::size_t count = v.nbytes / sizeof(matvar_t*);
    if (count == 0 || v.dims[0] > count || v.dims[0] * v.dims[1] != count) return {};
    text_table rows(v.dims[0]);
    for (std::size_t k = 0; k < count; ++k) {
      matvar_t* const cell = static_cast<matvar_t**>(v.data)[k];
      if (cell == nullptr || cell->class_type != MAT_C_CHAR || cell->rank != 2) return {};
      rows[k % rows.size()].push_back(text_of(*cell));
    }
    return rows;
  }

  std::string text_of(matvar_t& v) {
    most_numbers_ -= static_cast<double>(v.dims[0]) * static_cast<double>(v.dims[1]);
    check(most_numbers_ >= 0 && matio().read_data(file_.get(), &v) == 0);
    if (v.data == nullptr) return {};
    std::istringstream bytes(std::string(static_cast<const char*>(v.data), v.nbytes));
    const char* const wide = host_is_big_endian ? "UTF-16BE" : "UTF-16LE";
    text_decoder decoder(bytes, "a name", v.data_size == 2 ? wide : "");
    std::string text;
    while (decoder.append_to(text)) {
    }
    return text.substr(0, text.find('\n'));
  }

  // Some versions of pandapower save real numbers as complex ones.
  std::optional<case_table> table_of(matvar_t& v) {
    const std::optional<sample_type> type = sample_type_of(v.class_type);
    if (!type || v.rank != 2 || v.dims == nullptr) return {};
    const std::size_t rows = v.dims[0];
    const std::size_t width = v.dims[1];
    if (rows == 0 || width == 0) return case_table{};
    most_numbers_ -= static_cast<double>(rows) * static_cast<double>(width);
    check(most_numbers_ >= 0 && matio().read_data(file_.get(), &v) == 0 && v.data != nullptr);
    const auto* const parts = static_cast<const mat_complex_split_t*>(v.data);
    const auto* const real = static_cast<const char*>(v.isComplex != 0 ? parts->Re : v.data);
    case_table table{width, std::vector<double>(rows * width), std::vector<std::size_t>(rows, 0)};
    for (std::size_t k = 0; k < table.numbers.size(); ++k) {
      if (v.isComplex != 0 &&
          type->read(static_cast<const char*>(parts->Im) + k * type->bytes) != 0)
        return {};
      table.numbers[k % rows * width + k / rows] = type->read(real + k * type->bytes);
    }
    return table;
  }

  const std::lock_guard<std::mutex> lock_{matio_mutex};
  temporary_copy copy_;
  double most_numbers_;
  std::unique_ptr<mat_t, int (*)(mat_t*)> file_{nullptr, matio().close};
};

}  // namespace

bool starts_as_mat_file(std::string_view bytes) {
  return starts_with(bytes, "MATLAB 5") || starts_with(bytes, "MATLAB 7");
}

case_fields read_mat_file(line_reader& lines) {
  try {
    std::string bytes;
    while (lines.append_bytes(bytes)) {
    }
    check_mat_lengths(bytes);
    return mat_reader(bytes).read();
  } catch (const input_error& e) {
    lines.fail_at(0, e.what());
  }
}

}  // namespace hypercircle::detail
