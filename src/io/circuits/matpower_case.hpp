// What a MATPOWER case holds beyond its DC power flow, which is kept for a reduced case.

#ifndef HYPERCIRCLE_SRC_IO_CIRCUITS_MATPOWER_CASE_HPP
#define HYPERCIRCLE_SRC_IO_CIRCUITS_MATPOWER_CASE_HPP

#include <hypercircle/detail/runtime/arrays.hpp>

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
    generator_status{7, "status"};
inline constexpr case_column branch_from{0, "fbus"}, branch_to{1, "tbus"}, branch_reactance{3, "x"},
    branch_rating{5, "rateA"}, branch_tap{8, "ratio"}, branch_shift{9, "angle"},
    branch_status{10, "status"};

inline constexpr std::size_t demand_bus = 1;
inline constexpr std::size_t generating_bus = 2;
inline constexpr std::size_t reference_bus = 3;
inline constexpr std::size_t isolated_bus = 4;

struct power_case {
  case_tables tables;
  indices bus_rows;         ///< of each vertex
  indices generator_buses;  ///< the vertex of each row of generators; none if it is out of service
  indices branch_rows;      ///< of each line
};

}  // namespace hypercircle::detail

#endif
