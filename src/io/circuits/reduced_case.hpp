// The tables of a reduced graph as a MATPOWER case.

#ifndef HYPERCIRCLE_SRC_IO_CIRCUITS_REDUCED_CASE_HPP
#define HYPERCIRCLE_SRC_IO_CIRCUITS_REDUCED_CASE_HPP

#include "io/circuits/flow_constraints.hpp"
#include "io/circuits/matpower_case.hpp"

namespace hypercircle::detail {

using case_numbers = std::vector<double>;
using case_rows = std::vector<case_numbers>;

struct reduced_case {
  double base_power = 0;
  case_rows buses;
  case_rows generators;
  case_rows branches;
  case_rows costs;
  case_rows dc_lines;
  case_rows dc_costs;
  case_texts texts;
  std::vector<flow_constraint> constraints;
};

/// `path` is for messages.
reduced_case case_of(const std::string& path, const reduced_circuit& circuit, notes& remarks);

}  // namespace hypercircle::detail

#endif
