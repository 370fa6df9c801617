#include "io/rasters/tiff_stack.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "io/text/tokens.hpp"
#include "io/text/xml_reader.hpp"

namespace hypercircle::detail {
namespace {

using stack_entries = std::map<std::string, std::string>;

void refuse_fourth_axis(const std::string& what, std::size_t count) {
  if (count > 1)
    throw input_error("the stack has " + std::to_string(count) + " " + what +
                      ", which are no layers of a scan; save one volume with the axes ZYX");
}

std::size_t count_in(const stack_entries& entries, const std::string& key, std::size_t otherwise) {
  const auto found = entries.find(key);
  if (found == entries.end()) return otherwise;
  const std::int64_t count = parse_integer(found->second).value_or(0);
  if (count < 1)
    throw input_error("its description has " + quote(found->second) + " for " + key +
                      ", which is no count");
  return static_cast<std::size_t>(count);
}

std::optional<double> length_in(const stack_entries& entries, const std::string& key) {
  const auto found = entries.find(key);
  if (found == entries.end()) return {};
  const double length = std::abs(parse_number(found->second).value_or(0));
  if (!(length > 0 && length < HUGE_VAL))
    throw input_error("its description has " + quote(found->second) + " for " + key +
                      ", which is no length");
  return length;
}

// How many of the second unit make the first.
double unit_ratio(const std::string& unit, const std::string& base) {
  static const std::map<std::string, double> in_nanometres{
      {"m", 1e9},         {"cm", 1e7},        {"mm", 1e6},       {"um", 1e3},
      {"\xc2\xb5m", 1e3}, {"\xce\xbcm", 1e3}, {"\\u00B5m", 1e3}, {"micron", 1e3},
      {"microns", 1e3},   {"nm", 1},          {"\xc3\x85", 0.1}, {"pm", 1e-3}};
  if (unit == base) return 1;
  if (in_nanometres.count(unit) == 0 || in_nanometres.count(base) == 0)
    throw input_error("its voxels are measured in both " + quote(unit) + " and " + quote(base));
  return in_nanometres.at(unit) / in_nanometres.at(base);
}

std::string text_in(const stack_entries& entries, const std::string& key,
                    const std::string& otherwise) {
  return entries.count(key) > 0 ? entries.at(key) : otherwise;
}

double pixel_size(const tiff_file& file, std::uint32_t tag) {
  const std::vector<double> ratio = file.stored_numbers(tag);
  return ratio.size() == 2 && ratio[0] > 0 && ratio[1] > 0 ? ratio[1] / ratio[0] : 1;
}

// ImageJ's function 0 is c0 + c1 x. That is also how it stores signed numbers of 16 bits.
band_meaning linear_calibration(const stack_entries& entries) {
  const band_meaning line{
      {}, parse_number(text_in(entries, "c1", "")), parse_number(text_in(entries, "c0", ""))};
  if (entries.at("cf") != "0" ||
      !std::isfinite(line.scale.value_or(NAN) + line.offset.value_or(NAN)) ||
      text_in(entries, "zeroclip", "") == "true")
    throw input_error(
        "ImageJ's calibration of its numbers is no straight line; convert it to 32 bits there, "
        "which applies the calibration");
  return line;
}

// Lines of key=value. A pixel's size is in the tags for the resolution.
stack_layout imagej_layout(std::string_view text, const tiff_file& file, std::size_t bands,
                           notes& remarks) {
  stack_entries entries;
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    const std::size_t mark = line.find('=');
    if (mark != std::string_view::npos)
      entries[std::string(line.substr(0, mark))] = trim(line.substr(mark + 1));
  }
  refuse_fourth_axis("channels", bands > 1 ? 1 : count_in(entries, "channels", 1));
  refuse_fourth_axis("times", count_in(entries, "frames", 1));
  stack_layout layout{{}, true, false, {}};
  if (entries.count("images") + entries.count("slices") > 0)
    layout.layers = count_in(entries, "slices", count_in(entries, "images", 1));
  if (count_in(entries, "images", layout.layers.value_or(1)) != layout.layers.value_or(1) &&
      bands == 1)
    throw input_error("its description has other numbers of images and of slices");
  const std::string unit = text_in(entries, "unit", "");
  layout.voxel_size = {
      length_in(entries, "spacing").value_or(1) * unit_ratio(text_in(entries, "zunit", unit), unit),
      pixel_size(file, TIFFTAG_YRESOLUTION) * unit_ratio(text_in(entries, "yunit", unit), unit),
      pixel_size(file, TIFFTAG_XRESOLUTION)};
  if (layout.voxel_size == std::vector{1.0, 1.0, 1.0}) layout.voxel_size.clear();
  if (entries.count("cf") > 0) layout.calibration = linear_calibration(entries);
  for (const auto& [key, value] : entries) {
    const bool is_known =
        (key.size() == 2 && key[0] == 'c') ||
        is_one_of(key,
                  {"ImageJ", "images",  "channels",  "slices", "frames",  "hyperstack", "mode",
                   "loop",   "fps",     "finterval", "unit",   "yunit",   "zunit",      "tunit",
                   "vunit",  "spacing", "min",       "max",    "xorigin", "yorigin",    "zorigin"});
    if (is_known) continue;
    remarks.push_back(
        {note_code::dropped, "left out entries of its description, such as " + quote(key)});
    break;
  }
  return layout;
}

stack_layout ome_layout(const std::string& text, std::size_t bands) {
  stack_entries pixels;
  std::size_t images = 0;
  for (const xml_element& e : xml_elements(text, "its description")) {
    if (e.name == "Pixels" && images++ == 0) pixels = e.attributes;
    if (e.name == "BinaryOnly")
      throw input_error("its axes are described in another OME file; save it as one");
    const bool is_shuffled =
        e.name == "TiffData" && count_in(pixels, "SizeC", 1) <= bands &&
        count_in(pixels, "SizeT", 1) == 1 && images == 1 &&
        parse_digits(e["FirstZ"]).value_or(0) != parse_digits(e["IFD"]).value_or(0);
    if (is_shuffled)
      throw input_error("its layers are in several files, or out of order; save it as one stack");
  }
  refuse_fourth_axis("images", images);
  refuse_fourth_axis("channels", count_in(pixels, "SizeC", 1) / bands);
  refuse_fourth_axis("times", count_in(pixels, "SizeT", 1));
  stack_layout layout{count_in(pixels, "SizeZ", 1), false, false, {}};
  const std::string micron = "\xc2\xb5m";
  const std::string unit = text_in(pixels, "PhysicalSizeXUnit", micron);
  const std::optional<double> width = length_in(pixels, "PhysicalSizeX");
  bool has_size = false;
  for (const std::string key : {"PhysicalSizeZ", "PhysicalSizeY", "PhysicalSizeX"}) {
    const std::optional<double> own = length_in(pixels, key);
    has_size = has_size || own.has_value();
    layout.voxel_size.push_back(own ? *own * unit_ratio(text_in(pixels, key + "Unit", micron), unit)
                                    : width.value_or(1));
  }
  if (!has_size) layout.voxel_size.clear();
  return layout;
}

// JSON with the array's shape, and perhaps a letter for each axis.
stack_layout tifffile_layout(const std::string& text, const tiff_page& first, notes& remarks) {
  using json = nlohmann::json;
  const json all = json::parse(
      text, [](int depth, json::parse_event_t, json&) { return depth < 3; }, false);
  if (!all.is_object() || !all.contains("shape") || !all["shape"].is_array()) return {};
  const std::string axes =
      all.contains("axes") && all["axes"].is_string() ? all["axes"].get<std::string>() : "";
  double cells = 1;
  int long_sides = 0;
  for (std::size_t k = 0; k < all["shape"].size(); ++k) {
    const std::size_t side =
        all["shape"][k].is_number_unsigned() ? all["shape"][k].get<std::size_t>() : 0;
    cells *= static_cast<double>(side);
    long_sides += side > 1 ? 1 : 0;
    if (k < axes.size() && (axes[k] == 'T' || (axes[k] == 'C' && side != first.bands)))
      refuse_fourth_axis(axes[k] == 'T' ? "times" : "channels", side);
  }
  for (const std::size_t side : {first.shape[0], first.shape[1], first.bands}) {
    cells /= static_cast<double>(side);
    long_sides -= side > 1 ? 1 : 0;
  }
  if (cells < 1 || !is_whole_number(cells)) {
    remarks.push_back(
        {note_code::dropped, "left out the shape in its description, which its pages do not have"});
    return {};
  }
  if (long_sides > 1)
    throw input_error("the stack has more than 3 axes, such as channels or times");
  for (const auto& entry : all.items()) {
    if (is_one_of(entry.key(), {"shape", "axes", "truncated", "name"})) continue;
    remarks.push_back(
        {note_code::dropped, "left out entries of its description, such as " + quote(entry.key())});
    break;
  }
  return {static_cast<std::size_t>(cells), all.contains("truncated"), true, {}};
}

}  // namespace

stack_layout layout_of_stack(const tiff_file& file, const tiff_page& first, notes& remarks) {
  const std::string text = file.text(TIFFTAG_IMAGEDESCRIPTION);
  if (starts_with(text, "ImageJ=") || starts_with(text, "SCIFIO="))
    return imagej_layout(text, file, first.bands, remarks);
  stack_layout layout;
  if (starts_with(text, "<") && text.find("OME>") != std::string::npos) {
    layout = ome_layout(text, first.bands);
  } else if (starts_with(text, "{") && text.find("\"shape\"") != std::string::npos) {
    layout = tifffile_layout(text, first, remarks);
  } else if (!text.empty()) {
    remarks.push_back({note_code::confirmed, "its description was not used: " + quote(text)});
  }
  layout.has_oblong_pixels = layout.voxel_size.empty() && pixel_size(file, TIFFTAG_XRESOLUTION) !=
                                                              pixel_size(file, TIFFTAG_YRESOLUTION);
  return layout;
}

}  // namespace hypercircle::detail
