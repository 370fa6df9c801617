// What a MATPOWER case holds beyond its DC power flow, which is kept for a reduced case.

#ifndef HYPERCIRCLE_SRC_IO_CIRCUITS_MATPOWER_CASE_HPP
#define HYPERCIRCLE_SRC_IO_CIRCUITS_MATPOWER_CASE_HPP

#include <cmath>
#include <hypercircle/io/graph_file.hpp>

#include "io/circuits/matpower_tables.hpp"

namespace hypercircle::detail {

struct case_column {
  std::size_t place;
  const char* name;
};

inline constexpr case_column bus_number{0, "bus number"}, bus_type{1, "type"}, bus_demand{2, "Pd"},
    bus_shunt{4, "Gs"}, bus_area{6, "area"}, bus_angle{8, "Va"}, bus_voltage{9, "baseKV"},
    bus_zone{10, "zone"}, bus_highest{11, "Vmax"}, bus_lowest{12, "Vmin"};
inline constexpr case_column generator_bus{0, "bus"}, generator_output{1, "Pg"},
    generator_status{7, "status"}, generator_most{8, "Pmax"}, generator_least{9, "Pmin"};
inline constexpr case_column branch_from{0, "fbus"}, branch_to{1, "tbus"}, branch_reactance{3, "x"},
    branch_rating{5, "rateA"}, branch_tap{8, "ratio"}, branch_shift{9, "angle"},
    branch_status{10, "status"}, branch_least_angle{11, "angmin"}, branch_most_angle{12, "angmax"};
inline constexpr case_column dc_from{0, "fbus"}, dc_to{1, "tbus"}, dc_status{2, "status"},
    dc_least{9, "Pmin"}, dc_most{10, "Pmax"}, dc_loss{15, "loss0"}, dc_loss_rate{16, "loss1"};

inline constexpr std::size_t demand_bus = 1;
inline constexpr std::size_t generating_bus = 2;
inline constexpr std::size_t reference_bus = 3;
inline constexpr std::size_t isolated_bus = 4;

struct power_case {
  case_tables tables;
  indices bus_rows;         ///< of each vertex
  indices generator_buses;  ///< the vertex of each row of generators; none if it is out of service
  indices branch_rows;      ///< of each line
  case_texts texts = {};    ///< One that the file has, but that is not plain strings, has no rows.

  std::size_t rows_of(const char* table) const {
    return tables.count(table) > 0 ? tables.at(table).rows() : 0;
  }

  /// Zero beyond the table's last column, and in place of NaN.
  double entry(const char* table, std::size_t row, const case_column& column) const {
    const case_table& all = tables.at(table);
    const double x = column.place < all.width ? all.numbers[row * all.width + column.place] : 0;
    return std::isnan(x) ? 0 : x;
  }
};

/// The vertex at one end of a DC line, or none if that is no bus in service.
inline index dc_terminal(const graph_file& source, std::size_t row, const case_column& end) {
  const double bus = source.power_case->entry("dcline", row, end);
  if (!is_whole_number(bus)) return none;
  return static_cast<index>(
      source.names.find(std::to_string(static_cast<std::size_t>(bus))).value_or(none));
}

}  // namespace hypercircle::detail

#endif
