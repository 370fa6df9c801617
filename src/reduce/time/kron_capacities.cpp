// The moved capacities have the errors of their solves, and most couplings in a large block are too
// small to be worth an element. One test covers both: error C + time L, plus or minus the change,
// less the radii, is a graph with weights of both signs, and a factor shows that it is
// semidefinite.

#include "reduce/time/kron_capacities.hpp"

#include "graph/ground.hpp"
#include "linear/pencil.hpp"
#include "reduce/time/coupling_blocks.hpp"

namespace hypercircle::detail {
namespace {

struct drained_capacities {
  values value;  // at each node
  values radius;
};

// With the capacities as the load, each node takes up its part.
drained_capacities drain(const engine& held, const pieces_between& pieces, values capacities) {
  const network& net = held.net();
  std::vector<rough_sum> sums(pieces.ground(), rough_sum{0, 0});
  std::vector<char> has_capacity(pieces.count(), 0);
  for (index i = 0; i < net.size(); ++i) {
    if (pieces.stays(i)) {
      sums[pieces.node_of(i)].add({std::exchange(capacities[i], 0), 0});
    } else if (capacities[i] > 0) {
      has_capacity[pieces.piece_of(i)] = 1;
    }
  }
  arc_list contacts;
  for (index i = 0; i < net.size(); ++i) {
    if (pieces.stays(i) || has_capacity[pieces.piece_of(i)] == 0) continue;
    net.rows().neighbours(i, [&](index j, double weight) {
      if (pieces.stays(j)) contacts.push_back({i, j, weight});
    });
  }
  const line_fluxes flows = contacts.empty() ? line_fluxes{} : flows_on(held, contacts, capacities);
  for (std::size_t k = 0; k < contacts.size(); ++k) {
    const double radius =
        std::max(flows.upper[k] - flows.value[k], flows.value[k] - flows.lower[k]);
    sums[pieces.node_of(contacts[k].to)].add(
        {flows.value[k], radius + 2 * net.weight_rounding() * std::abs(flows.value[k])});
  }
  drained_capacities drained;
  for (const auto& [value, radius] : sums) {
    drained.value.push_back(net.is_signed() || value > 0 ? value : 0);
    drained.radius.push_back(safety_factor * radius);
  }
  return drained;
}

void add_block(const coupling_block& block, const dense_matrix& entries, arc_list& edges) {
  for (index b = 0; b < count_of(block.columns); ++b) {
    for (index a = 0; a < count_of(block.rows); ++a) {
      if (entries(a, b) != 0 && block.rows[a] != block.columns[b])
        edges.push_back({block.rows[a], block.columns[b], entries(a, b)});
    }
  }
}

// Graphs are lists of edges here, with the ground as the last node.
class capacity_mover {
 public:
  capacity_mover(const engine& held, const pieces_between& pieces, const capacity_matrix& large,
                 const network& reduced)
      : count_(pieces.ground()),
        drained_(drain(held, pieces, large.to_ground)),
        blocks_(coupling_blocks(held, pieces, large.couplings)),
        conductances_(edges_and_leaks(reduced)) {
    for (index a = 0; a < count_; ++a) radii_.push_back({a, count_, drained_.radius[a]});
    // The square of any difference within a block is at most twice the sum of those to one node.
    for (const coupling_block& block : blocks_) {
      for (const indices* nodes : {&block.rows, &block.columns}) {
        for (const index a : *nodes) radii_.push_back({a, block.rows[0], 2 * block.radius});
      }
    }
  }

  bool can_thin() const {
    return std::any_of(blocks_.begin(), blocks_.end(),
                       [](const coupling_block& block) { return block.is_worth_thinning(); });
  }

  // The couplings, and what thinning has changed.
  std::pair<arc_list, arc_list> couplings(double fraction) const {
    std::pair<arc_list, arc_list> both;
    for (const coupling_block& block : blocks_) {
      const bool thins = fraction > 0 && block.is_worth_thinning();
      const dense_matrix entries = thins ? block.thinned(fraction) : block.capacities;
      add_block(block, entries, both.first);
      if (thins) add_block(block, entries - block.capacities, both.second);
    }
    return both;
  }

  capacity_matrix matrix_with(const arc_list& couplings) const {
    capacity_matrix matrix = capacities_of_edges(count_, couplings);
    for (index a = 0; a < count_; ++a) matrix.to_ground[a] += drained_.value[a];
    return matrix;
  }

  // Half of the error is left for the rounding of the sums, and the last term covers the rest.
  bool is_within(const kron_capacities& claim, const arc_list& change, double sign) const {
    arc_list terms;
    const auto add = [&](const arc_list& edges, double factor) {
      for (const auto& [a, b, weight] : edges) {
        const double term = factor * weight;
        if (a != b && term != 0) terms.push_back({a, b, term - 8 * DBL_EPSILON * std::abs(term)});
      }
    };
    arc_list capacities = claim.matrix.couplings;
    for (index a = 0; a < count_; ++a) capacities.push_back({a, count_, claim.matrix.to_ground[a]});
    add(capacities, claim.error / 2);
    add(conductances_, claim.time);
    add(change, sign);
    add(radii_, -1);
    const auto is_finite = [](const arc& e) { return std::isfinite(e.weight); };
    return std::all_of(terms.begin(), terms.end(), is_finite) &&
           is_proved_semidefinite(network_of_edges(count_, terms));
  }

 private:
  index count_;
  drained_capacities drained_;
  std::vector<coupling_block> blocks_;
  arc_list conductances_;
  arc_list radii_;
};

}  // namespace

kron_capacities move_capacities(const engine& held, const pieces_between& pieces,
                                const capacity_matrix& large, const network& reduced,
                                double time_constant) {
  const capacity_mover mover(held, pieces, large, reduced);
  const bool can_prove = time_constant < infinity;
  for (const double fraction : {0.3, 0.1, 0.03, 0.01, 0.003, 1e-3, 1e-4}) {
    if (!can_prove || !mover.can_thin()) break;
    const auto [couplings, change] = mover.couplings(fraction);
    kron_capacities claim{mover.matrix_with(couplings), thinning_error,
                          thinning_time * time_constant};
    if (mover.is_within(claim, change, 1) && mover.is_within(claim, change, -1)) return claim;
  }
  kron_capacities claim{mover.matrix_with(mover.couplings(0).first)};
  for (const double fraction : {1e-4, 1e-2, 1.0}) {
    claim.error = fraction * thinning_error;
    claim.time = fraction * thinning_time * time_constant;
    if (can_prove && mover.is_within(claim, {}, 1)) return claim;
  }
  return {std::move(claim.matrix)};
}

}  // namespace hypercircle::detail
