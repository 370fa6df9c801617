// Exact elimination inside cliques. Twins are neighbours whose other neighbours are the same. Where
// they outnumber those others, they go as one dense block, and leave fewer edges than they had. No
// step subtracts (Grassmann, Taksar and Heyman 1985).

#ifndef HYPERCIRCLE_SRC_MULTILEVEL_CLIQUES_HPP
#define HYPERCIRCLE_SRC_MULTILEVEL_CLIQUES_HPP

#include <hypercircle/detail/graph/assembly.hpp>

#include "multilevel/grounded_rows.hpp"

namespace hypercircle::detail {

/// From a sample: whether most edges join twins, in cliques of a size that is worth eliminating.
bool is_mostly_cliques(const adjacency& rows);

class clique_elimination {
 public:
  clique_elimination() = default;

  /// Shrinks the system. `original` has the network's number for each of its vertices, before and
  /// after. It may be empty before, if those are their own.
  clique_elimination(grounded_rows& system, indices& original);

  /// As in `elimination`.
  double forward(values& load, double unit) const;
  void backward(values& x) const;

 private:
  struct block {
    indices members;  // the twins, and then their other neighbours
    values inverse_pivots;

    // For each twin: its weights to all later members and to the ground, over its pivot.
    values shares;

    // Entry j is for member j, and only those after k exist.
    std::size_t row(std::size_t k) const { return k * members.size() - k * (k + 1) / 2; }
    void add_eliminated(std::size_t k, const values& pivots, values& weights) const;
  };

  void eliminate(block made, std::size_t twin_count, grounded_rows& system, const indices& place,
                 arc_list& added);

  std::vector<block> blocks_;
};

}  // namespace hypercircle::detail

#endif
