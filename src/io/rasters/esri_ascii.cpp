// ESRI ASCII grids: lines of a key and its number, then the cells, row by row from the north. The
// coordinate system is in a .prj file beside it.

#include <map>

#include "arithmetic/rounding.hpp"
#include "io/rasters/declarations.hpp"
#include "io/rasters/sidecars.hpp"
#include "io/text/table_writer.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::detail {
namespace {

constexpr double usual_no_data = -9999;

bool is_esri_key(const std::string& word) {
  return is_one_of(word, {"ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter",
                          "cellsize", "dx", "dy", "nodata_value"});
}

class esri_header {
 public:
  explicit esri_header(line_reader& lines) : lines_(lines) {}

  // Returns false at the first line of cells.
  bool take(std::string_view line) {
    const std::string key = lower_case(take_word(line));
    if (key.empty()) return true;
    if (!is_esri_key(key)) return false;
    std::optional<double> value = parse_cell(trim(line));
    if (key == "nodata_value" && !value && !trim(line).empty()) {
      no_data_word_ = trim(line);
      value = std::nan("");
    }
    if (!value || (!std::isfinite(*value) && key != "nodata_value"))
      lines_.fail(key + " needs a number, not " + quote(trim(line)));
    if (!values_.emplace(key, *value).second) lines_.fail(key + " is given twice");
    return true;
  }

  raster_frame frame() const {
    raster_frame found{{side("nrows"), side("ncols")}};
    try {
      checked_cell_count(found.shape);
    } catch (const input_error& e) {
      lines_.fail_at(0, e.what(), e.code());
    }
    const double dx = needed(has("dx") ? "dx" : "cellsize");
    const double dy = needed(has("dx") ? "dy" : "cellsize");
    if (!(dx > 0 && dy > 0)) lines_.fail_at(0, "the cell size must be above 0");
    const double left = has("xllcenter") ? needed("xllcenter") - dx / 2 : needed("xllcorner");
    const double bottom = has("yllcenter") ? needed("yllcenter") - dy / 2 : needed("yllcorner");
    found.transform = {left, dx, 0, bottom + needed("nrows") * dy, 0, -dy};
    return found;
  }

  double no_data() const { return has("nodata_value") ? needed("nodata_value") : usual_no_data; }
  bool states_no_data() const { return has("nodata_value"); }

  std::optional<double> cell(std::string_view word) const {
    if (const std::optional<double> value = parse_cell(word)) return value;
    if (word == no_data_word_ || word == "null") return std::nan("");
    return {};
  }

 private:
  bool has(const std::string& key) const { return values_.count(key) > 0; }
  double needed(const std::string& key) const {
    if (!has(key)) lines_.fail_at(0, "the header of the ESRI ASCII grid has no " + key);
    return values_.at(key);
  }
  std::size_t side(const std::string& key) const {
    const double value = needed(key);
    if (!(value >= 1 && value <= most_vertices && value == std::floor(value)))
      lines_.fail_at(0, key + " is " + number_text(value) +
                            ", but must be a whole number from 1 to the limit of 2 billion");
    return static_cast<std::size_t>(value);
  }

  line_reader& lines_;
  std::map<std::string, double> values_;
  std::string no_data_word_;
};

// Readers add the height to the lower edge. This is the one that gives them the same upper edge.
double lower_edge(double top, double height) {
  const double edge = top - height;
  for (const double tried :
       {parse_number(to_text(edge, 15)).value_or(edge), edge, just_above(edge), just_below(edge)}) {
    if (tried + height == top) return tried;
  }
  return edge;
}

}  // namespace

bool starts_as_esri_ascii(std::string_view text) {
  int keys = 0;
  while (!text.empty() && keys < 3) {
    std::string_view line = take_line(text);
    const std::string key = lower_case(take_word(line));
    if (!key.empty() && !is_esri_key(key)) return false;
    keys += key.empty() ? 0 : 1;
  }
  return keys > 0;
}

raster_bands read_esri_ascii(line_reader& lines, raster_declarations declared) {
  esri_header header(lines);
  std::string_view line;
  bool has_line = lines.next(line);
  while (has_line && header.take(line)) has_line = lines.next(line);
  raster_bands file{header.frame(), {{}}};
  const std::size_t promised = file.shape[0] * file.shape[1];
  const std::string shape = describe_shape(file.shape);

  // Lines may break anywhere. But if the first is one whole row, all must be.
  std::vector<double>& cells = file.bands[0];
  std::size_t first_width = 0;
  for (; has_line; has_line = lines.next(line)) {
    const std::size_t before = cells.size();
    for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
      const auto value = header.cell(word);
      if (!value) lines.fail(quote(word) + " is not a number");
      if (cells.size() == promised)
        lines.fail("there are more cells than the " + shape + " that the header promises");
      cells.push_back(*value);
    }
    const std::size_t width = cells.size() - before;
    if (before == 0) first_width = width;
    if (first_width == file.shape[1] && width != 0 && width != first_width)
      lines.fail("the row has " + counted(width, "cell") + ", but ncols is " +
                 std::to_string(first_width));
  }
  if (cells.size() < promised)
    lines.fail("the file ends after " + counted(cells.size(), "cell") +
               ", but its header promises " + shape);
  if (first_width == file.shape[0] && first_width != file.shape[1] && file.shape[1] > 1)
    lines.fail_at(0,
                  "its first line has as many cells as nrows says; are nrows and ncols swapped?");
  // GDAL believes the header before the sidecar.
  std::optional<double>& mark = declared.bands[0].no_data;
  const bool is_other_mark =
      header.states_no_data() && mark && *mark != header.no_data() && !std::isnan(*mark);
  if (is_other_mark || (declared.transform && declared.transform != file.transform))
    file.remarks.push_back(
        {note_code::assumed, "took its header, where its .aux.xml says otherwise"});
  if (header.states_no_data() || !mark) mark = header.no_data();
  const std::string system =
      read_sidecar(lines.name(), sidecar_kind::projection).value_or(declared.well_known_text);
  if (!system.empty()) file.system = system_of_text(system);
  declared.apply_to(file);
  return file;
}

void write_esri_ascii(const std::string& path, const raster_bands& file) {
  const std::vector<double>& cells = file.bands[0];
  const auto rows = static_cast<double>(file.shape[0]);
  const auto t = file.transform.value_or(std::array<double, 6>{0, 1, 0, rows, 0, -1});
  double mark = usual_no_data;
  while (std::find(cells.begin(), cells.end(), mark) != cells.end()) mark = 10 * mark - 9;

  output_file out(path);
  out << "ncols " << file.shape[1] << "\nnrows " << file.shape[0] << "\nxllcorner "
      << number_text(t[0]) << "\nyllcorner " << number_text(lower_edge(t[3], rows * -t[5]));
  if (t[1] == -t[5]) {
    out << "\ncellsize " << t[1];
  } else {
    out << "\ndx " << t[1] << "\ndy " << -t[5];
  }
  out << "\nNODATA_value " << number_text(mark) << "\n";
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    out << number_text(std::isnan(cells[cell]) ? mark : cells[cell])
        << ((cell + 1) % file.shape[1] == 0 ? "\n" : " ");
  }
  out.commit();
  if (!file.system || file.system->well_known_text.empty() || has_projection_of(path, file)) return;
  output_file system(sidecar_names(path, sidecar_kind::projection).at(0));
  system << file.system->well_known_text;
  system.commit();
}

}  // namespace hypercircle::detail
