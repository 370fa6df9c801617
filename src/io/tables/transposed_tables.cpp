// Tables whose headings are vertices, and whose rows are vectors: hours, as PyPSA and pandas save
// them. The columns before the first vertex say which hour a row is.

#include <set>

#include "io/tables/column_names.hpp"
#include "io/tables/vertex_tables.hpp"

namespace hypercircle::detail {
namespace {

constexpr std::size_t most_leading_columns = 3;
constexpr std::size_t most_rows_above = 10;

bool heads_times(const std::string& heading) {
  return is_one_of(plain_heading(heading), {"snapshot", "snapshots", "time", "timestamp",
                                            "timestep", "datetime", "date", "hour", "period"});
}

// Numbers under any other heading would be those of a vertex whose name is misspelt.
bool may_count_rows(const std::string& heading) {
  return heads_times(heading) ||
         is_one_of(plain_heading(heading), {"", "unnamed0", "index", "id", "t", "step", "day",
                                            "month", "year", "scenario"});
}

void check_leading_fields(const table& rows, const table_row& headings) {
  for (std::size_t c = 0; c < headings.size(); ++c) {
    if (is_one_of(plain_heading(rows.field(c)), {"total", "totals", "sum", "grandtotal"}))
      rows.fail("the row " + quote(rows.field(c)) + " sums the others; remove it");
    if (is_number(rows.field(c)) && !may_count_rows(headings[c]))
      rows.fail("the column " + quote(headings[c]) +
                " has numbers, but the graph has no such vertex; head it 'time' if it is one");
  }
}

struct vertex_headings {
  table_row leading;
  indices vertices;
};

std::optional<vertex_headings> as_vertex_headings(const std::vector<std::string_view>& fields,
                                                  const vertex_names& names) {
  vertex_headings found;
  std::set<std::size_t> seen;
  for (const std::string_view field : fields) {
    const std::optional<std::size_t> v = names.find(field);
    if (v && seen.insert(*v).second) {
      found.vertices.push_back(static_cast<index>(*v));
    } else if (found.vertices.empty() && found.leading.size() < most_leading_columns &&
               !is_number(field)) {
      found.leading.emplace_back(field);
    } else {
      return {};
    }
  }
  // One vertex is a heading only beside a time. Numbers with nothing before them are a row of data.
  const bool has_time = std::any_of(found.leading.begin(), found.leading.end(), heads_times);
  if (found.vertices.size() < (has_time ? 1 : 2) || named_vertices(found.leading, false) ||
      (found.leading.empty() && is_number(fields.back())))
    return {};
  return found;
}

// Headings such as 1, 2 and 3 may also count the hours, above a row for each vertex.
bool may_have_rows_of_vertices(std::string_view text, field_splitter& row,
                               const vertex_files& files) {
  std::size_t rows = 0;
  std::size_t named = 0;
  while (!text.empty()) {
    if (!row.split(take_line(text)) || row.fields.empty()) continue;
    ++rows;
    named += files.names.find(row.fields[0]) ? 1U : 0U;
  }
  return 2 * named > rows || rows == files.rows_in_order();
}

std::optional<vertex_headings> find_vertex_headings(line_reader& lines, const vertex_files& files) {
  std::string_view text = lines.preview();
  field_splitter row(find_separator(text, false));
  for (std::size_t line = 1; line <= most_rows_above && !text.empty(); ++line) {
    if (!row.split(take_line(text)) || row.fields.empty()) continue;
    if (!row.fields[0].empty() && is_comment_mark(row.fields[0][0])) continue;
    std::optional<vertex_headings> found = as_vertex_headings(row.fields, files.names);
    const bool is_title = !found && std::none_of(row.fields.begin(), row.fields.end(), is_number) &&
                          !named_vertices({row.fields.begin(), row.fields.end()}, true);
    if (is_title) continue;
    if (!found) return {};
    const bool is_sure = std::any_of(found->leading.begin(), found->leading.end(), heads_times) ||
                         !is_number(row.fields.back());
    if (is_sure || !may_have_rows_of_vertices(text, row, files)) return found;
    if (found->vertices.size() < files.names.size()) return {};
    lines.fail_at(line,
                  "either the rows or the columns could be the vertices; head the first column "
                  "'vertex' or 'time'");
  }
  return {};
}

}  // namespace

std::optional<vertex_table> vertex_files::read_transposed(line_reader& lines) const {
  const auto found = find_vertex_headings(lines, *this);
  if (!found) return {};
  const vertex_headings& headings = *found;
  const std::size_t width = headings.leading.size() + headings.vertices.size();
  const auto is_header = [&](const table_row& row, bool /*loosely*/) {
    return as_vertex_headings({row.begin(), row.end()}, names).has_value();
  };
  table rows(lines, {is_header, [](std::string_view /*field*/) { return false; }}, {decimal, true},
             remarks);
  std::vector<values> by_row;
  while (rows.next()) {
    if (rows.size() != width)
      rows.fail("the row has " + counted(rows.size(), "field") + ", but there are " +
                counted(width, "heading"));
    check_leading_fields(rows, headings.leading);
    values& own = by_row.emplace_back();
    for (std::size_t c = headings.leading.size(); c < width; ++c) own.push_back(rows.number(c));
  }
  rows.finish();
  if (by_row.empty()) lines.fail_at(0, "the file holds no values");
  vertex_table result = empty_table(lines, by_row.size());
  for (std::size_t c = 0; c < headings.vertices.size(); ++c) {
    const index v = headings.vertices[c];
    result.is_listed[v] = true;
    for (std::size_t k = 0; k < by_row.size(); ++k)
      sink != nullptr ? sink->put(v, true, k, by_row[k][c])
                      : void(result.columns[k][v] = by_row[k][c]);
  }
  remarks.push_back({note_code::confirmed, lines.name() +
                                               ": took each column as a vertex, and each of " +
                                               counted(by_row.size(), "row") + " as a vector"});
  return result;
}

}  // namespace hypercircle::detail
