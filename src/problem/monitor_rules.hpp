// Which edges the program and Python monitor.

#ifndef HYPERCIRCLE_SRC_PROBLEM_MONITOR_RULES_HPP
#define HYPERCIRCLE_SRC_PROBLEM_MONITOR_RULES_HPP

#include <hypercircle/io/reduction_file.hpp>

namespace hypercircle::detail {

/// The default: the lines at risk of a case, unless it is reduced to terminals.
void monitor_by_default(const graph_file& source, const network& net,
                        const std::vector<values>& hours, reduction_options& options);

/// `ends` has the two ends of each edge in turn. Parallel lines of a case are monitored one by one.
void monitor_listed(const graph_file& source, const indices& ends, reduction_options& options);

/// One line for each pair of ends. A pair that is listed once stands for all of the source's lines
/// between them. If it is listed once for each, they are taken in turn.
arc_list lines_named(const graph_file& source, const network& net, const indices& ends);

}  // namespace hypercircle::detail

#endif
