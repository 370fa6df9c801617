// DIMACS: "p sp n m" and arcs "a u v length"; or "p edge n m" and edges "e u v". The arcs of
// "p max" have capacities, which conduct.

#include "io/graphs/graph_builder.hpp"

namespace hypercircle::detail {

graph_file read_dimacs(graph_builder& builder) {
  line_reader& lines = builder.lines;
  std::optional<std::size_t> size;
  std::size_t promised = 0;
  std::size_t node_lines = 0;
  bool is_max_flow = false;
  for (std::string_view line; lines.next(line);) {
    const std::string kind = lower_case(take_word(line));
    if (kind.empty() || kind == "c") continue;
    if (kind == "p" && !size) {
      is_max_flow = lower_case(take_word(line)) == "max";
      size = builder.declared_count(take_word(line), "vertices");
      promised = builder.declared_count(take_word(line), "arcs");
    } else if ((kind == "a" || kind == "e") && size) {
      if (builder.arc_count() == promised)
        lines.fail("there are more arcs than the " + std::to_string(promised) +
                   " that the p line promises");
      if (kind == "a" && !is_max_flow && !builder.knows_meaning()) {
        builder.options.weights = weight_meaning::resistance;
        builder.note(note_code::weight_column, "took the arcs' lengths as resistances");
      }
      const index from = builder.numbered_vertex(take_word(line), *size);
      const index to = builder.numbered_vertex(take_word(line), *size);
      builder.add(from, to,
                  kind == "a" || !trim(line).empty() ? builder.number(take_word(line)) : 1);
    } else if (kind == "n" && size) {
      builder.numbered_vertex(take_word(line), *size);
      ++node_lines;
      continue;
    } else {
      lines.fail("expected " + std::string(size ? "an arc" : "the p line") +
                 ", but the line starts with " + quote(kind));
    }
    if (!trim(line).empty()) lines.fail("the line has the extra field " + quote(take_word(line)));
  }
  if (!size) lines.fail_at(0, "the file has no p line");
  if (builder.arc_count() < promised)
    lines.fail("the file ends after " + counted(builder.arc_count(), "arc") +
               ", but its p line promises " + std::to_string(promised));
  if (node_lines > 0)
    builder.note(note_code::loads_ignored, "ignored " + counted(node_lines, "n line"));
  return builder.finish(*size);
}

}  // namespace hypercircle::detail
