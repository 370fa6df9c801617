#include "io/graphs/other_formats.hpp"

#include <array>
#include <cmath>

#include "io/text/known_formats.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::detail {
namespace {

constexpr const char* export_edges = "write GraphML or a CSV edge list";
constexpr const char* write_laplacian =
    "write its Laplacian or its adjacency matrix as Matrix Market, with scipy.io.mmwrite";
constexpr const char* write_case = "convert it to a case, with MATPOWER's psse2mpc and savecase";
constexpr const char* write_netlist = "export the nets as a SPICE netlist";
constexpr const char* give_what_it_names = "give the raster or the graph that it names";

constexpr const char* harwell_boeing = "a matrix in the Harwell-Boeing format";
constexpr const char* eclipse_deck = "a reservoir's grid or deck (GRDECL)";
constexpr const char* psse_case = "a case of PSS/E (RAW)";

// The start, in lower case, or the extension is enough.
constexpr std::array<refused_format, 25> marked_formats{{
    {"off\n", ".off", "a mesh (OFF)", write_laplacian},
    {"coff\n", "", "a mesh (OFF)", write_laplacian},
    {"mtllib ", ".obj", "a mesh (OBJ)", write_laplacian},
    {"ply\n", ".ply", "a mesh (PLY)", write_laplacian},
    {"", ".stl", "a mesh (STL)", write_laplacian},
    {"meshversionformatted", ".mesh", "a mesh of Medit", write_laplacian},
    {"$meshformat", ".msh", "a mesh of Gmsh", write_laplacian},
    {"", ".node", "a mesh of Triangle or TetGen", write_laplacian},
    {"", ".ele", "a mesh of Triangle or TetGen", write_laplacian},
    {"", ".hb", harwell_boeing, use_mmwrite},
    {"", ".rb", harwell_boeing, use_mmwrite},
    {"", ".rsa", harwell_boeing, use_mmwrite},
    {"", ".rua", harwell_boeing, use_mmwrite},
    {"", ".psa", harwell_boeing, use_mmwrite},
    {"*spef", ".spef", "a file of parasitics (SPEF)", write_netlist},
    {"", ".grdecl", eclipse_deck, save_as_stack},
    {"", ".raw", psse_case, write_case},
    {"", ".rawx", psse_case, write_case},
    {"", ".epc", "a case of PSLF (epc)",
     "export it from there as RAW, and convert that with MATPOWER's psse2mpc"},
    {"", ".gexf", "GEXF", export_edges},
    {"# vtk datafile", "", "a VTK file", save_as_stack},
    {"<vtkfile", "", "a VTK file", save_as_stack},
    {"<vrtdataset", "", "a virtual raster of GDAL (vrt)", use_gdal},
    {"<pamdataset", "", "GDAL's sidecar (aux.xml)", "give the raster that it belongs to"},
    {"# created by octave", "", "a text file of Octave", "save a case with -v7"},
}};

constexpr std::array<refused_format, 19> unmarked_formats{{
    {"", ".lgl", "LGL", export_edges},
    {"strict graph", ".dot", "Graphviz's DOT", export_edges},
    {"digraph ", ".gv", "Graphviz's DOT", export_edges},
    {"graph {", "", "Graphviz's DOT", export_edges},
    {">>graph6<<", ".g6", "graph6", export_edges},
    {">>sparse6<<", ".s6", "graph6", export_edges},
    {"*vertices", "", "Pajek", export_edges},
    {"*network", "", "Pajek", export_edges},
    {"leda.graph", "", "LEDA", export_edges},
    {"# leda", "", "LEDA", export_edges},
    {"[general]\ncreator=r package", ".grd", "a grid of R or Surfer (grd)", use_gdal},
    {"dsaa\n", "", "a grid of Surfer (grd)", use_gdal},
    {"north:", "", "a raster of GRASS", use_gdal},
    {"envi\n", ".hdr", "the header of a raw raster (hdr)", use_gdal},
    {"objecttype = image", ".mhd", "a MetaImage header (mhd)", save_as_stack},
    {"nrrd000", ".nrrd", "an NRRD file", save_as_stack},
    {"", ".vtk", "a VTK file", save_as_stack},
    {"", ".xyz", "an XYZ raster", use_gdal},
    {"", ".ini", "a file of settings (ini)", give_what_it_names},
}};

[[noreturn]] void refuse_format(const line_reader& lines, const std::string& name,
                                const std::string& hint) {
  lines.fail_at(0, "this is " + name + ", not in a format that can be read; " + hint,
                error_code::unreadable_format);
}

// Past an XML declaration.
std::string lowered_start(std::string_view text) {
  const auto skip_blanks = [&] {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\n"), text.size()));
  };
  skip_blanks();
  if (starts_with(text, "<?xml")) text.remove_prefix(text.find('>') + 1);
  skip_blanks();
  return lower_case(text.substr(0, 200));
}

template <std::size_t Count>
void refuse_any_of(line_reader& lines, const std::array<refused_format, Count>& formats) {
  const std::string start = lowered_start(lines.preview());
  const std::string extension = extension_of(lines.name());
  for (const refused_format& format : formats) {
    if ((!format.start.empty() && starts_with(start, format.start)) ||
        (!format.extension.empty() && format.extension == extension))
      refuse_format(lines, format.name, format.hint);
  }
}

// Under any name, these have a line that no table has.
void refuse_by_telling_lines(line_reader& lines) {
  constexpr std::size_t telling_lines = 200;
  std::string_view text = lines.preview();
  std::size_t points = 0;
  for (std::size_t number = 1; number <= telling_lines && !text.empty(); ++number) {
    const std::string line = lower_case(trim(take_line(text)).substr(0, 200));
    std::string_view rest = line;
    const std::string_view word = take_word(rest);
    std::size_t numbers = 0;
    while (parse_number(take_word(rest))) ++numbers;
    if (is_one_of(line, {"runspec", "dimens", "specgrid", "zcorn", "permx", "poro"}))
      refuse_format(lines, eclipse_deck, save_as_stack);
    if (starts_with(line, "0") && line.find("end of bus data") != std::string::npos)
      refuse_format(lines, psse_case, write_case);
    if (number == 3 && numbers >= 3 &&
        is_one_of(word, {"rsa", "rua", "psa", "pua", "rra", "isa", "iua"}))
      refuse_format(lines, harwell_boeing, use_mmwrite);
    points = word == "v" && numbers >= 3 ? points + 1 : 0;
    if (points == 3) refuse_format(lines, "a mesh (OBJ)", write_laplacian);
  }
}

// Rows of x, y and a value, along one line of cells and then the next. An edge list could do that
// only for a complete bipartite graph, whose labels would be whole and ascend.
bool lists_cells(std::string_view text) {
  std::vector<std::array<double, 3>> rows;
  for (bool is_first = true; !text.empty(); is_first = false) {
    std::string line(take_line(text));
    std::replace_if(
        line.begin(), line.end(), [](char c) { return c == ',' || c == ';'; }, ' ');
    std::string_view rest = line;
    std::array<double, 3> row{};
    for (double& x : row) x = parse_number(take_word(rest)).value_or(NAN);
    if (!take_word(rest).empty() || (std::isnan(row[0] + row[1]) && !is_first)) return false;
    if (!std::isnan(row[0] + row[1])) rows.push_back(row);
    if (!rows.empty() && rows.back()[1] != rows[0][1]) break;
  }
  if (rows.size() < 3 || rows.back()[0] != rows[0][0]) return false;
  const double step = rows[1][0] - rows[0][0];
  for (std::size_t k = 1; k + 1 < rows.size(); ++k) {
    if (!(std::abs(rows[k][0] - rows[k - 1][0] - step) <= 1e-3 * step)) return false;
  }
  const bool is_whole = is_whole_number(rows[0][0]) && is_whole_number(rows[0][1]);
  return step > 0 &&
         (!is_whole || (step > 1 && rows[0][1] - rows.back()[1] > 1 && rows.size() > 3));
}

}  // namespace

void refuse_marked_formats(line_reader& lines) {
  refuse_any_of(lines, marked_formats);
}

void refuse_other_formats(line_reader& lines) {
  refuse_any_of(lines, unmarked_formats);
  refuse_by_telling_lines(lines);
  if (lists_cells(lines.preview())) refuse_format(lines, "an XYZ raster", use_gdal);
  if (is_one_of(extension_of(lines.name()), {".csv", ".tsv", ".edges", ".edgelist", ".el"})) return;
  const std::string start = lowered_start(lines.preview());
  const bool has_section = start.size() > 1 && start[0] == '[' && start[1] >= 'a' &&
                           start[1] <= 'z' && start.find("]\n") < start.find('=');
  if (has_section) refuse_format(lines, "a file of settings (ini)", give_what_it_names);
  if (starts_with(start, "{") || starts_with(start, "["))
    refuse_format(lines, "JSON", export_edges);
}

}  // namespace hypercircle::detail
