// Where a TIFF file lies on the earth. Its directory of keys is a header and then entries, each of
// four numbers: the key, the tag that holds its value or 0, a count, and the value or its offset.

#include <cmath>

#include "io/rasters/sidecars.hpp"
#include "io/rasters/tiff_file.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::detail {
namespace {

constexpr std::uint32_t pixel_scale_tag = 33550;
constexpr std::uint32_t tie_point_tag = 33922;
constexpr std::uint32_t matrix_tag = 34264;
constexpr std::uint32_t keys_tag = 34735;
constexpr std::uint32_t key_numbers_tag = 34736;
constexpr std::uint16_t key_text_tag = 34737;

constexpr std::uint16_t model_type_key = 1024;
constexpr std::uint16_t raster_type_key = 1025;
constexpr std::uint16_t geographic_key = 2048;
constexpr std::uint16_t projected_key = 3072;
constexpr std::uint16_t projected_citation_key = 3073;
constexpr std::uint16_t pixel_is_area = 1;
constexpr std::uint16_t pixel_is_point = 2;
constexpr std::uint16_t user_defined = 32767;

std::uint16_t* value_of_key(std::vector<std::uint16_t>& keys, std::uint16_t key) {
  for (std::size_t k = 4; k + 4 <= keys.size(); k += 4) {
    if (keys[k] == key && keys[k + 1] == 0) return &keys[k + 3];
  }
  return nullptr;
}

void move_from_centre_to_corner(std::array<double, 6>& t) {
  t[0] -= t[1] / 2 + t[2] / 2;
  t[3] -= t[4] / 2 + t[5] / 2;
}

// GDAL takes the text of a .prj file from a citation that starts so.
reference_system as_keys(const std::string& well_known_text) {
  const std::string text = "ESRI PE String = " + well_known_text + "|";
  std::vector<std::uint16_t> keys{1, 1, 0, 3};
  keys.insert(keys.end(), {model_type_key, 0, 1, user_defined});
  keys.insert(keys.end(), {raster_type_key, 0, 1, pixel_is_area});
  keys.insert(keys.end(),
              {projected_citation_key, key_text_tag, static_cast<std::uint16_t>(text.size()), 0});
  return {keys, {}, text, well_known_text};
}

}  // namespace

void read_georeference(const tiff_file& file, raster_bands& frame) {
  const auto scale = file.items<double>(pixel_scale_tag, TIFF_DOUBLE);
  const auto tie = file.items<double>(tie_point_tag, TIFF_DOUBLE);
  const auto m = file.items<double>(matrix_tag, TIFF_DOUBLE);
  if (scale.size() >= 2 && tie.size() >= 6) {
    const double down = -std::abs(scale[1]);  // North is up whatever the sign, as in GDAL.
    frame.transform = {tie[3] - tie[0] * scale[0], scale[0], 0, tie[4] - tie[1] * down, 0, down};
  } else if (m.size() == 16) {
    frame.transform = {m[3], m[0], m[1], m[7], m[4], m[5]};
  } else if (!tie.empty()) {
    frame.doubt = "it is placed by control points; warp it to a map, with gdalwarp";
  }
  if (frame.transform && !std::all_of(frame.transform->begin(), frame.transform->end(),
                                      [](double x) { return std::isfinite(x); }))
    throw input_error("the GeoTIFF's transform is not finite");

  reference_system system{file.items<std::uint16_t>(keys_tag, TIFF_SHORT),
                          file.items<double>(key_numbers_tag, TIFF_DOUBLE),
                          file.text(key_text_tag),
                          {}};
  if (system.keys.empty()) return;
  std::uint16_t* const raster_type = value_of_key(system.keys, raster_type_key);
  if (raster_type != nullptr && *raster_type == pixel_is_point && frame.transform) {
    move_from_centre_to_corner(*frame.transform);
    *raster_type = pixel_is_area;
  }
  const std::uint16_t* code = value_of_key(system.keys, projected_key);
  if (code == nullptr) code = value_of_key(system.keys, geographic_key);
  if (code != nullptr && *code < user_defined) system.epsg_code = *code;
  frame.system = std::make_shared<const reference_system>(std::move(system));
}

void write_georeference(const tiff_file& file, const raster_frame& frame) {
  const auto set = [&](std::uint32_t tag, const std::vector<double>& numbers) {
    if (!numbers.empty()) file.set_items(tag, TIFF_DOUBLE, numbers.data(), numbers.size());
  };
  if (frame.transform) {
    const std::array<double, 6>& t = *frame.transform;
    if (t[2] == 0 && t[4] == 0 && t[5] < 0) {
      set(pixel_scale_tag, {t[1], -t[5], 0});
      set(tie_point_tag, {0, 0, 0, t[0], t[3], 0});
    } else {
      set(matrix_tag, {t[1], t[2], 0, t[0], t[4], t[5], 0, t[3], 0, 0, 0, 0, 0, 0, 0, 1});
    }
  }
  if (!frame.system) return;
  const reference_system system =
      frame.system->keys.empty() ? as_keys(frame.system->well_known_text) : *frame.system;
  file.set_items(keys_tag, TIFF_SHORT, system.keys.data(), system.keys.size());
  set(key_numbers_tag, system.numbers);
  if (!system.text.empty()) file.set_text(key_text_tag, system.text);
}

std::optional<std::array<double, 6>> read_world_file(const std::string& path) {
  const std::optional<std::string> text = read_sidecar(path, sidecar_kind::world);
  if (!text) return {};
  std::string_view rest = *text;
  std::array<double, 6> t{};
  for (const std::size_t k : {1U, 4U, 2U, 5U, 0U, 3U}) {
    t[k] = parse_number(trim(take_line(rest))).value_or(HUGE_VAL);
    if (!std::isfinite(t[k]))
      throw input_error("its world file, " + find_sidecar(path, sidecar_kind::world).value_or("") +
                        ", needs six numbers");
  }
  move_from_centre_to_corner(t);
  return t;
}

}  // namespace hypercircle::detail
