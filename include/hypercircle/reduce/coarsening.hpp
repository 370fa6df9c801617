// The options and the result of coarsen.

#ifndef HYPERCIRCLE_REDUCE_COARSENING_HPP
#define HYPERCIRCLE_REDUCE_COARSENING_HPP

#include <hypercircle/graph/codes.hpp>
#include <hypercircle/graph/laplacian_matrix.hpp>
#include <hypercircle/solve/options.hpp>

namespace hypercircle {

struct coarsening_options {
  /// A graph with more components than this gets an aggregate for each, with a note.
  std::size_t max_aggregates = 100;
  bool balance = false;
  unsigned threads = 1;
  solve_method method = solve_method::automatic;
};

/// One vertex for each aggregate. The weights between two aggregates add, and so do the leaks.
struct coarsening : grounded_graph {
  std::vector<std::size_t> sizes;  ///< how many vertices each aggregate has
  std::vector<note> notes;
};

}  // namespace hypercircle

#endif
