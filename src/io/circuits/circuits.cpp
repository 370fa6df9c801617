#include "io/circuits/circuits.hpp"

namespace hypercircle::detail {

graph_file finish_circuit(graph_builder& builder, const vertex_names& names,
                          const std::vector<circuit_line>& lines) {
  read_options& options = builder.options;
  if (options.weights != weight_meaning::conductance || options.opposite_arcs != symmetrize::refuse)
    builder.lines.fail_at(0, "this format says itself what its numbers mean",
                          error_code::fixed_meaning);
  options.weights = weight_meaning::resistance;
  options.keep_lines = true;
  builder.two_way = two_way_pairs::parallel;
  for (const circuit_line& e : lines) {
    builder.add(e.from, e.to, e.drop == 0 ? e.resistance : HUGE_VAL, e.line,
                [&](index i) { return names[i]; });
  }
  // Parallel and open lines are ordinary here, and worth no note.
  notes said = builder.remarks;
  graph_file file = builder.finish(names, false);
  if (!file.conditions.merged.empty())
    said.push_back({note_code::merged, builder.lines.name() + ": merged the ends of " +
                                           counted(file.conditions.merged.size(), "short")});
  // So far, a voltage source has passed for an open line.
  for (std::size_t k = 0; k < lines.size(); ++k) {
    if (lines[k].drop == 0) continue;
    file.lines[k].weight = HUGE_VAL;
    file.conditions.drops.emplace_back(lines[k].from, lines[k].to, lines[k].drop);
  }
  file.notes = std::move(said);
  file.load.assign(names.size(), 0.0);
  return file;
}

bool names_case(const std::string& path) {
  return extension_of(path) == ".m";
}

bool names_netlist(const std::string& path) {
  return is_one_of(extension_of(path), {".sp", ".spi", ".spice", ".cir", ".ckt"});
}

}  // namespace hypercircle::detail
