// The library's own wrapper chooses orderings and refines, so the peer calls CHOLMOD as it comes.

#include <cholmod.h>

#include "peers.hpp"

namespace bench {

namespace {

void solve_in_place(const instance& problem, std::vector<numbers>& loads, int kind) {
  const hc::detail::graph_data& graph = hc::detail::data_of(problem.graph);
  const std::size_t size = graph.size();
  cholmod_common common;
  cholmod_start(&common);
  common.print = 0;
  common.supernodal = kind;
  cholmod_sparse* matrix = cholmod_allocate_sparse(size, size, size + graph.edge_count(), 1, 1, 1,
                                                   CHOLMOD_REAL, &common);
  int next = 0;
  for (hc::detail::index j = 0; j < size; ++j) {
    grounded_row(graph, j, [&](hc::detail::index i, double value) {
      if (i > j) return;
      static_cast<int*>(matrix->i)[next] = static_cast<int>(i);
      static_cast<double*>(matrix->x)[next++] = value;
    });
    static_cast<int*>(matrix->p)[j + 1] = next;
  }
  cholmod_factor* factor = cholmod_analyze(matrix, &common);
  if (factor == nullptr || common.lnz > 1e9)
    throw std::runtime_error("CHOLMOD's factor would not fit");
  cholmod_factorize(matrix, factor, &common);
  if (common.status != CHOLMOD_OK) throw std::runtime_error("CHOLMOD failed");
  constexpr std::size_t block = 32;
  cholmod_dense* load =
      cholmod_allocate_dense(size, std::min(block, loads.size()), size, CHOLMOD_REAL, &common);
  std::array<cholmod_dense*, 3> kept{};  // the solution, and two of scratch
  for (std::size_t first = 0; first < loads.size(); first += load->ncol) {
    for (std::size_t k = 0; k < load->ncol; ++k)
      std::copy_n(loads.at(first + k).begin(), size, static_cast<double*>(load->x) + k * size);
    cholmod_solve2(CHOLMOD_A, factor, load, nullptr, kept.data(), nullptr, &kept[1], &kept[2],
                   &common);
    for (std::size_t k = 0; k < load->ncol; ++k)
      std::copy_n(static_cast<double*>(kept[0]->x) + k * size, size, loads[first + k].begin());
  }
  for (cholmod_dense*& own : kept) cholmod_free_dense(&own, &common);
  cholmod_free_dense(&load, &common);
  cholmod_free_factor(&factor, &common);
  cholmod_free_sparse(&matrix, &common);
  cholmod_finish(&common);
}

}  // namespace

numbers solve_with_cholmod(const instance& problem) {
  std::vector<numbers> one{problem.load};
  solve_in_place(problem, one, CHOLMOD_AUTO);
  return std::move(one[0]);
}

void solve_many_with_cholmod(const instance& problem, std::vector<numbers>& loads,
                             bool is_supernodal) {
  solve_in_place(problem, loads, is_supernodal ? CHOLMOD_SUPERNODAL : CHOLMOD_SIMPLICIAL);
}

}  // namespace bench
