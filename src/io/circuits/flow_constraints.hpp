// The limits of the large grid's monitored lines, as linear constraints on a reduced case.

#ifndef HYPERCIRCLE_SRC_IO_CIRCUITS_FLOW_CONSTRAINTS_HPP
#define HYPERCIRCLE_SRC_IO_CIRCUITS_FLOW_CONSTRAINTS_HPP

#include "io/circuits/reduced_circuit.hpp"

namespace hypercircle::detail {

/// The line's flow is the product of `row` with the angles and then the outputs, plus `constant`.
/// All are per unit, or in radians.
struct flow_constraint {
  std::size_t line;
  std::vector<double> row;
  double constant = 0;
};

/// For a circuit whose source is a case. `generators` has the original row of each that is written,
/// or none for a new one.
std::vector<flow_constraint> flow_constraints(const reduced_circuit& circuit,
                                              const indices& generators, notes& remarks);

}  // namespace hypercircle::detail

#endif
