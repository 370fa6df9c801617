#include "io/rasters/raster_tables.hpp"

#include <sstream>

#include "io/tables/column_names.hpp"
#include "io/tables/labels.hpp"
#include "io/text/table_writer.hpp"

namespace hypercircle::detail {
namespace {

raster_bands read_aligned(line_reader& lines, graph_format format, const vertex_files& files) {
  const cell_map* const cells = files.names.cells();
  if (cells == nullptr)
    lines.fail_at(0, format == graph_format::npy
                         ? "this is a NumPy array (npy), but the graph is no raster; write it as "
                           "text, with numpy.savetxt"
                         : "this is a raster, but the graph is not");
  raster_bands file = read_bands(lines, format, cells->frame().shape.size());
  try {
    check_lines_up(cells->frame(), file);
  } catch (const input_error& e) {
    lines.fail_at(0, e.what(), e.code());
  }
  if (cells->frame().transform && !file.transform)
    files.remarks.push_back(
        {note_code::assumed, lines.name() + ": it has no georeferencing, and was laid on the map"});
  return file;
}

// The columns of the id, x, y and z. Headings may put them in any order.
std::vector<std::size_t> point_columns(const table& rows, std::size_t axes) {
  const auto headed = [&](std::initializer_list<std::string_view> names) {
    for (std::size_t c = 0; c < rows.headings().size(); ++c) {
      if (is_one_of(plain_heading(rows.headings()[c]), names)) return c;
    }
    return no_column;
  };
  std::vector<std::size_t> columns{headed({"id", "terminal", "name", "point", "site", "node"}),
                                   headed({"x", "lon", "long", "longitude", "easting"}),
                                   headed({"y", "lat", "latitude", "northing"}), headed({"z"})};
  columns.resize(axes + 1);
  const std::size_t first = rows.index_columns();
  if (std::count(columns.begin() + 1, columns.end(), no_column) == 0) {
    for (std::size_t c = rows.width(); columns[0] == no_column && c-- > 0;) {
      if (std::count(columns.begin(), columns.end(), c) == 0) columns[0] = c;
    }
    if (columns[0] == no_column) rows.fail_whole("the points need a column of ids");
    return columns;
  }
  if (rows.width() <= first + 1 || named_vertices(rows.headings(), false)) return {};
  if (rows.width() != first + axes + 1)
    rows.fail_whole(std::string("each row must be ") +
                    (axes == 2 ? "an id, x and y" : "an id, x, y and z") +
                    ", or one cell's number; or name the columns");
  for (std::size_t k = 0; k <= axes; ++k) columns[k] = first + k;
  return columns;
}

}  // namespace

vertex_table read_raster_values(line_reader& lines, graph_format format, const vertex_files& files,
                                table_kind kind) {
  const raster_bands file = read_aligned(lines, format, files);
  const cell_map& cells = *files.names.cells();
  vertex_table result{std::vector<values>(file.bands.size(), values(cells.vertex_count(), 0.0)),
                      std::vector<bool>(cells.vertex_count(), false)};
  std::size_t off_map = 0;
  for (std::size_t b = 0; b < file.bands.size(); ++b) {
    for (std::size_t cell = 0; cell < cells.cell_count(); ++cell) {
      const double value = file.bands[b][cell];
      const auto vertex = cells.vertex_at(cell);
      const auto refuse = [&](const std::string& cause) {
        lines.fail_at(0, "the cell at " + describe_cell(file, cell) + cause);
      };
      if (!vertex) {
        off_map += !std::isnan(value) && (value != 0 || kind == table_kind::labelled) ? 1U : 0U;
        continue;
      }
      const bool is_required = kind == table_kind::complete || kind == table_kind::coordinates;
      if (std::isinf(value)) refuse(" holds " + to_text(value));
      if (std::isnan(value) && is_required) refuse(" has no data, but is on the map");
      if (kind == table_kind::labelled && std::isnan(value) != std::isnan(file.bands[0][cell]))
        refuse(" has data in some bands only");
      if (std::isnan(value)) continue;
      result.columns[b][*vertex] = value;
      result.is_listed[*vertex] = true;
    }
  }
  if (off_map > 0 && kind != table_kind::complete)
    files.remarks.push_back({note_code::dropped, lines.name() + ": left out " +
                                                     counted(off_map, "value") +
                                                     " in cells where the map does not conduct"});
  return result;
}

named_regions read_raster_regions(line_reader& lines, graph_format format,
                                  const vertex_files& files) {
  const raster numbers = only_band(read_aligned(lines, format, files), lines);
  std::map<double, indices> by_number;
  for (index cell = 0; cell < numbers.values.size(); ++cell) {
    const double number = numbers.values[cell];
    if (!(number > 0)) continue;
    if (!is_whole_number(number))
      lines.fail_at(0, "the cell at " + describe_cell(numbers, cell) + " holds " + to_text(number) +
                           ", but regions have whole numbers");
    by_number[number].push_back(cell);
  }
  named_regions found;
  for (auto& [number, cells] : by_number) {
    found.names.push_back(number_text(number));
    found.members.push_back(std::move(cells));
  }
  return found;
}

std::optional<named_regions> read_point_regions(line_reader& lines, const vertex_files& files) {
  const raster_frame& frame = files.names.cells()->frame();
  const std::size_t axes = frame.shape.size();
  const table_subject subject{
      [](const table_row& row, bool /*loosely*/) {
        return std::none_of(row.begin(), row.end(), is_number);
      },
      [](std::string_view field) { return parse_digits(field).has_value(); }};
  std::istringstream start{std::string(lines.preview())};
  line_reader first_lines(start, lines.name());
  notes ignored;
  const std::vector<std::size_t> columns =
      point_columns(table(first_lines, subject, {files.decimal}, ignored), axes);
  if (columns.empty()) return {};

  table rows(lines, subject, {files.decimal}, files.remarks);
  label_table ids;
  std::vector<indices> cells;
  std::size_t outside = 0;
  while (rows.next()) {
    const index id = ids.insert(rows.label(columns[0]));
    cells.resize(ids.size());
    const auto cell = cell_at(frame, rows.number(columns[1]), rows.number(columns[2]),
                              axes == 3 ? rows.number(columns[3]) : 0);
    if (cell) cells[id].push_back(static_cast<index>(*cell));
    outside += cell ? 0U : 1U;
  }
  rows.finish();
  if (std::all_of(cells.begin(), cells.end(), [](const indices& c) { return c.empty(); }))
    rows.fail_whole(
        "no point lies on the map; each row must be an id, x and y, in its coordinates");
  if (outside > 0)
    files.remarks.push_back(
        {note_code::dropped,
         lines.name() + ": " + counted(outside, "point lies", "points lie") + " outside the map"});
  named_regions found;
  for (const index id : ids.order()) {
    found.names.push_back(ids.text(id));
    found.members.push_back(std::move(cells[id]));
  }
  return found;
}

}  // namespace hypercircle::detail
