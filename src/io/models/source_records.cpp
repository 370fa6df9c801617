#include "io/models/records.hpp"

namespace hypercircle::detail {
namespace {

cells_record record_of(const cell_map& cells) {
  cells_record record{cells.frame(), {}, {}};
  if (record.frame.system) record.system = *record.frame.system;
  record.is_vertex.assign((cells.cell_count() + 7) / 8, 0);
  for (std::size_t v = 0; v < cells.vertex_count(); ++v)
    record.is_vertex[cells.cell_of(v) / 8] |= static_cast<std::uint8_t>(1U << cells.cell_of(v) % 8);
  return record;
}

void check_tables(const power_case& own, const graph_file& source, index size) {
  const auto rows_of = [&](const char* name, const case_column& last) {
    const auto found = own.tables.find(name);
    require_sound(found != own.tables.end() && found->second.width > last.place, "case");
    return found->second.lines.size();
  };
  for (const auto& [name, table] : own.tables) {
    const bool has_no_rows = table.numbers.empty() && table.lines.empty();
    require_sound(has_no_rows || (table.width > 0 && table.numbers.size() % table.width == 0 &&
                                  table.numbers.size() / table.width == table.lines.size()),
                  "case");
  }
  require_sound(own.bus_rows.size() == size && own.branch_rows.size() == source.lines.size() &&
                    own.generator_buses.size() == rows_of("gen", generator_status) &&
                    !source.load.empty(),
                "case");
  for (const index row : own.bus_rows) require_sound(row < rows_of("bus", bus_angle), "case");
  for (const index row : own.branch_rows)
    require_sound(row < rows_of("branch", branch_status), "case");
  for (const index v : own.generator_buses) require_sound(v < size || v == none, "case");
}

void take_netlist(later_source record, index size, graph_file& source) {
  for (const weighted_edge& c : record.other_capacitors)
    require_sound(c.source < size && c.target < size, "netlist");
  source.other_capacitors = std::move(record.other_capacitors);
  source.inductive_line = record.inductive_line;
  if (!record.cards) return;
  require_sound(source.load.size() == size, "netlist");
  if (const std::optional<netlist_frame>& frame = record.cards->frame) {
    const auto are_below = [](const auto& all, std::size_t end) {
      return std::all_of(all.begin(), all.end(), [end](std::size_t x) { return x < end; });
    };
    require_sound(
        are_below(frame->places, record.cards->text.size() + 1) && frame->block_of.size() == size &&
            are_below(frame->block_of, frame->places.size()) && are_below(frame->held, size),
        "netlist");
  }
  record.cards->name = "the model's netlist";
  source.netlist = std::make_shared<const netlist>(std::move(*record.cards));
}

}  // namespace

source_record record_of(const graph_file& source, index size) {
  source_record record{{}, {}, {}, source};
  if (source.names.cells() != nullptr) {
    record.cells = record_of(*source.names.cells());
  } else if (source.names.size() == size) {
    record.labels = labels_of(source.names);
  }
  if (source.power_case) {
    record.tables = *source.power_case;
    record.later.texts = source.power_case->texts;
  }
  if (source.netlist) record.later.cards = *source.netlist;
  record.later.other_capacitors = source.other_capacitors;
  record.later.inductive_line = source.inductive_line;
  return record;
}

vertex_names names_of(const source_record& record, index size) {
  if (record.labels) {
    require_sound(record.labels->labels.size() == size, "names");
    return vertex_names(std::make_shared<const ordered_labels>(*record.labels));
  }
  if (!record.cells) return vertex_names(size);
  raster_frame frame = record.cells->frame;
  if (record.cells->system)
    frame.system = std::make_shared<reference_system>(*record.cells->system);
  const std::size_t count = checked_cell_count(frame.shape);
  const std::vector<std::uint8_t>& bits = record.cells->is_vertex;
  require_sound(bits.size() == (count + 7) / 8, "cells");
  std::vector<bool> is_vertex(count);
  for (std::size_t c = 0; c < count; ++c) is_vertex[c] = (bits[c / 8] >> c % 8 & 1) != 0;
  const cell_map cells(std::move(frame), is_vertex);
  require_sound(cells.vertex_count() == size, "cells");
  return vertex_names(cells);
}

graph_file source_of(source_record record, vertex_names names, const network& stated) {
  graph_file source = std::move(record.rest);
  const index size = stated.size();
  const auto fits = [size](const auto& list) { return list.empty() || list.size() == size; };
  require_sound(
      fits(source.coordinates) && fits(source.cell_values) && fits(source.load) &&
          fits(source.capacities) &&
          (source.flux_offsets.empty() || source.flux_offsets.size() == source.lines.size()),
      "source");
  for (const auto& zones : source.zones) require_sound(zones.second.size() == size, "source");
  for (const weighted_edge& line : source.lines)
    require_sound(line.source < size && line.target < size, "source");
  if (record.tables) {
    check_tables(*record.tables, source, size);
    record.tables->texts = std::move(record.later.texts);
    source.power_case = std::make_shared<const power_case>(std::move(*record.tables));
  }
  take_netlist(std::move(record.later), size, source);
  source.names = std::move(names);
  source.graph = stated.graph();
  const numbered_boundary all = stated.stated_conditions();
  source.conditions.fixed.assign(all.fixed.begin(), all.fixed.end());
  source.conditions.leaks.assign(all.leaks.begin(), all.leaks.end());
  source.conditions.merged.assign(all.shorts.begin(), all.shorts.end());
  source.conditions.dirichlet_rows.assign(all.dirichlet_rows.begin(), all.dirichlet_rows.end());
  source.conditions.is_negated = all.is_negated;
  return source;
}

}  // namespace hypercircle::detail
