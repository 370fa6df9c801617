// Tells a file's format, and hands it to that format's reader.

#include "arithmetic/floating_point.hpp"
#include "io/circuits/circuits.hpp"
#include "io/circuits/matpower_tables.hpp"
#include "io/graphs/matrix_market.hpp"
#include "io/graphs/other_formats.hpp"
#include "io/rasters/raster_formats.hpp"
#include "io/text/failure_notes.hpp"
#include "io/text/known_formats.hpp"

namespace hypercircle {
namespace detail {
namespace {

// GML starts with keys and values, of which one is "graph [".
bool starts_as_gml(std::string_view text) {
  std::string words;
  while (!text.empty() && words.size() < 4000) {
    const std::string_view line = trim(take_line(text));
    if (starts_with(line, "#")) continue;
    for (const char c : lower_case(line.substr(0, 4000)))
      words += is_blank(c) ? "" : std::string(1, c);
  }
  const auto starts = {"graph[", "creator\"", "version", "comment\""};
  return words.find("graph[") != std::string::npos &&
         std::any_of(starts.begin(), starts.end(),
                     [&](const char* s) { return starts_with(words, s); });
}

bool starts_as_dimacs(std::string_view text) {
  while (!text.empty()) {
    std::string_view line = take_line(text);
    const std::string kind = lower_case(take_word(line));
    if (kind.empty() || kind == "c") continue;
    return kind == "p" && !take_word(line).empty() && parse_digits(take_word(line)) &&
           parse_digits(take_word(line));
  }
  return false;
}

// NetworkX starts with the command that wrote it, and the time.
bool starts_as_adjacency_list(std::string_view text) {
  return starts_with(take_line(text), "#") && starts_with(take_line(text), "# GMT ");
}

graph_format detect_format(line_reader& lines) {
  if (starts_with(lines.first_bytes(), model_banner))
    lines.fail_at(0, "this is a saved model, and not a graph", error_code::unreadable_format);
  if (starts_as_mat_file(lines.first_bytes())) return graph_format::matpower;
  const std::string extension = extension_of(lines.name());
  const bool is_xml = is_one_of(extension, {".graphml", ".xml"});
  // XML may be in an encoding that nothing else here can look into.
  if (is_xml && lines.first_bytes().find('\0') != std::string_view::npos)
    return graph_format::graphml;
  if (const graph_format found = raster_format_of(lines); found != graph_format::detect)
    return found;
  const std::string_view text = lines.preview();
  const std::size_t start = text.find_first_not_of(" \t\n");
  if (start == std::string_view::npos && lines.preview_is_whole())
    lines.fail_at(0, "the file is empty");
  const std::string_view head = text.substr(std::min(start, text.size()));
  if (has_matrix_market_banner(text)) return graph_format::matrix_market;
  refuse_marked_formats(lines);
  if (starts_with(head, "<?xml") || starts_with(head, "<graphml") || starts_with(head, "<!"))
    return graph_format::graphml;
  if (starts_as_gml(text)) return graph_format::gml;
  if (starts_as_dimacs(text)) return graph_format::dimacs;
  if (starts_as_matpower(text)) return graph_format::matpower;
  if (starts_as_spice(text, lines.name())) return graph_format::spice;

  // A damaged file should fail as what its name says, and not pass for an edge list.
  if (is_one_of(extension, {".mtx", ".mm"}) ||
      starts_with(lower_case(head.substr(0, 8)), "%%matrix"))
    return graph_format::matrix_market;
  if (is_one_of(extension, {".graph", ".mgraph", ".metis", ".chaco"})) return graph_format::metis;
  if (is_xml) return graph_format::graphml;
  if (extension == ".gml") return graph_format::gml;
  if (extension == ".gr") return graph_format::dimacs;
  if (extension == ".adjlist" || starts_as_adjacency_list(text))
    return graph_format::adjacency_list;
  refuse_other_formats(lines);
  if (is_one_of(extension, {".csv", ".tsv", ".edges", ".edgelist", ".el"}))
    return graph_format::edge_list;

  const likeness metis = metis_likeness(text, lines.preview_is_whole());
  if (metis == likeness::possible)
    lines.fail_at(0, "this could be a METIS file or an edge list", error_code::metis_or_edge_list);
  return metis == likeness::certain ? graph_format::metis : graph_format::edge_list;
}

graph_file read_any_format(graph_builder& builder) {
  line_reader& lines = builder.lines;
  const read_options& options = builder.options;
  const graph_format format =
      options.format == graph_format::detect ? detect_format(lines) : options.format;
  const bool is_raster = format == graph_format::esri_ascii || format == graph_format::tiff ||
                         format == graph_format::npy;
  if (!is_raster) refuse_raster_options(options, lines.name());
  if (format != graph_format::matpower) refuse_slack(options, lines.name());
  if (format == graph_format::edge_list || format == graph_format::dense)
    return read_edge_list(builder);
  if (!options.source_column.empty() || !options.target_column.empty())
    lines.fail_at(0, "this format has no columns to choose from", error_code::no_columns);
  if (format == graph_format::graphml) return read_graphml(builder);
  if (format == graph_format::gml) return read_gml(builder);
  if (!options.weight_attribute.empty())
    lines.fail_at(0, "this format has no attributes to choose from", error_code::no_attributes);
  if (is_raster) return read_raster_graph(builder, format);
  if (format == graph_format::matpower) return read_matpower(builder);
  if (format == graph_format::spice) return read_spice(builder);
  if (format == graph_format::metis) return read_metis(builder);
  if (format == graph_format::adjacency_list) return read_adjacency_list(builder);
  return format == graph_format::dimacs ? read_dimacs(builder) : read_matrix_market(builder);
}

}  // namespace
}  // namespace detail

graph_file read_graph(std::istream& in, const std::string& name, const read_options& options) {
  const detail::default_rounding guard;
  detail::line_reader lines(in, name, options.encoding);
  detail::graph_builder builder(lines, options);
  const detail::failure_notes::source told(builder.remarks);
  return detail::read_any_format(builder);
}

graph_file read_graph(const std::string& path, const read_options& options) {
  return read_graph(*detail::open_input(path), path == "-" ? "standard input" : path, options);
}

}  // namespace hypercircle
