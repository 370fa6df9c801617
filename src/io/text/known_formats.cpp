#include "io/text/known_formats.hpp"

#include <array>
#include <hypercircle/graph/error.hpp>

#include "io/text/tokens.hpp"

namespace hypercircle::detail {
namespace {

constexpr const char* save_as_csv = "save the table as CSV";
constexpr const char* unpack = "unpack it first";

// Where both a start and an extension are given, both must match.
constexpr std::array<refused_format, 28> binary_formats{{
    {"PK\3\4", ".xlsx", "an Excel workbook (xlsx)", save_as_csv},
    {"PK\3\4", ".ods", "an OpenDocument spreadsheet (ods)", save_as_csv},
    {"PK\3\4", ".npz", "a NumPy or SciPy archive (npz)", use_mmwrite},
    {"PK\3\4", "", "a zip archive", unpack},
    {"7z\xbc\xaf", "", "a 7z archive", unpack},
    {"\4\"M\x18", "", "an LZ4 stream", unpack},
    {"\xd0\xcf\x11\xe0", "", "an Excel workbook (xls)", save_as_csv},
    {"MATLAB 5", "", "a MATLAB file (mat)", use_mmwrite},
    {"MATLAB 7", "", "a MATLAB file (mat)", use_mmwrite},
    {"", ".mat", "a MATLAB file (mat)", use_mmwrite},
    {"\x89HDF", "", "an HDF5 file", use_mmwrite},
    {"\x93NUMPY", "", "a NumPy array (npy)", "write it as text, with numpy.savetxt"},
    {"PAR1\x15", "", "a Parquet table", save_as_csv},
    {"\x80\4\x95", "", "a Python pickle", "write GraphML or CSV instead"},
    {"\x80\5\x95", "", "a Python pickle", "write GraphML or CSV instead"},
    {"\x89PNG", "", "a PNG picture", "convert it to TIFF"},
    {"\xff\xd8\xff", "", "a JPEG picture", "convert it to TIFF"},
    {"EHFA_HEADER_TAG", "", "an ERDAS Imagine raster (img)", use_gdal},
    {"", ".img", "an ERDAS, ENVI or Analyze raster (img)", use_gdal},
    {"", ".gri", "the cells of R's grid (grd)", use_gdal},
    {"", ".grd", "a grid of Surfer or GMT (grd)", use_gdal},
    {"", ".nc", "a netCDF file", use_gdal},
    {"SQLite format 3", "", "a GeoPackage or another SQLite database", use_gdal},
    {"", ".shp", "a shapefile", "make a raster of it, with gdal_rasterize"},
    {"", ".nii", "a NIfTI volume", save_as_stack},
    {"", ".dcm", "a DICOM image", save_as_stack},
    {"", ".mrc", "an MRC volume", save_as_stack},
    {"", ".raw", "a raw volume, which does not say its shape", save_as_stack},
}};

}  // namespace

void refuse_known_binary(std::string_view head, const std::string& path) {
  const auto refuse = [](const std::string& name, const std::string& hint) {
    throw input_error("this is " + name + ", not a text file that can be read; " + hint);
  };
  constexpr std::size_t tar_magic_at = 257;
  const bool is_binary = head.find('\0') != std::string_view::npos;
  if (is_binary && head.size() > tar_magic_at && starts_with(head.substr(tar_magic_at), "ustar"))
    refuse("a tar archive", unpack);
  for (const refused_format& format : binary_formats) {
    const bool has_magic = format.start.empty() ? is_binary : starts_with(head, format.start);
    if (has_magic && (format.extension.empty() || format.extension == extension_of(path)))
      refuse(format.name, format.hint);
  }
}

void check_extension(const std::string& path, std::initializer_list<std::string_view> writable,
                     const std::string& what) {
  const std::string extension = extension_of(path);
  const bool is_known = is_one_of(
      extension,
      {".mtx",     ".mm",      ".csv",    ".tsv",    ".graphml",  ".xml",     ".gml",  ".graph",
       ".metis",   ".gr",      ".dimacs", ".edges",  ".edgelist", ".adjlist", ".ncol", ".dot",
       ".gv",      ".gexf",    ".net",    ".lgl",    ".json",     ".yaml",    ".html", ".xlsx",
       ".xls",     ".ods",     ".mat",    ".npy",    ".npz",      ".h5",      ".hdf5", ".nc",
       ".parquet", ".feather", ".pkl",    ".pickle", ".rds",      ".vtk",     ".vtu",  ".zip",
       ".tar",     ".tgz",     ".7z",     ".lz4",    ".lzma",     ".svg",     ".svgz", ".png",
       ".jpg",     ".jpeg",    ".gif",    ".pdf",    ".eps",      ".tif",     ".tiff", ".grdecl",
       ".egrid",   ".raw",     ".rawx",   ".spef",   ".dspf",     ".off",     ".obj",  ".ply",
       ".stl",     ".mesh",    ".msh",    ".hb",     ".rb",       ".rsa",     ".rua",  ".m",
       ".sp",      ".spi",     ".spice",  ".cir",    ".ckt",      ".shp",     ".gpkg", ".geojson",
       ".flt",     ".bil",     ".img",    ".grd",    ".xyz",      ".vrt",     ".nii",  ".nrrd",
       ".mhd",     ".vti",     ".bmp",    ".docx",   ".sqlite"});
  if (!is_known || is_one_of(extension, writable)) return;
  std::string list;
  for (const std::string_view known : writable)
    list += (list.empty() ? "" : ", ") + std::string(known);
  throw input_error(path + ": " + what + " cannot be written as " + extension + "; use " + list);
}

}  // namespace hypercircle::detail
