#!/bin/sh
# A wrong argument must give a short error that says what was expected.
# Usage: wrong_types.sh COMPILER FLAGS...
expect() {
  message=$1 call=$2
  shift 2
  output=$(printf '#include <hypercircle.hpp>
    namespace hc = hypercircle;
    void f(hc::compact_graph g, std::vector<double> v, double* x, const double* c) { %s; }\n' "$call" |
    "$@" -std=c++17 -fsyntax-only -x c++ - 2>&1) && { echo "compiled: $call"; exit 1; }
  lines=$(echo "$output" | wc -l)
  echo "$output" | grep -m1 error: | grep -q "$message" && [ "$lines" -le 40 ] ||
    { echo "$output"; echo "expected '$message' first, in at most 40 lines, for: $call"; exit 1; }
  echo "$lines lines: $call"
}
expect "must model VertexListGraph" "hc::solve(v, hc::unit_weight{}, x, x)" "$@"
expect "from edges to numbers" "hc::solve(g, x, x, x)" "$@"
expect "pass its data()" "hc::certify(g, hc::unit_weight{}, v, x)" "$@"
expect "writable property map" "hc::match_vertices(g, hc::unit_weight{}, c)" "$@"
expect "deleted" "hc::solver s(hc::compact_graph{}, hc::unit_weight{})" "$@"
expect "deleted" "hc::coarse_edge_space s(hc::compact_graph{}, hc::unit_weight{}, c, hc::flux_space::tree)" "$@"
expect "before any load" "hc::solve(g, boost::make_iterator_property_map(v.begin(), get(boost::vertex_index, g)), get(boost::edge_weight, g), x)" "$@"
