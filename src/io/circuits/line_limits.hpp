// The limits on the flows of a case's lines, and which of those lines matter.

#ifndef HYPERCIRCLE_SRC_IO_CIRCUITS_LINE_LIMITS_HPP
#define HYPERCIRCLE_SRC_IO_CIRCUITS_LINE_LIMITS_HPP

#include <hypercircle/io/reduction_file.hpp>

namespace hypercircle::detail {

/// Per unit: what the line's rateA and its limits on the angle allow, as in MATPOWER's DC OPF.
interval flow_limits(const graph_file& source, std::size_t line);

std::vector<double> bus_demands(const graph_file& source);  ///< per unit

monitored_edge monitored_line(const graph_file& source, std::size_t line);

/// Those that some dispatch can overload, or with hours those that come near their ratings. The
/// solver is for the case's network.
std::vector<monitored_edge> lines_at_risk(const graph_file& source, const engine& solver,
                                          const std::vector<values>& hours);

void monitor_lines_at_risk(const graph_file& source, const engine& solver,
                           const std::vector<values>& hours, reduction_options& options);

/// Such as "12 lines that some dispatch can overload".
std::string describe_monitored(std::size_t count, monitor_rule rule);

}  // namespace hypercircle::detail

#endif
