// The files of the command reduce.

#ifndef HYPERCIRCLE_SRC_CLI_REDUCTION_OUTPUTS_HPP
#define HYPERCIRCLE_SRC_CLI_REDUCTION_OUTPUTS_HPP

#include <hypercircle/io/reduction_file.hpp>

#include "cli/job.hpp"

namespace hypercircle::cli {

/// Adds the true error of these means to the report of the last load.
void judge_exactly(job& j, const detail::reduced_model_data& model, const values& load,
                   const std::vector<double>& potential);

/// Chooses the one load that a case or a netlist holds. Throws if the format cannot hold the job.
write_options writing_for(job& j, bool fits_flows);

/// A column of flows and one of their bounds for each answer.
void write_monitored_flows(const job& j, const reduction& result,
                           const std::vector<monitored_answer>& answers);

/// `loads` are those on the reduced graph, and `indicators` those on the large one.
void write_reduction_outputs(job& j, const detail::reduced_network& model,
                             const std::vector<values>& loads, const values& indicators,
                             const write_options& writing);

/// For the graphs of adapt. Whether the path names a case or a netlist; throws if the problem does
/// not fit in one.
bool wants_circuit(const job& j, const std::string& path);
void write_circuit(job& j, const std::string& path, const grounded_graph& reduced,
                   const detail::partition& aggregates);

}  // namespace hypercircle::cli

#endif
