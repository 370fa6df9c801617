// What the program and Python note and draw for a reduction.

#ifndef HYPERCIRCLE_SRC_PROBLEM_REDUCTION_RULES_HPP
#define HYPERCIRCLE_SRC_PROBLEM_REDUCTION_RULES_HPP

#include <hypercircle/io/picture.hpp>
#include <hypercircle/io/reduction_file.hpp>

namespace hypercircle::detail {

/// Settles the match, and fills in what a source says about its reduction: a case's DC lines, its
/// phase shifts if the loads count them, a netlist's capacitors unless other capacities are given,
/// and that a map has idle islands.
void take_from_source(const graph_file& source, const network& net, bool has_shifts,
                      reduction_options& options);

/// The public reduce, on a network with its names. `indicators` may be null.
reduced_network reduce_stated(const network& net, const std::vector<values>& loads, partition zones,
                              const reduction_options& options, values* indicators,
                              const reduction_visitor& visitor = {});

/// `loads` are those that the user gave.
void note_reduction(const reduced_network& model, const reduction_options& options,
                    const std::vector<values>& loads, notes& remarks);

/// A relative bound of 1 or more says nothing. Notes that and what to change, unless nothing flows
/// under that load, and returns whether it did. With no loads, the errors are for the probing ones.
bool note_useless_bounds(const reduced_network& model, const std::vector<error_bounds>& errors,
                         const std::vector<values>& loads, notes& remarks);

/// Adds the aggregates, the reduced graph, and any flows beside the true ones.
void add_reduction(picture& content, const reduced_network& model, const physical_units& units);

}  // namespace hypercircle::detail

#endif
