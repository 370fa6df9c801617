// The files that commands write.

#ifndef HYPERCIRCLE_SRC_CLI_OUTPUTS_HPP
#define HYPERCIRCLE_SRC_CLI_OUTPUTS_HPP

#include "cli/job.hpp"
#include "io/tables/value_writers.hpp"

namespace hypercircle::cli {

/// The report then goes to standard error.
bool writes_to_standard_output(const arguments& args);

/// Throws if an output would replace an input or another output, or cannot be written.
void check_paths(const arguments& args);

/// Writes one value for each vertex, unless the path is empty.
void write_column(const job& j, const std::string& path, const values& column,
                  const std::string& heading);

/// A row for each line, and for each branch of a case that is none.
void write_fluxes(const job& j, const std::string& path, const detail::arc_list& lines,
                  const detail::value_columns& data);

/// Writes each vertex's aggregate, unless the path is empty.
void write_aggregates(const job& j, const std::string& path, const detail::partition& parts);

/// Writes whichever are asked for of a reduced graph, its loads and its fixed values.
void write_reduced(job& j, const std::string& path, const grounded_graph& reduced,
                   const std::vector<values>& loads);

/// Its two parts: the notes on a graph that has been written, and the other files. With no names,
/// vertices count from 1.
void note_reduced_graph(job& j, const std::string& path, const grounded_graph& reduced);
void write_reduced_problem(const job& j, const grounded_graph& reduced,
                           const std::vector<values>& loads,
                           const std::vector<std::string>& names = {});

/// The job's title, coordinates, names and map, with these aggregates.
picture blank_picture(const job& j, const detail::partition& parts);

/// With --svg, draws whichever of the parts are not empty.
void write_picture(const job& j, const detail::partition& parts, const values& potential,
                   const values& local_error, std::vector<picture::curve> curves = {});
void write_current_picture(const job& j, const values& potential, const values& current);

}  // namespace hypercircle::cli

#endif
