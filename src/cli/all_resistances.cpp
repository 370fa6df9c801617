#include "cli/all_resistances.hpp"

#include "cli/outputs.hpp"
#include "io/tables/value_writers.hpp"
#include "io/text/known_formats.hpp"
#include "problem/spectral_rules.hpp"

namespace hypercircle::cli {
namespace {

using detail::interval_list;
using line_list = detail::arc_list;

all_resistances_options all_resistances_goal(const arguments& args) {
  all_resistances_options options;
  options.tolerance = args.tolerance.value_or(options.tolerance);
  options.threads = args.threads;
  options.method = args.method;
  return options;
}

void report_resistances(job& j, const all_resistances_result& found) {
  j.stop_computing();
  j.result.resistances = found;
  j.result.reached_tolerance = found.converged;
}

void write_vertex_intervals(job& j, const std::string& path, const interval_list& found) {
  if (path.empty()) return;
  if (detail::is_raster_output(path, j.names) && detail::extension_of(path) == ".asc") {
    j.notes.push_back(
        {note_code::information,
         path + ": it has the middle of each interval; .tif and .npy hold both ends"});
    return write_column(j, path, midpoints(found), "resistance");
  }
  detail::write_vertex_values(path, j.names,
                              {{found.lower, found.upper}, {"lower", "upper"}, true});
}

values largest_at_ends(const job& j, const line_list& lines, const values& on_lines) {
  values largest(j.names.size(), -HUGE_VAL);
  for (std::size_t k = 0; k < lines.size(); ++k) {
    for (const index end : {lines[k].from, lines[k].to})
      largest[end] = std::max(largest[end], on_lines[k]);
  }
  std::replace(largest.begin(), largest.end(), -HUGE_VAL, 0.0);
  return largest;
}

picture::field edge_field(const job& j, const std::string& title, const line_list& lines,
                          const values& on_lines, bool is_logarithmic) {
  const values at_ends = largest_at_ends(j, lines, on_lines);
  picture::field field{title, {at_ends.begin(), at_ends.end()}, is_logarithmic};
  for (std::size_t k = 0; k < lines.size(); ++k)
    field.on_edges.push_back({lines[k].from, lines[k].to, on_lines[k]});
  return field;
}

void draw_edges(const job& j, const line_list& lines, const interval_list& found) {
  picture content = blank_picture(j, {});
  values shown = midpoints(found);
  content.fields.push_back(
      edge_field(j, "Effective resistance across the edges", lines, shown, true));
  for (std::size_t k = 0; k < lines.size(); ++k) shown[k] *= lines[k].weight;
  content.fields.push_back(
      edge_field(j, "Times the weight; bridges have 1, and are pink", lines, shown, false));
  for (std::size_t k = 0; k < lines.size(); ++k) {
    if (std::abs(shown[k] - 1) < 1e-6)
      content.fields.back().highlighted.emplace_back(lines[k].from, lines[k].to);
  }
  draw_network(j.args.svg, j.net(), content);
}

}  // namespace

void measure_edges(job& j) {
  const line_list lines = lines_of(j.problem.file, j.net());
  interval_list found;
  j.start_computing();
  report_resistances(j, resistances_across(j.net(), lines, all_resistances_goal(j.args),
                                           j.solve_display(), found));
  const std::string& path = j.args.output;
  if (detail::is_raster_output(path, j.names)) {
    j.notes.push_back(
        {note_code::information,
         path + ": each cell has the largest resistance across its edges; .csv lists them all"});
    write_vertex_intervals(
        j, path, {largest_at_ends(j, lines, found.lower), largest_at_ends(j, lines, found.upper)});
  } else if (!path.empty()) {
    detail::write_line_values(path, j.names, lines,
                              {{found.lower, found.upper}, {"lower", "upper"}, true});
  }
  if (!j.args.svg.empty()) draw_edges(j, lines, found);
}

void measure_vertices(job& j) {
  const bool wants_closeness =
      !j.args.closeness.empty() || (!j.args.svg.empty() && !j.net().is_signed());
  interval_list found;
  interval_list closeness;
  j.start_computing();
  const vertex_resistances_result result =
      resistances_at_vertices(j.net(), all_resistances_goal(j.args), j.solve_display(), &found,
                              wants_closeness ? &closeness : nullptr);
  report_resistances(j, result);
  j.result.kirchhoff = result.kirchhoff;
  note_separate_circuits(j.net(), j.notes);
  write_vertex_intervals(j, j.args.output, found);
  write_vertex_intervals(j, j.args.closeness, closeness);
  if (j.args.svg.empty()) return;
  picture content = blank_picture(j, {});
  const auto add = [&](const char* title, const values& shown, bool is_logarithmic) {
    content.fields.push_back({title, {shown.begin(), shown.end()}, is_logarithmic});
  };
  add(j.result.floating_components == j.result.components ? "Diagonal of the pseudo-inverse"
                                                          : "Resistance to the ground",
      midpoints(found), true);
  if (wants_closeness) add("Current-flow closeness", midpoints(closeness), false);
  draw_network(j.args.svg, j.net(), content);
}

}  // namespace hypercircle::cli
