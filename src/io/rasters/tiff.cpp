// The cells of TIFF files. A page is a layer, and is stored in blocks: strips or tiles.

#include <cmath>

#include "io/rasters/tiff_file.hpp"
#include "io/text/output_file.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::detail {
namespace {

// No buffer is larger than this, or than twice what the file has proved to hold.
constexpr std::size_t trusted_bytes = std::size_t{16} << 20;

class tiff_page {
 public:
  explicit tiff_page(const tiff_file& file)
      : shape{file.field<std::uint32_t>(TIFFTAG_IMAGELENGTH),
              file.field<std::uint32_t>(TIFFTAG_IMAGEWIDTH)},
        bands(file.field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL)),
        file_(file),
        is_tiled_(TIFFIsTiled(file.handle()) != 0),
        bits_(file.field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE)),
        planes_(file.field<std::uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE ? bands
                                                                                         : 1),
        height_(file.field<std::uint32_t>(is_tiled_ ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP)),
        width_(is_tiled_ ? file.field<std::uint32_t>(TIFFTAG_TILEWIDTH) : shape[1]) {
    checked_cell_count(shape);
    file.check(bands > 0 && height_ > 0 && width_ > 0);
    const auto format = file.field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT);
    using family = sample_type::family;
    type_ = {format == SAMPLEFORMAT_IEEEFP ? family::real
             : format == SAMPLEFORMAT_INT  ? family::signed_whole
                                           : family::whole,
             bits_ / 8, host_is_big_endian};
    const bool is_packed = bits_ > 0 && bits_ < 8 && type_.kind == family::whole;
    if (format > SAMPLEFORMAT_VOID || !(is_packed || (bits_ % 8 == 0 && type_.is_readable())))
      throw input_error("its cells have " + counted(bits_, "bit") +
                        ", but must be integers or real numbers of 1 to 8, 16, 32 or 64");
    row_bytes_ = (width_ * (bands / planes_) * bits_ + 7) / 8;
    if (row_bytes_ > trusted_bytes) throw input_error("a row is past the limit of 16 MiB");
  }

  // The cells get their memory only when all blocks have been found whole.
  void append_to(std::vector<std::vector<double>>& target) const {
    const std::size_t across = (shape[1] + width_ - 1) / width_;
    const std::size_t down = (shape[0] + height_ - 1) / height_;
    const auto rows_in = [&](std::size_t k) {
      return std::min(height_, shape[0] - k / across % down * height_);
    };
    std::vector<std::string> blocks;
    for (std::size_t k = 0; k < planes_ * down * across; ++k)
      blocks.push_back(decoded(static_cast<std::uint32_t>(k), is_tiled_ ? height_ : rows_in(k)));
    target.resize(bands);
    const std::size_t start = target[0].size();
    for (std::vector<double>& band : target) band.resize(start + shape[0] * shape[1]);
    const std::size_t mixed = bands / planes_;
    for (std::size_t k = 0; k < blocks.size(); ++k) {
      const std::size_t left = k % across * width_;
      const std::size_t corner = start + k / across % down * height_ * shape[1] + left;
      const std::size_t columns = std::min(width_, shape[1] - left);
      for (std::size_t row = 0; row < rows_in(k); ++row) {
        for (std::size_t b = 0; b < mixed; ++b) {
          double* const cells = &target[k / across / down + b][corner + row * shape[1]];
          for (std::size_t column = 0; column < columns; ++column)
            cells[column] = sample(&blocks[k][row * row_bytes_], column * mixed + b);
        }
      }
    }
  }

  std::vector<std::size_t> shape;
  std::size_t bands;

 private:
  std::string decoded(std::uint32_t block, std::size_t rows) const {
    TIFF* const tiff = file_.handle();
    const std::uint64_t stored = TIFFGetStrileByteCount(tiff, block);
    if (stored == 0)
      throw input_error("block " + std::to_string(block + 1) +
                        " of the TIFF file is missing; it is truncated, or was written sparse");
    if (stored > file_.bytes().size())
      throw input_error("the TIFF file is truncated: a block is longer than the whole file");
    std::string bytes;
    for (std::size_t tried = trusted_bytes / row_bytes_; bytes.size() < rows * row_bytes_;
         tried *= 2) {
      bytes.resize(std::min(tried, rows) * row_bytes_);
      const auto size = static_cast<tmsize_t>(bytes.size());
      file_.check(size == (is_tiled_ ? TIFFReadEncodedTile(tiff, block, bytes.data(), size)
                                     : TIFFReadEncodedStrip(tiff, block, bytes.data(), size)));
    }
    return bytes;
  }

  double sample(const char* row, std::size_t k) const {
    if (bits_ >= 8) return type_.read(row + k * type_.bytes);
    unsigned value = 0;
    for (std::size_t bit = k * bits_; bit < (k + 1) * bits_; ++bit)
      value =
          2 * value + (unsigned{static_cast<unsigned char>(row[bit / 8])} >> (7 - bit % 8) & 1U);
    return value;
  }

  const tiff_file& file_;
  bool is_tiled_;
  std::size_t bits_;
  std::size_t planes_;  // in each of which the samples of bands / planes_ bands take turns
  std::size_t height_;  // of a block
  std::size_t width_;
  std::size_t row_bytes_ = 0;
  sample_type type_;
};

// The number that follows a key in the text of a tag.
double number_after(const std::string& text, std::string_view key, double otherwise) {
  const std::size_t start = text.find(key);
  if (start == std::string::npos) return otherwise;
  const std::string_view rest = std::string_view(text).substr(start + key.size());
  return parse_number(rest.substr(0, rest.find_first_of("<\n"))).value_or(otherwise);
}

// ImageJ and tifffile say in the first page's description how the pages are arranged.
void check_stack(const std::string& description, std::size_t pages) {
  const auto count = static_cast<double>(pages);
  const bool is_imagej = starts_with(description, "ImageJ=");
  if (is_imagej && number_after(description, "\nimages=", count) != count)
    throw input_error("the stack has " + counted(pages, "page") + ", but promises " +
                      to_text(number_after(description, "\nimages=", 0)));
  // The pages lie along ImageJ's slices if it names any, and else along its frames.
  const double layers =
      number_after(description, "\nslices=", number_after(description, "\nframes=", count));
  const std::string shape = description.substr(0, description.find(']'));
  const bool lists_four_sides =
      starts_with(shape, "{\"shape\": [") && std::count(shape.begin(), shape.end(), ',') > 2;
  if (pages > 1 && ((is_imagej && layers != count) || lists_four_sides))
    throw input_error("the stack has more than 3 axes, such as channels or times");
}

}  // namespace

raster_bands read_tiff(line_reader& lines) {
  std::string bytes;
  while (lines.append_bytes(bytes)) {
  }
  const tiff_file file(std::move(bytes), "r");
  raster_bands found{{tiff_page(file).shape}, {}};
  read_georeference(file, found);
  if (!found.transform) found.transform = read_world_file(lines.name());
  const std::string no_data = file.text(gdal_no_data_tag);
  const std::string metadata = file.text(gdal_metadata_tag);
  const std::string description = file.text(TIFFTAG_IMAGEDESCRIPTION);

  std::vector<std::vector<double>> mask;
  std::size_t pages = 0;
  do {
    const auto role = file.field<std::uint32_t>(TIFFTAG_SUBFILETYPE);
    if ((role & FILETYPE_REDUCEDIMAGE) != 0) continue;
    const tiff_page page(file);
    const bool is_mask = (role & FILETYPE_MASK) != 0;
    if (page.shape != found.shape || (!is_mask && pages > 0 && page.bands != found.bands.size()))
      throw input_error("page " + std::to_string(pages + 1) + " of the stack is " +
                        describe_shape(page.shape) + " with " + counted(page.bands, "band") +
                        ", unlike the first");
    if (!is_mask) checked_cell_count({++pages, page.shape[0], page.shape[1]});
    if (is_mask && !mask.empty()) throw input_error("the TIFF file has several masks");
    page.append_to(is_mask ? mask : found.bands);
  } while (TIFFReadDirectory(file.handle()) != 0);
  file.check(pages > 0);
  check_stack(description, pages);
  if (pages > 1) found.shape.insert(found.shape.begin(), pages);

  const double scale = number_after(metadata, "role=\"scale\">", 1);
  const double offset = number_after(metadata, "role=\"offset\">", 0);
  const bool is_scaled = scale != 1 || offset != 0;
  if (is_scaled && found.bands.size() > 1)
    throw input_error("the raster has several bands, and scales or offsets for them");
  const std::optional<double> mark = parse_number(trim(no_data));
  if (!mark && !no_data.empty())
    throw input_error("its mark for no data, " + quote(no_data) + ", is not a number");
  for (std::vector<double>& band : found.bands) {
    if (mark) mark_no_data(band, *mark);
    for (std::size_t cell = 0; (is_scaled || !mask.empty()) && cell < band.size(); ++cell) {
      const bool is_masked = !mask.empty() && mask[0][cell % mask[0].size()] == 0;
      band[cell] = is_masked ? std::nan("") : band[cell] * scale + offset;
    }
  }
  return found;
}

void write_tiff(const std::string& path, const raster_bands& file) {
  constexpr std::size_t most_classic_bytes = 4'000'000'000;
  const auto [layers, rows, columns] = sides_of(file);
  const std::size_t bands = file.bands.size();
  const std::size_t size = bands * layers * rows * (columns + 1) * sizeof(double) + 4096 * layers;
  const tiff_file made({}, size > most_classic_bytes ? "w8" : "w");
  TIFF* const tiff = made.handle();
  const auto set = [&](std::uint32_t tag, std::size_t value) {
    made.check(TIFFSetField(tiff, tag, static_cast<std::uint32_t>(value)) != 0);
  };
  std::vector<double> line(columns);
  for (std::size_t layer = 0; layer < layers; ++layer) {
    set(TIFFTAG_IMAGEWIDTH, columns);
    set(TIFFTAG_IMAGELENGTH, rows);
    set(TIFFTAG_SAMPLESPERPIXEL, bands);
    set(TIFFTAG_BITSPERSAMPLE, 64);
    set(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP);
    set(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    set(TIFFTAG_PLANARCONFIG, bands > 1 ? PLANARCONFIG_SEPARATE : PLANARCONFIG_CONTIG);
    set(TIFFTAG_ROWSPERSTRIP, TIFFDefaultStripSize(tiff, 0));
    const std::vector<std::uint16_t> extra(bands - 1, EXTRASAMPLE_UNSPECIFIED);
    if (bands > 1) made.set_items(TIFFTAG_EXTRASAMPLES, TIFF_SHORT, extra.data(), extra.size());
    made.set_text(gdal_no_data_tag, "nan");
    write_georeference(made, file);
    for (std::size_t k = 0; k < bands * rows; ++k) {
      std::copy_n(&file.bands[k / rows][(layer * rows + k % rows) * columns], columns, line.data());
      made.check(TIFFWriteScanline(tiff, line.data(), static_cast<std::uint32_t>(k % rows),
                                   static_cast<std::uint16_t>(k / rows)) == 1);
    }
    made.check(TIFFWriteDirectory(tiff) != 0);
  }
  output_file out(path);
  for (std::size_t k = 0; k < made.bytes().size(); k += trusted_bytes)
    out << made.bytes().substr(k, trusted_bytes);
  out.commit();
}

}  // namespace hypercircle::detail
