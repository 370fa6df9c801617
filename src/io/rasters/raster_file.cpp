// Tells a raster's format, and hands it to that format's reader or writer.

#include <hypercircle/io/raster_file.hpp>

#include <filesystem>

#include "arithmetic/floating_point.hpp"
#include "io/rasters/declarations.hpp"
#include "io/rasters/sidecars.hpp"
#include "io/text/output_file.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle {
namespace detail {
namespace {

double half_float(std::uint64_t bits) {
  const auto exponent = static_cast<int>(bits >> 10 & 31);
  const auto digits = static_cast<double>(bits & 1023);
  const double size = exponent == 31  ? (digits == 0 ? infinity : std::nan(""))
                      : exponent == 0 ? std::ldexp(digits, -24)
                                      : std::ldexp(digits + 1024, exponent - 25);
  return bits >> 15 != 0 ? -size : size;
}

template <class Real, class Bits>
double real_from(Bits bits) {
  Real value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

}  // namespace

bool sample_type::is_readable() const {
  return bytes == 2 || bytes == 4 || bytes == 8 || (bytes == 1 && kind != family::real);
}

double sample_type::read(const char* place) const {
  std::uint64_t bits = 0;
  for (std::size_t k = 0; k < bytes; ++k)
    bits = bits << 8 | static_cast<unsigned char>(place[is_big_endian ? k : bytes - 1 - k]);
  if (kind == family::truth) return bits != 0 ? 1 : 0;
  if (kind == family::real)
    return bytes == 8   ? real_from<double>(bits)
           : bytes == 4 ? real_from<float>(static_cast<std::uint32_t>(bits))
                        : half_float(bits);
  const std::uint64_t sign =
      kind == family::whole ? 0 : 0x8000000000000000U >> (64 - 8 * bytes) % 64;
  return (bits & sign) == 0 ? static_cast<double>(bits) : -static_cast<double>(2 * sign - bits);
}

void mark_no_data(std::vector<double>& cells, double mark) {
  const bool is_extreme = std::abs(mark) > 1e30 && std::isfinite(mark);
  const double slack = is_extreme ? 1e-3 * std::abs(mark) : 0;
  const double as_single = std::abs(mark) < FLT_MAX ? static_cast<float>(mark) : mark;
  for (double& value : cells) {
    if (value == as_single || std::abs(value - mark) <= slack) value = std::nan("");
  }
}

graph_format raster_format_of(line_reader& lines) {
  using namespace std::string_view_literals;
  const std::string_view head = lines.first_bytes();
  if (starts_with(head, npy_magic)) return graph_format::npy;
  if (is_one_of(head.substr(0, 4), {"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv}))
    return graph_format::tiff;
  return starts_as_esri_ascii(lines.preview()) ? graph_format::esri_ascii : graph_format::detect;
}

raster_bands read_bands(line_reader& lines, graph_format format, notes& remarks, std::size_t axes) {
  if (format != graph_format::esri_ascii && format != graph_format::tiff &&
      format != graph_format::npy)
    lines.fail_at(0, "this is not a raster: neither ESRI ASCII, nor TIFF, nor NumPy's npy");
  raster_declarations declared =
      format == graph_format::npy ? raster_declarations{} : read_gdal_sidecars(lines.name());
  raster_bands file;
  try {
    file = format == graph_format::npy    ? read_npy(lines, axes)
           : format == graph_format::tiff ? read_tiff(lines, std::move(declared))
                                          : read_esri_ascii(lines, std::move(declared));
  } catch (const input_error& e) {
    if (starts_with(e.what(), lines.name() + ":")) throw;
    lines.fail_at(0, e.what(), e.code());
  }
  for (const auto& [code, text] : file.remarks)
    remarks.push_back({code, lines.name() + ": " + text});
  return file;
}

raster read_noted_raster(const std::string& path, notes& remarks) {
  const default_rounding guard;
  const auto in = open_input(path);
  line_reader lines(*in, path);
  return only_band(read_bands(lines, raster_format_of(lines), remarks), lines);
}

raster only_band(raster_bands file, const line_reader& lines) {
  if (file.bands.size() != 1)
    lines.fail_at(0, "the raster has " + counted(file.bands.size(), "band") +
                         " or colours, where one is needed; a scan has one page for each layer");
  std::vector<double> values = std::move(file.bands[0]);
  return {std::move(file), std::move(values)};
}

bool names_raster(const std::string& path) {
  return is_one_of(extension_of(path), {".asc", ".tif", ".tiff", ".npy"});
}

void check_raster_output(const std::string& path, const raster_frame& frame, std::size_t bands) {
  const auto refuse = [&](const std::string& what) {
    throw input_error(path + ": an ESRI ASCII file cannot hold " + what + "; write .tif or .npy");
  };
  if (!names_raster(path)) throw input_error(path + ": a raster is written as .asc, .tif or .npy");
  outdated_sidecars(path, frame);
  if (extension_of(path) != ".asc") return;
  if (frame.shape.size() != 2) refuse("three axes");
  if (bands != 1) refuse(counted(bands, "value") + " for each cell");
  const auto& t = frame.transform;
  if (t && !((*t)[1] > 0 && (*t)[2] == 0 && (*t)[4] == 0 && (*t)[5] < 0))
    refuse("a map that is turned or flipped");
}

void write_bands(const std::string& path, const raster_bands& file) {
  const default_rounding guard;
  check_raster_output(path, file, file.bands.size());
  for (const std::vector<double>& band : file.bands) {
    if (band.size() != checked_cell_count(file.shape))
      throw input_error(path + ": each cell needs one value");
  }
  const std::string extension = extension_of(path);
  output_group together;
  for (const std::string& old : outdated_sidecars(path, file)) together.remove(old);
  if (extension == ".asc") {
    write_esri_ascii(path, file);
  } else {
    extension == ".npy" ? write_npy(path, file) : write_tiff(path, file);
  }
  together.commit();
}

}  // namespace detail

raster read_raster(const std::string& path) {
  detail::notes ignored;
  return detail::read_noted_raster(path, ignored);
}

void write_raster(const std::string& path, const raster& cells) {
  detail::write_bands(path, {cells, {cells.values}});
}

}  // namespace hypercircle
