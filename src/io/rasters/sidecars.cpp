#include "io/rasters/sidecars.hpp"

#include <filesystem>

#include "io/rasters/raster_formats.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::detail {
namespace {

std::vector<std::string> sidecars_of_kinds(const std::string& path,
                                           const std::vector<sidecar_kind>& kinds) {
  std::vector<std::string> all;
  if (!names_raster(path) || extension_of(path) == ".npy") return all;
  for (const sidecar_kind kind : kinds) {
    for (std::string& name : sidecar_names(path, kind)) all.push_back(std::move(name));
  }
  return all;
}

// A file beside the output that the sidecar could belong to as well. Its name starts as the
// sidecar's does: dem for dem.prj, and dem.tif for dem.tif.aux.xml.
std::optional<std::string> other_owner(const std::string& output, const std::string& start) {
  namespace fs = std::filesystem;
  const fs::path own(output);
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(own.parent_path() / ".", ignored)) {
    const std::string name = entry.path().filename().string();
    const bool is_sidecar = is_one_of(extension_of(name), {".prj", ".tfw", ".tifw", ".tiffw",
                                                           ".wld", ".xml", ".msk", ".ovr", ".aux"});
    const bool has_no_place =
        is_one_of(extension_of(name), {".svg", ".npy", ".mtx", ".json", ".model"});
    if (name != own.filename() && !is_sidecar && !has_no_place &&
        starts_with(name + ".", start + "."))
      return name;
  }
  return {};
}

}  // namespace

std::vector<std::string> sidecar_names(const std::string& path, sidecar_kind kind) {
  std::filesystem::path plain(path);
  if (lower_case(plain.extension().string()) != extension_of(path)) plain.replace_extension();
  const auto replacing = [&](std::initializer_list<const char*> extensions) {
    std::vector<std::string> names;
    for (const char* extension : extensions) {
      if (names_raster(path))
        names.push_back(std::filesystem::path(plain).replace_extension(extension).string());
    }
    return names;
  };
  if (kind == sidecar_kind::projection) return replacing({".prj", ".PRJ"});
  if (kind == sidecar_kind::world) return replacing({".tfw", ".TFW", ".tifw", ".tiffw", ".wld"});
  if (kind == sidecar_kind::erdas) return replacing({".aux", ".tif.aux"});
  if (kind == sidecar_kind::placing) return replacing({".tab"});
  const char* const suffix = kind == sidecar_kind::auxiliary ? ".aux.xml"
                             : kind == sidecar_kind::mask    ? ".msk"
                                                             : ".ovr";
  if (plain == path) return {path + suffix};
  return {path + suffix, plain.string() + suffix};
}

std::optional<std::string> find_sidecar(const std::string& path, sidecar_kind kind) {
  std::error_code ignored;
  for (const std::string& name : sidecar_names(path, kind)) {
    if (std::filesystem::is_regular_file(name, ignored)) return name;
  }
  return {};
}

std::optional<std::string> read_sidecar(const std::string& path, sidecar_kind kind) {
  const std::optional<std::string> beside = find_sidecar(path, kind);
  if (!beside) return {};
  const auto in = open_input(*beside);
  line_reader lines(*in, *beside);
  const std::string_view text = lines.preview();
  if (text.size() > longest_sidecar) lines.fail_at(0, "this is past the limit of 60,000 bytes");
  return std::string(text.substr(0, text.find_last_not_of(" \n") + 1));
}

std::vector<std::string> sidecars_of_input(const std::string& path) {
  return sidecars_of_kinds(path,
                           {sidecar_kind::auxiliary, sidecar_kind::mask, sidecar_kind::overviews,
                            sidecar_kind::projection, sidecar_kind::world});
}

std::vector<std::string> sidecars_of_output(const std::string& path) {
  return sidecars_of_kinds(
      path, {sidecar_kind::auxiliary, sidecar_kind::mask, sidecar_kind::overviews,
             extension_of(path) == ".asc" ? sidecar_kind::projection : sidecar_kind::world});
}

bool has_projection_of(const std::string& path, const raster_frame& frame) {
  return frame.system &&
         read_sidecar(path, sidecar_kind::projection) == frame.system->well_known_text;
}

std::vector<std::string> outdated_sidecars(const std::string& path, const raster_frame& frame) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  std::vector<std::string> outdated;
  for (const std::string& old : sidecars_of_output(path)) {
    const bool is_projection = lower_case(fs::path(old).extension().string()) == ".prj";
    if (!fs::is_regular_file(old, ignored) || (is_projection && has_projection_of(path, frame)))
      continue;
    const fs::path stem = fs::path(old).stem();
    const bool names_output = is_one_of(extension_of(old), {".xml", ".msk", ".ovr"});
    const std::optional<std::string> owner =
        other_owner(path, (extension_of(old) == ".xml" ? stem.stem() : stem).string());
    if (!owner && (names_output || fs::exists(path, ignored))) {
      outdated.push_back(old);
      continue;
    }
    // A TIFF's own transform comes before a world file.
    if (!is_projection && !names_output && frame.transform) continue;
    std::string cause = path + ": this output would replace or be described by " + old;
    cause +=
        ", which belongs to " + owner.value_or("another file") + "; give the output another name";
    throw input_error(cause);
  }
  return outdated;
}

}  // namespace hypercircle::detail
