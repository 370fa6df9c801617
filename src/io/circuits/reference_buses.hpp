// Which buses of a case are held at their angles, and so take up the imbalance.

#ifndef HYPERCIRCLE_SRC_IO_CIRCUITS_REFERENCE_BUSES_HPP
#define HYPERCIRCLE_SRC_IO_CIRCUITS_REFERENCE_BUSES_HPP

#include <hypercircle/io/graph_file.hpp>

#include "io/circuits/matpower_case.hpp"

namespace hypercircle::detail {

/// They are those that MATPOWER takes, in each island; `slack`, if given, replaces those of its
/// island. The file's load must be in MW. The types
/// in the table of buses are brought into line.
void fix_reference_buses(graph_file& file, power_case& own, const std::string& slack,
                         const line_reader& source);

}  // namespace hypercircle::detail

#endif
