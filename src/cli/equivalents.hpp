// Reduced graphs as the owners of grids keep them: MATPOWER cases and SPICE netlists.

#ifndef HYPERCIRCLE_SRC_CLI_EQUIVALENTS_HPP
#define HYPERCIRCLE_SRC_CLI_EQUIVALENTS_HPP

#include <hypercircle/reduce/model.hpp>

#include "cli/job.hpp"

namespace hypercircle::cli {

/// Whether the path names a case or a netlist. Throws if that cannot hold the job's problem.
bool wants_equivalent(const job& j, const std::string& path);

/// The form in which a file of this name holds a reduced graph.
reduced_format format_of(const std::string& path);

/// The load on a Kron equivalent under which its terminals have the potentials that they have
/// under the job's load. A note says how well it does that.
values terminal_load(job& j, const detail::reduced_network& model, const values& load);

/// The load is empty for none.
void write_equivalent(const job& j, const std::string& path, const grounded_graph& reduced,
                      const detail::partition& parts, const std::vector<std::size_t>& terminals,
                      values load);

}  // namespace hypercircle::cli

#endif
