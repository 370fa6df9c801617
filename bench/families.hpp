// Graphs like those that users bring, which the program's generators do not make.

#ifndef HYPERCIRCLE_BENCH_FAMILIES_HPP
#define HYPERCIRCLE_BENCH_FAMILIES_HPP

#include <optional>

#include "harness.hpp"

namespace bench {

/// The largest component of the graph of this name, or nothing if the name is no family's. It is
/// empty if its data is not there.
std::optional<hc::compact_graph> family_graph(const std::string& name);

/// Classes of land whose conductances span three decades, with some gaps.
hc::raster habitat_map(std::size_t side);

}  // namespace bench

#endif
