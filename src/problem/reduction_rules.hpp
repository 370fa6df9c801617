// What the program and Python note and draw for a reduction.

#ifndef HYPERCIRCLE_SRC_PROBLEM_REDUCTION_RULES_HPP
#define HYPERCIRCLE_SRC_PROBLEM_REDUCTION_RULES_HPP

#include <hypercircle/io/picture.hpp>
#include <hypercircle/io/reduction_file.hpp>

namespace hypercircle::detail {

/// A netlist's capacitors to ground, unless other capacities are given. They are the shares only if
/// every free node has one, since an aggregate with no share cannot be split off.
void take_own_capacities(const graph_file& source, const network& net, reduction_options& options);

/// `load_count` is the number of loads that the user gave.
void note_reduction(const reduced_network& model, const reduction_options& options,
                    std::size_t load_count, notes& remarks);

/// A relative bound of 1 or more says nothing. Notes that and what to change, unless nothing flows
/// under that load, and returns whether it did. With no loads, the errors are for the probing ones.
bool note_useless_bounds(const reduced_network& model, const std::vector<error_bounds>& errors,
                         const std::vector<values>& loads, notes& remarks);

/// Adds the aggregates, the reduced graph, and any flows beside the true ones.
void add_reduction(picture& content, const reduced_network& model, const physical_units& units);

}  // namespace hypercircle::detail

#endif
