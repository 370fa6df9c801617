// The columns of Psi come from one solve each, and are cut into pieces, one on each aggregate. A
// piece counts by its energy times the resistance between its aggregate and its column's, for each
// of its entries. Only the best pieces are held, so memory does not grow with the number of
// columns.

#include "reduce/basis/prolongation.hpp"

#include <numeric>

namespace hypercircle::detail {
namespace {

constexpr double first_entries = 16;  // for a vertex

// Entries are multiples of one step, so that their sums and differences are exact. It is this
// fraction of a power of two above every row's sum of sizes.
constexpr double entry_step = 0x1p-50;
constexpr double largest_row = 0x1p30;  // Beyond it, that step would spoil all the other rows.

struct column_piece {
  double score;
  index aggregate;
  index node;
  values entries;  // with a mean of zero

  bool operator<(const column_piece& other) const {
    return std::tie(other.score, aggregate, node) < std::tie(score, other.aggregate, other.node);
  }
};

class column_cutter {
 public:
  column_cutter(const engine& solver, const coarse_space& space, const measured_response& response,
                double tolerance)
      : net_(solver.net()),
        aggregates_(space.aggregates),
        members_(aggregates_),
        shares_(space),
        tree_(response.tree),
        resistance_(tree_.resistances(matrix_of_factor(response.factor))),
        laplacian_(tree_.entries(inverse_from_factor(response.factor))),
        tolerance_(tolerance),
        solver_(solver) {}

  const share_matrix& shares() const { return shares_; }

  // The best pieces, best first, with at most so many entries in all.
  std::vector<column_piece> best_pieces(double entries, const reduction_visitor& visitor) {
    room_ = entries;
    least_score_ = 1e-6 * tolerance_ * tolerance_;
    is_cut_short_ = false;
    heap_.clear();
    solve_in_blocks(
        solver_.inner(), tree_.size(), energy_goal(tolerance_ / 2, 0),
        [&](std::size_t done, std::size_t all) {
          if (visitor) visitor({reduction_stage::basis, done, all, 1});
        },
        [&](std::size_t place, values& load) {
          for (index i = 0; i < net_.size(); ++i)
            load[i] = shares_.share[i] *
                      laplacian_(tree_.place[aggregates_.of[i]], static_cast<index>(place));
          if (!(largest_magnitude(load, 1) < infinity)) load.assign(load.size(), 0.0);
        },
        [&](std::size_t place, const refined& task) {
          cut(static_cast<index>(place), *task.potential);
        });
    std::sort(heap_.begin(), heap_.end());
    return std::move(heap_);
  }

  bool is_cut_short() const { return is_cut_short_; }

 private:
  void cut(index place, values& column) {
    const indices& of = aggregates_.of;
    const balls means = shares_.means_of(aggregates_, column);
    for (index i = 0; i < net_.size(); ++i) column[i] -= means[of[i]].centre();
    values energy(aggregates_.count, 0.0);
    for (index i = 0; i < net_.size(); ++i) {
      double diagonal = std::abs(net_.leak(i)) * column[i] * column[i];
      net_.rows().neighbours(i, [&](index j, double weight) {
        const double difference = of[j] == of[i] ? column[i] - column[j] : column[i];
        diagonal += std::abs(weight) * difference * difference * (of[j] == of[i] ? 0.5 : 1);
      });
      energy[of[i]] += diagonal;
    }
    for (index a = 0; a < aggregates_.count; ++a) {
      const index block_place = tree_.place[a];
      if (block_place == place || tree_.root[block_place] != tree_.root[place]) continue;
      const double score = energy[a] * std::abs(resistance_(block_place, place)) / members_.size(a);
      if (score > least_score_ && score < infinity) keep({score, a, tree_.node[place], {}}, column);
    }
  }

  void keep(column_piece piece, const values& column) {
    const index* const first = members_.vertices.data() + members_.offsets[piece.aggregate];
    piece.entries.resize(members_.size(piece.aggregate));
    for (std::size_t k = 0; k < piece.entries.size(); ++k) piece.entries[k] = column[first[k]];
    room_ -= static_cast<double>(piece.entries.size());
    heap_.push_back(std::move(piece));
    std::push_heap(heap_.begin(), heap_.end());
    for (; room_ < 0; heap_.pop_back()) {
      std::pop_heap(heap_.begin(), heap_.end());
      room_ += static_cast<double>(heap_.back().entries.size());
      least_score_ = heap_.back().score;
      is_cut_short_ = true;
    }
  }

  const network& net_;
  const partition& aggregates_;
  member_lists members_;
  share_matrix shares_;
  const node_tree& tree_;
  dense_matrix resistance_;
  dense_matrix laplacian_;  // S^+
  double tolerance_;
  const engine& solver_;

  std::vector<column_piece> heap_;  // the worst on top
  double room_ = 0;
  double least_score_ = 0;
  bool is_cut_short_ = false;
};

// Gives a group its leader's row, and each column but the block's own a mean of zero. Returns the
// largest sum of sizes in a row.
double centre_block(const network& net, const share_matrix& shares, basis_blocks& basis, index a) {
  const index width = basis.width(a);
  const auto row_of = [&](index i) { return basis.entries.data() + basis.row_start(i); };
  values means(width, 0.0);
  basis.each_member(a, [&](index i) {
    const index lead = net.leader(i);
    if (lead != i && basis.aggregates.of[lead] == a) std::copy_n(row_of(lead), width, row_of(i));
    for (index k = 1; k < width; ++k) means[k] += shares.share[i] * row_of(i)[k];
  });
  double largest = 0;
  basis.each_member(a, [&](index i) {
    double size = 0;
    for (index k = 1; k < width; ++k) size += std::abs(row_of(i)[k] -= means[k]);
    largest = size < infinity ? std::max(largest, size) : infinity;
  });
  return largest;
}

// Q'P = I, and the own column takes what the others leave of 1. A block with a row too large for
// that becomes constant.
void meet_constraints(const network& net, const share_matrix& shares, basis_blocks& basis) {
  double largest = 1;
  for (index a = 0; a < basis.aggregates.count; ++a) {
    if (const double size = centre_block(net, shares, basis, a); size < largest_row) {
      largest = std::max(largest, size);
    } else {
      std::fill(&basis.entries[basis.starts[a]], basis.entries.data() + basis.starts[a + 1], 0.0);
    }
  }
  const double step = std::ldexp(entry_step, std::ilogb(largest) + 1);
  for (index i = 0; i < net.size(); ++i) {
    double* const row = basis.entries.data() + basis.row_start(i);
    row[0] = 1;
    for (index k = 1; k < basis.width(basis.aggregates.of[i]); ++k) {
      row[k] = std::rint(row[k] / step) * step + 0.0;
      row[0] -= row[k];
    }
  }
}

basis_blocks blocks_of(const partition& aggregates, const column_piece* first,
                       const column_piece* last) {
  std::vector<indices> columns(aggregates.count);
  for (index a = 0; a < aggregates.count; ++a) columns[a].push_back(a);
  for (const column_piece* piece = first; piece != last; ++piece)
    columns[piece->aggregate].push_back(piece->node);
  basis_blocks basis(aggregates, std::move(columns));
  std::vector<std::vector<const double*>> sources(aggregates.count);
  for (; first != last; ++first) sources[first->aggregate].push_back(first->entries.data());
  basis.entries.resize(basis.starts.back());
  for (index a = 0; a < aggregates.count; ++a) {
    double* next = basis.entries.data() + basis.starts[a];
    for (index r = 0; r < basis.members.size(a); ++r) {
      *next++ = 0;
      for (const double* source : sources[a]) *next++ = source[r];
    }
  }
  return basis;
}

}  // namespace

basis_blocks::basis_blocks(const partition& parts, std::vector<indices> block_columns)
    : aggregates(parts),
      members(parts),
      row(parts.of.size()),
      columns(std::move(block_columns)),
      starts(1, 0) {
  for (index a = 0; a < parts.count; ++a) {
    index next = 0;
    each_member(a, [&](index i) { row[i] = next++; });
    starts.push_back(starts.back() + std::size_t{next} * width(a));
  }
}

values basis_blocks::potential_for(const values& means) const {
  values potential(row.size());
  values differences;
  for (index a = 0; a < aggregates.count; ++a) {
    differences.clear();
    for (const index b : columns[a])
      differences.push_back((b < means.size() ? means[b] : 0) - means[a]);
    each_member(a, [&](index i) {
      potential[i] =
          means[a] + std::inner_product(differences.begin(), differences.end(), row_of(i), 0.0);
    });
  }
  return potential;
}

prolongation build_basis(const large_solver& large, const coarse_space& space,
                         const measured_response& response, const basis_goal& goal,
                         const reduction_visitor& visitor) {
  const engine solver = large.released(space.aggregates, share_matrix(space).leader);
  const network& net = solver.net();
  const int workers = large.threads();
  column_cutter cutter(solver, space, response, goal.tolerance);
  const auto trial = [&](const std::vector<column_piece>& pieces, std::size_t count) {
    prolongation basis{blocks_of(space.aggregates, pieces.data(), pieces.data() + count)};
    meet_constraints(net, cutter.shares(), basis);
    if (response.has_definite_matrix) {
      smooth_basis(net, cutter.shares(), basis, workers);
      meet_constraints(net, cutter.shares(), basis);
    }
    basis.bounds = bound_basis(net, cutter.shares(), basis, response, workers);
    return basis;
  };
  std::size_t count = 0;
  for (double most = usual_basis_entries;; most *= 3) {
    const std::vector<column_piece> pieces = cutter.best_pieces((most - 1) * net.size(), visitor);
    for (double room = (first_entries - 1) * net.size();
         most == usual_basis_entries && room > 0 && count < pieces.size();)
      room -= static_cast<double>(pieces[count++].entries.size());
    count = std::min(count, pieces.size());
    for (;;) {
      prolongation basis = trial(pieces, count);
      const bool is_last = count == pieces.size();
      if (basis.bounds.error <= goal.tolerance ||
          (is_last && !(goal.may_grow && cutter.is_cut_short())))
        return basis;
      if (is_last) break;
      // The square of delta goes about as the score of the first piece that is omitted.
      const double fall = std::pow(std::min(0.7 * goal.tolerance / basis.bounds.error, 0.5), 2);
      const double least = fall * pieces[count].score;
      while (count < pieces.size() && pieces[count].score >= least) ++count;
    }
  }
}

}  // namespace hypercircle::detail
