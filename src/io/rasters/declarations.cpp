#include "io/rasters/declarations.hpp"

#include <cmath>

#include "io/rasters/sidecars.hpp"
#include "io/text/known_formats.hpp"
#include "io/text/tokens.hpp"
#include "io/text/xml_reader.hpp"

namespace hypercircle::detail {
namespace {

std::string one_line(std::string text) {
  std::replace(text.begin(), text.end(), '\n', ' ');
  return std::string(trim(text));
}

class auxiliary_reader {
 public:
  auxiliary_reader(line_reader& lines, raster_declarations& declared)
      : lines_(lines), declared_(declared) {}

  void read() {
    band_meaning* band = nullptr;
    for (const xml_element& e : xml_elements(lines_)) {
      if (e.depth == 0 && e.name != "PAMDataset")
        lines_.fail_at(0, "this is not GDAL's PAMDataset");
      if (e.depth == 1) band = e.name == "PAMRasterBand" ? &band_of(e) : nullptr;
      if (e.depth == 1 && band == nullptr) take_of_all(e);
      if (e.depth == 2 && band != nullptr) take_of_band(e, *band);
      if (e["key"] == "NODATA_VALUES" || e["key"] == "PIXELTYPE")
        lines_.fail_at(0, e["key"] + " changes what the cells mean, and is not read; " + use_gdal);
    }
  }

 private:
  band_meaning& band_of(const xml_element& e) {
    const std::int64_t number = parse_digits(e["band"]).value_or(0);
    if (number == 0) lines_.fail_at(0, "a band has no number");
    return declared_.bands[static_cast<std::size_t>(number - 1)];
  }

  double number(const std::string& name, const std::string& text) const {
    const std::optional<double> value = parse_cell(one_line(text));
    if (!value || (name != "NoDataValue" && !std::isfinite(*value)))
      lines_.fail_at(0, name + " needs a number, not " + quote(text));
    return *value;
  }

  void take_of_all(const xml_element& e) {
    if (e.name == "SRS") {
      declared_.well_known_text = one_line(e.text);
      if (e.text.size() > longest_sidecar)
        lines_.fail_at(0, "SRS is past the limit of 60,000 bytes");
    } else if (e.name == "GeoTransform") {
      if (std::count(e.text.begin(), e.text.end(), ',') != 5)
        lines_.fail_at(0, "GeoTransform needs six numbers");
      std::size_t begin = 0;
      for (double& entry : declared_.transform.emplace()) {
        const std::size_t end = e.text.find(',', begin);
        entry = number(e.name, e.text.substr(begin, end - begin));
        begin = end + 1;
      }
    } else if (e.name != "Metadata") {
      note(e.name);
    }
  }

  void take_of_band(const xml_element& e, band_meaning& band) {
    if (e.name == "NoDataValue") {
      band.no_data = exact_mark(e["le_hex_equiv"]).value_or(number(e.name, e.text));
    } else if (is_one_of(e.name, {"Scale", "Offset"})) {
      (e.name == "Scale" ? band.scale : band.offset) = number(e.name, e.text);
    } else if (e.name == "ColorInterp") {
      band.is_alpha = one_line(e.text) == "Alpha";
    } else if (!is_one_of(e.name, {"Metadata", "Histograms", "Description", "UnitType",
                                   "CategoryNames", "ColorTable", "GDALRasterAttributeTable"})) {
      note(e.name);
    }
  }

  // GDAL prints 15 digits, and adds the double's bytes if those are too few.
  static std::optional<double> exact_mark(const std::string& hex) {
    std::array<char, 8> bytes{};
    if (hex.size() != 2 * bytes.size()) return {};
    for (std::size_t k = 0; k < bytes.size(); ++k) {
      unsigned byte = 0;
      if (std::from_chars(&hex[2 * k], &hex[2 * k] + 2, byte, 16).ec != std::errc()) return {};
      bytes[k] = static_cast<char>(byte);
    }
    return sample_type{sample_type::family::real, bytes.size()}.read(bytes.data());
  }

  void note(const std::string& what) {
    if (declared_.remarks.size() < 10)
      declared_.remarks.push_back(
          {note_code::dropped, "left out " + quote(what) + " of " + lines_.name()});
  }

  line_reader& lines_;
  raster_declarations& declared_;
};

std::vector<std::vector<double>> read_mask_file(const std::string& path) {
  const auto in = open_input(path);
  line_reader lines(*in, path);
  try {
    return read_tiff(lines, {}).bands;
  } catch (const input_error& e) {
    lines.fail_at(0, e.what());
  }
}

// A mask of one layer serves all.
void hide(std::vector<double>& cells, const std::vector<double>& mask) {
  for (std::size_t k = 0; k < cells.size(); ++k) {
    if (mask[k % mask.size()] == 0) cells[k] = std::nan("");
  }
}

}  // namespace

std::optional<double> parse_cell(std::string_view word) {
  if (const std::optional<double> value = parse_number(word)) return value;
  const bool is_negative = starts_with(word, "-");
  word.remove_prefix(is_negative ? 1 : 0);
  if (starts_with(word, "1.#INF")) return is_negative ? -HUGE_VAL : HUGE_VAL;
  if (starts_with(word, "1.#IND") || starts_with(word, "1.#QNAN") || starts_with(word, "1.#SNAN"))
    return std::nan("");
  return {};
}

void take_auxiliary_file(line_reader& lines, raster_declarations& declared) {
  auxiliary_reader(lines, declared).read();
}

raster_declarations read_gdal_sidecars(const std::string& path) {
  raster_declarations declared;
  if (const std::optional<std::string> beside = find_sidecar(path, sidecar_kind::auxiliary)) {
    const auto in = open_input(*beside);
    line_reader lines(*in, *beside);
    take_auxiliary_file(lines, declared);
  }
  if (const std::optional<std::string> beside = find_sidecar(path, sidecar_kind::mask))
    declared.masks = read_mask_file(*beside);
  if (const std::optional<std::string> beside = find_sidecar(path, sidecar_kind::erdas)) {
    const auto in = open_input(*beside);
    if (starts_with(line_reader(*in, *beside).first_bytes(), "EHFA_HEADER_TAG"))
      throw input_error(path + ": " + *beside +
                        " may say what has no data, and is not read; move it away, or " + use_gdal);
  }
  return declared;
}

void raster_declarations::add(std::size_t band, const band_meaning& own) {
  band_meaning& all = bands[band];
  if (!all.no_data) all.no_data = own.no_data;
  all.is_alpha = all.is_alpha || own.is_alpha;
  if (!own.scale && !own.offset) return;
  // Versions of GDAL differ in which of the two they believe.
  if ((all.scale || all.offset) && (all.scale.value_or(1) != own.scale.value_or(1) ||
                                    all.offset.value_or(0) != own.offset.value_or(0)))
    throw input_error("it has one scale and offset, and its .aux.xml has another");
  all.scale = own.scale;
  all.offset = own.offset;
}

void raster_declarations::apply_to(raster_bands& file) const {
  std::vector<std::vector<double>>& all = file.bands;
  if (!bands.empty() && bands.rbegin()->first >= all.size())
    throw input_error("it has " + counted(all.size(), "band") + ", but band " +
                      std::to_string(bands.rbegin()->first + 1) + " is described");
  const auto meaning = [&](std::size_t b) {
    return bands.count(b) > 0 ? bands.at(b) : band_meaning{};
  };
  std::vector<double> alpha;
  if (all.size() > 1 && meaning(all.size() - 1).is_alpha) {
    alpha = std::move(all.back());
    all.pop_back();
  }
  const std::size_t layer = file.shape.back() * file.shape[file.shape.size() - 2];
  if (!masks.empty() &&
      (masks[0].size() != layer || (masks.size() > 1 && masks.size() < all.size())))
    throw input_error("its mask has another size");
  bool has_both = false;
  for (std::size_t b = 0; b < all.size(); ++b) {
    const band_meaning own = meaning(b);
    std::vector<double>& cells = all[b];
    if (own.no_data) mark_no_data(cells, *own.no_data);
    const bool is_scaled = own.scale.value_or(1) != 1 || own.offset.value_or(0) != 0;
    for (std::size_t k = 0; is_scaled && k < cells.size(); ++k)
      cells[k] = cells[k] * own.scale.value_or(1) + own.offset.value_or(0);
    if (!masks.empty()) hide(cells, masks[std::min(b, masks.size() - 1)]);
    if (!alpha.empty()) hide(cells, alpha);
    has_both = has_both || (own.no_data && !(masks.empty() && alpha.empty()));
  }
  if (has_both)
    file.remarks.push_back(
        {note_code::assumed,
         "left out the masked cells and those of the no-data value; some programs heed only one"});
  file.remarks.insert(file.remarks.end(), remarks.begin(), remarks.end());
}

}  // namespace hypercircle::detail
