// What the program and Python both assume and say, for all resistances and for eigenpairs.

#ifndef HYPERCIRCLE_SRC_PROBLEM_SPECTRAL_RULES_HPP
#define HYPERCIRCLE_SRC_PROBLEM_SPECTRAL_RULES_HPP

#include <hypercircle/io/graph_file.hpp>
#include <hypercircle/spectral/eigenpairs.hpp>

namespace hypercircle::detail {

/// Takes a netlist's capacitors to ground, unless the options say what M is. Throws input_error if
/// anything else in it acts in time.
void take_own_capacities(const graph_file& source, const network& net, eigen_options& options,
                         notes& remarks);

/// These speak only of a graph that falls apart.
void note_separate_circuits(const network& given, notes& remarks);
void note_zero_eigenvalues(const eigen_result& found, const eigen_settings& options,
                           notes& remarks);

}  // namespace hypercircle::detail

#endif
