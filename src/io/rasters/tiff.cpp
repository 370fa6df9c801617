// A TIFF file as a raster. Its pages are layers, but for overviews and a mask.

#include <cmath>

#include "io/rasters/sidecars.hpp"
#include "io/rasters/tiff_stack.hpp"
#include "io/rasters/tiff_tags.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::detail {
namespace {

// Returns the number of layers.
std::size_t read_pages(const tiff_file& file, const stack_layout& layout,
                       raster_declarations& declared, raster_bands& found) {
  const double fill = declared.bands[0].no_data ? std::nan("") : 0;
  double allowance = 3e7;  // of cells that a sparse file leaves out
  std::size_t layers = 0;
  bool has_own_mask = false;
  do {
    const auto role = file.field<std::uint32_t>(TIFFTAG_SUBFILETYPE);
    if ((role & FILETYPE_REDUCEDIMAGE) != 0) continue;
    tiff_page page(file);
    const bool is_mask = (role & FILETYPE_MASK) != 0;
    if (page.shape != found.shape || (!is_mask && layers > 0 && page.bands != found.bands.size()))
      throw input_error("page " + std::to_string(layers + 1) + " of the stack is " +
                        describe_shape(page.shape) + " with " + counted(page.bands, "band") +
                        ", unlike the first");
    if (is_mask) {
      if (std::exchange(has_own_mask, true)) throw input_error("the TIFF file has several masks");
      page.append_to(declared.masks = {}, 0, allowance);
      continue;
    }
    if (layers == 0 && layout.may_follow_first_page && layout.layers > page.layers &&
        TIFFLastDirectory(file.handle()) != 0)
      page.continue_for(layout.layers.value_or(1));
    checked_cell_count({layers += page.layers, page.shape[0], page.shape[1]});
    page.append_to(found.bands, fill, allowance);
  } while (TIFFReadDirectory(file.handle()) != 0);
  file.check(layers > 0);
  return layers;
}

}  // namespace

raster_bands read_tiff(line_reader& lines, raster_declarations declared) {
  std::string bytes;
  while (lines.append_bytes(bytes)) {
  }
  const tiff_file file(std::move(bytes), "r");
  const tiff_page first(file);
  raster_bands found{{first.shape}, {}};
  read_georeference(file, found);
  if (declared.transform) found.transform = declared.transform;
  if (!found.transform) found.transform = read_world_file(lines.name());
  if (!declared.well_known_text.empty()) found.system = system_of_text(declared.well_known_text);
  declare_by_tags(file, first.bands, declared);
  const stack_layout layout = layout_of_stack(file, first, found.remarks);

  for (std::size_t b = 0; b < first.bands; ++b) declared.add(b, layout.calibration);
  if (layout.has_oblong_pixels) found.doubt = "its resolution differs between x and y";
  if (const auto placing = find_sidecar(lines.name(), sidecar_kind::placing))
    found.doubt = *placing + " may place it, and is not read";
  if (found.transform) found.doubt.clear();
  const std::size_t layers = read_pages(file, layout, declared, found);
  const std::size_t promised = layout.layers.value_or(layers);
  if (promised > layers || (promised < layers && !layout.may_have_more))
    throw input_error("the stack has " + counted(layers, "page") + ", but promises " +
                      std::to_string(promised));
  if (promised < layers)
    found.remarks.push_back(
        {note_code::assumed, "it holds several arrays, which were taken as layers"});
  if (layers > 1) found.shape.insert(found.shape.begin(), layers);
  if (!layout.voxel_size.empty() && (layers > 1 || !found.transform))
    found.cell_size.assign(layout.voxel_size.begin() + (layers > 1 ? 0 : 1),
                           layout.voxel_size.end());
  declared.apply_to(found);
  return found;
}

}  // namespace hypercircle::detail
