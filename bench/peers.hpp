// The solvers that certify nothing. Both get the Laplacian with its first vertex grounded, and
// their time includes assembling it.

#ifndef HYPERCIRCLE_BENCH_PEERS_HPP
#define HYPERCIRCLE_BENCH_PEERS_HPP

#include "harness.hpp"

namespace bench {

/// Starts MPI within this process. It is not part of the time.
void start_hypre();

/// BoomerAMG with its default settings in PCG, to a relative residual of 1e-8.
numbers solve_with_hypre(const instance& problem);

/// The same with aggressive coarsening on the first level, which its users often choose.
numbers solve_with_aggressive_hypre(const instance& problem);

/// CHOLMOD with its default settings.
numbers solve_with_cholmod(const instance& problem);

/// The same with this kind of factor, for 32 loads at a time. Each load becomes its solution.
void solve_many_with_cholmod(const instance& problem, std::vector<numbers>& loads,
                             bool is_supernodal);

/// Calls entry(column, value) for a row of the grounded Laplacian, in ascending order but for the
/// diagonal, which comes last.
template <class Entry>
void grounded_row(const hc::detail::graph_data& graph, hc::detail::index i, Entry entry) {
  double diagonal = 0;
  graph.neighbours(i, [&](hc::detail::index j, double weight) {
    entry(j, -weight);
    diagonal += weight;
  });
  entry(i, i == 0 ? 2 * diagonal : diagonal);
}

}  // namespace bench

#endif
