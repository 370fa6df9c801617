#include "cli/outputs.hpp"

#include <unistd.h>

#include <filesystem>

#include "io/rasters/sidecars.hpp"
#include "io/tables/value_writers.hpp"
#include "io/text/output_file.hpp"
#include "io/text/table_writer.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::cli {
namespace {

bool is_same_file(const std::string& a, const std::string& b) {
  namespace fs = std::filesystem;
  std::error_code failure;
  if (detail::descriptor_named(a) >= 0 &&
      detail::descriptor_named(a) == detail::descriptor_named(b))
    return true;
  if (fs::is_other(a, failure)) return false;
  return fs::equivalent(a, b, failure) ||
         fs::weakly_canonical(fs::absolute(a, failure), failure) ==
             fs::weakly_canonical(fs::absolute(b, failure), failure);
}

// An output takes its old sidecars with it. A new file must not pass for an input's sidecar either.
void check_sidecars(const std::string& out, const std::string& in) {
  std::vector<std::string> kept = detail::sidecars_of_input(in);
  const auto clashes = [&](const std::string& path) {
    return std::any_of(kept.begin(), kept.end(),
                       [&](const std::string& other) { return is_same_file(path, other); });
  };
  if (clashes(out))
    throw input_error(out + ": this output would overwrite a sidecar of the input " + in);
  kept.push_back(in);
  std::error_code ignored;
  for (const std::string& old : detail::sidecars_of_output(out)) {
    if (std::filesystem::exists(old, ignored) && clashes(old))
      throw input_error(out + ": this output would overwrite " + old +
                        ", which belongs to an input");
  }
}

}  // namespace

bool writes_to_standard_output(const arguments& args) {
  return std::any_of(args.outputs.begin(), args.outputs.end(), [](const std::string& path) {
    return detail::descriptor_named(path) == STDOUT_FILENO;
  });
}

void check_paths(const arguments& args) {
  const std::vector<std::string>& inputs = args.inputs;
  if (std::count(inputs.begin(), inputs.end(), "-") > 1)
    throw input_error("only one input can come from standard input");
  const std::vector<std::string>& outputs = args.outputs;
  for (auto out = outputs.begin(); out != outputs.end(); ++out) {
    detail::check_writable(*out);
    if (args.json && *out != "-" && detail::descriptor_named(*out) == STDOUT_FILENO)
      throw input_error(*out +
                        ": two outputs would share a stream, this and the JSON; with - as the "
                        "name, the JSON goes to standard error");
    for (const std::string& in : inputs) {
      const std::string source = in == "-" ? "/dev/stdin" : in;
      std::error_code ignored;
      if (*out != "-" && std::filesystem::exists(source, ignored) && is_same_file(*out, source))
        throw input_error(*out + ": this output would overwrite an input");
      check_sidecars(*out, in);
    }
    if (std::any_of(outputs.begin(), out,
                    [&](const std::string& earlier) { return is_same_file(*out, earlier); })) {
      throw input_error(*out + ": two outputs would go to this file");
    }
  }
}

void write_column(const job& j, const std::string& path, const values& column,
                  const std::string& heading) {
  if (!path.empty()) detail::write_vertex_values(path, j.names, {{column}, {heading}});
}

void write_fluxes(const job& j, const std::string& path, const detail::arc_list& lines,
                  const detail::value_columns& data) {
  const std::vector<detail::idle_branch> idle = detail::idle_branches(j.problem.file);
  if (idle.empty() || detail::is_one_of(detail::extension_of(path), {".mtx", ".mm"}))
    return detail::write_line_values(path, j.names, lines, data);
  detail::arc_list rows = lines;
  std::vector<values> columns = data.columns;
  std::vector<std::string> buses;  // which come after the vertices
  for (const auto& [row, from, to] : idle) {
    const auto first = static_cast<index>(j.names.size() + buses.size());
    buses.insert(buses.end(), {from, to});
    const auto place = static_cast<std::ptrdiff_t>(row);
    rows.insert(rows.begin() + place, {first, first + 1, 0});
    for (values& column : columns) column.insert(column.begin() + place, 0.0);
  }
  const std::size_t size = j.names.size();
  const vertex_names names(size + buses.size(),
                           [&](std::size_t v) { return v < size ? j.names[v] : buses[v - size]; });
  detail::write_line_values(path, names, rows, {columns, data.headings, data.is_table});
}

void write_aggregates(const job& j, const std::string& path, const detail::partition& parts) {
  if (path.empty()) return;
  const double blank = detail::is_raster_output(path, j.names) ? NAN : -1;
  values column;
  for (const index a : parts.of) column.push_back(a == detail::none ? blank : a);
  write_column(j, path, column, "aggregate");
}

void write_reduced(job& j, const std::string& path, const grounded_graph& reduced,
                   const std::vector<values>& loads) {
  if (!path.empty()) {
    write_graph(path, reduced.graph, reduced.weight());
    note_reduced_graph(j, path, reduced);
  }
  write_reduced_problem(j, reduced, loads);
}

void note_reduced_graph(job& j, const std::string& path, const grounded_graph& reduced) {
  if (!reduced.conditions.leaks.empty() && detail::names_matrix(path))
    j.notes.push_back(
        {note_code::information, "wrote the reduced graph as a Laplacian, since it has leaks"});
  if (j.net().has_fixed() && j.args.reduced_fixed.empty())
    j.notes.push_back(
        {note_code::information,
         "the reduced graph's fixed values are not in its file; --reduced-fixed writes them"});
}

void write_reduced_problem(const job& j, const grounded_graph& reduced,
                           const std::vector<values>& loads,
                           const std::vector<std::string>& names) {
  const std::size_t count = num_vertices(reduced.graph);
  const vertex_names shown = names.empty()
                                 ? vertex_names(count)
                                 : vertex_names(count, [&](std::size_t a) { return names[a]; });
  // Named vertices are read back in the order of their names, so each row must say whose it is.
  if (!j.args.reduced_rhs.empty())
    detail::write_vertex_values(j.args.reduced_rhs, shown, {loads, {"load"}, !names.empty()});
  if (j.args.reduced_fixed.empty()) return;
  detail::table_writer out(j.args.reduced_fixed, {"vertex", "value"});
  for (const auto& [aggregate, value] : reduced.conditions.fixed) {
    out.label(shown[aggregate]);
    out.number(value);
    out.end_row();
  }
  out.commit();
}

picture blank_picture(const job& j, const detail::partition& parts) {
  picture content;
  content.title = std::filesystem::path(j.args.graph).filename().string();
  content.coordinates = j.problem.file.coordinates;
  content.aggregates.assign(parts.of.begin(), parts.of.end());
  content.names = j.names;
  if (const std::vector<double>& map = j.problem.file.cell_values; !map.empty()) {
    const bool holds_resistances = j.args.reading.weights == weight_meaning::resistance;
    content.fields.push_back({holds_resistances ? "Resistance" : "Conductance", map, true});
  }
  return content;
}

void write_picture(const job& j, const detail::partition& parts, const values& potential,
                   const values& local_error, std::vector<picture::curve> curves) {
  if (j.args.svg.empty()) return;
  picture content = blank_picture(j, parts);
  content.curves = std::move(curves);
  const std::string which = j.loads.size() > 1 ? ", first load" : "";
  if (!potential.empty())
    content.fields.push_back({(parts.of.empty() ? "Potential" : "Galerkin potential") + which,
                              {potential.begin(), potential.end()},
                              false});
  if (!local_error.empty())
    content.fields.push_back(
        {"Local squared error", {local_error.begin(), local_error.end()}, true});
  draw_network(j.args.svg, j.net(), content);
}

void write_current_picture(const job& j, const values& potential, const values& current) {
  if (j.args.svg.empty()) return;
  picture content = blank_picture(j, {});
  const std::string& unit = j.result.units.potential;
  const std::string which = j.loads.size() > 1 ? ", first load" : "";
  if (!potential.empty())
    content.fields.push_back({"Potential" + (unit.empty() ? "" : " in " + unit) + which,
                              {potential.begin(), potential.end()},
                              false});
  if (!current.empty())
    content.fields.push_back({"Current" + which, {current.begin(), current.end()}, true});
  draw_network(j.args.svg, j.net(), content);
}

}  // namespace hypercircle::cli
