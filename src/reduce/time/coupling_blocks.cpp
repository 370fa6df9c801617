#include "reduce/time/coupling_blocks.hpp"

#include <map>

#include "solve/method_choice.hpp"
#include "solve/refinement.hpp"

namespace hypercircle::detail {
namespace {

// The rows of Psi for the coupled vertices. The pieces do not touch, so one solve gives the column
// of the k-th node of each.
class harmonic_rows {
 public:
  harmonic_rows(const engine& held, const pieces_between& pieces, const arc_list& couplings)
      : net_(held.net()), pieces_(pieces), nodes_(pieces.count()) {
    std::size_t width = 0;
    double entries = 0;
    for (const arc& c : couplings) {
      for (const index i : {c.from, c.to}) {
        if (pieces.stays(i) || rows_.count(i) > 0) continue;
        indices& own = nodes_[pieces.piece_of(i)];
        if (own.empty()) own = pieces.nodes_and_ground(pieces.piece_of(i));
        if (!fits_memory(3 * sizeof(double) * (entries += count_of(own))))
          throw input_error("there is too little memory for so many couplings among so many nodes");
        rows_[i].resize(count_of(own));
        width = std::max(width, own.size());
      }
    }
    for (index i = 0; i < net_.size(); ++i) {
      const double terms = pieces.stays(i) ? 0 : net_.rows().degree(i);
      load_rounding_ = std::max(load_rounding_, terms * DBL_EPSILON + 2 * net_.weight_rounding());
    }
    refinement_goal goal = energy_goal(1e-13);
    goal.bounds_values = true;
    solve_in_blocks(
        held.inner(), width, goal, {}, [&](std::size_t k, values& load) { drive(k, load); },
        [&](std::size_t k, const refined& task) { take(k, task); });
  }

  // A vertex that stays is a piece of its own, after the others.
  index piece_of(index i) const {
    return pieces_.stays(i) ? pieces_.count() + pieces_.node_of(i) : pieces_.piece_of(i);
  }
  indices nodes_of(index piece) const {
    return piece < pieces_.count() ? nodes_[piece] : indices{piece - pieces_.count()};
  }
  dense_vector row_of(index i) const {
    return pieces_.stays(i) ? dense_vector::Ones(1) : rows_.at(i);
  }

  double error() const { return error_; }  // of any entry

 private:
  void drive(std::size_t k, values& load) const {
    for (index i = 0; i < net_.size(); ++i) {
      if (pieces_.stays(i) || k >= nodes_[pieces_.piece_of(i)].size()) continue;
      const index node = nodes_[pieces_.piece_of(i)][k];
      if (node == pieces_.ground()) load[i] = net_.leak(i);
      net_.rows().neighbours(i, [&](index j, double weight) {
        if (pieces_.stays(j) && pieces_.node_of(j) == node) load[i] += weight;
      });
    }
  }

  void take(std::size_t k, const refined& task) {
    for (auto& [i, row] : rows_) {
      if (const auto column = static_cast<Eigen::Index>(k); column < row.size())
        row[column] = std::max((*task.potential)[i], 0.0);
    }
    error_ = std::max(error_, task.max_error + load_rounding_);
  }

  const network& net_;
  const pieces_between& pieces_;
  std::vector<indices> nodes_;  // of each piece that has a coupled vertex
  std::map<index, dense_vector> rows_;
  double load_rounding_ = 0;  // Loads are positive, so this is a relative error of the entries too.
  double error_ = 0;
};

}  // namespace

// What is taken out goes back by a greedy transport, to the largest entries first.
dense_matrix coupling_block::thinned(double fraction) const {
  const dense_vector in_row = capacities.rowwise().maxCoeff();
  const dense_vector in_column = capacities.colwise().maxCoeff();
  dense_vector from_row = dense_vector::Zero(capacities.rows());
  dense_vector from_column = dense_vector::Zero(capacities.cols());
  dense_matrix thin = capacities;
  std::vector<std::tuple<double, Eigen::Index, Eigen::Index>> entries;
  for (Eigen::Index b = 0; b < thin.cols(); ++b) {
    for (Eigen::Index a = 0; a < thin.rows(); ++a) {
      entries.emplace_back(thin(a, b), a, b);
      if (thin(a, b) >= fraction * std::min(in_row[a], in_column[b])) continue;
      from_row[a] += thin(a, b);
      from_column[b] += std::exchange(thin(a, b), 0);
    }
  }
  std::sort(entries.begin(), entries.end(), std::greater<>());
  for (const auto& [size, a, b] : entries) {
    const double moved = std::min(from_row[a], from_column[b]);
    thin(a, b) += moved;
    from_row[a] -= moved;
    from_column[b] -= moved;
  }
  return thin;
}

std::vector<coupling_block> coupling_blocks(const engine& held, const pieces_between& pieces,
                                            const arc_list& couplings) {
  const harmonic_rows psi(held, pieces, couplings);
  std::map<vertex_pair, arc_list> by_pieces;
  for (arc c : couplings) {
    if (psi.piece_of(c.from) > psi.piece_of(c.to)) std::swap(c.from, c.to);
    by_pieces[{psi.piece_of(c.from), psi.piece_of(c.to)}].push_back(c);
  }
  std::vector<coupling_block> blocks;
  for (const auto& [ends, own] : by_pieces) {
    coupling_block& block = blocks.emplace_back(
        coupling_block{psi.nodes_of(ends.first), psi.nodes_of(ends.second), {}, 0});
    dense_matrix left(count_of(block.rows), count_of(own));
    dense_matrix right(count_of(own), count_of(block.columns));
    double total = 0;
    for (index k = 0; k < count_of(own); ++k) {
      left.col(k) = own[k].weight * psi.row_of(own[k].from);
      right.row(k) = psi.row_of(own[k].to);
      total += own[k].weight;
    }
    block.capacities = product(left, right);
    const double of_rows = psi.error() * (count_of(block.rows) + count_of(block.columns));
    block.radius = safety_factor * total * (of_rows * (1 + of_rows) + rounding_of(count_of(own)));
  }
  return blocks;
}

}  // namespace hypercircle::detail
