// Adjacency lists, as NetworkX writes them: on each line a vertex, and then its neighbours.

#include "io/graphs/graph_builder.hpp"
#include "io/text/fields.hpp"

namespace hypercircle::detail {

graph_file read_adjacency_list(graph_builder& builder) {
  line_reader& lines = builder.lines;
  field_splitter row(find_separator(lines.preview(), false));
  label_table labels;
  const auto name = [&](index id) { return labels.text(id); };
  for (std::string_view line; lines.next(line);) {
    if (starts_with(trim(line), "#")) continue;
    if (!row.split(line)) lines.fail("a quote is opened and not closed");
    if (row.fields.size() > most_columns)
      lines.fail("the row has more than the limit of 100,000 fields");
    index from = none;
    for (const std::string_view field : row.fields) {
      if (starts_with(field, "{"))
        lines.fail(
            "this is a multiline adjacency list, which is not read; write an edge list or GraphML");
      if (field.empty() || field.size() > longest_label)
        lines.fail("a label is empty, or longer than the limit of 65,536 bytes");
      lines.check_label(field, lines.line_number());
      const index id = labels.insert(field);
      if (from != none) builder.add(from, id, 1, lines.line_number(), name);
      if (from == none) from = id;
    }
  }
  builder.note(note_code::assumed, "read as an adjacency list");
  return builder.finish(std::move(labels));
}

}  // namespace hypercircle::detail
