// What the description of a TIFF file says of its pages. ImageJ, OME and tifffile each have a form.

#ifndef HYPERCIRCLE_SRC_IO_RASTERS_TIFF_STACK_HPP
#define HYPERCIRCLE_SRC_IO_RASTERS_TIFF_STACK_HPP

#include "io/rasters/declarations.hpp"
#include "io/rasters/tiff_page.hpp"

namespace hypercircle::detail {

struct stack_layout {
  std::optional<std::size_t> layers;
  bool may_follow_first_page = false;  ///< the other layers may have no pages of their own
  bool may_have_more = false;          ///< further pages are further arrays
  std::vector<double> voxel_size;      ///< for layers, rows and columns, if it is given
  band_meaning calibration = {};
  bool has_oblong_pixels = false;  ///< by the tags for the resolution alone
};

/// For the first page. Throws input_error for channels, times and several images.
stack_layout layout_of_stack(const tiff_file& file, const tiff_page& first, notes& remarks);

}  // namespace hypercircle::detail

#endif
