// With negative weights the sum of the pieces may nearly cancel, or be indefinite. Let E be the
// equivalent's error, with |x'Ex| <= e x'|L|x, and let g be the gap of L. Then the true matrix is
// within the fraction e / g of L. So such pieces are fitted again, more closely, once the gap is
// known.

#include "reduce/kron/kron.hpp"
#include "reduce/kron/pieces_between.hpp"

namespace hypercircle::detail {
namespace {

constexpr int most_tightenings = 3;

// Between the nodes of the whole.
struct piece_edges {
  arc_list edges;
  arc_list radii;              // of the weights of a piece that has all of its edges
  interval response = {1, 1};  // of one that was fitted
};

// The weight between two nodes is the flux into one, when the other is at 1 and the rest at 0.
piece_edges whole_clique(const eliminated_piece& piece, const solver_settings& settings) {
  const network& net = piece.net;
  const index count = count_of(piece.nodes);
  numbered_boundary conditions = net.conditions();
  for (index a = 0; a < count; ++a) conditions.fixed.emplace_back(a, 0);
  const engine solver(net.with(net.graph(), conditions), settings);
  const auto each_link = [&](index a, const auto& visit) {
    for (index i = 0; i < net.size(); ++i) {
      if (a == count ? net.leak(i) != 0 : solver.net().leader(i) == a) {
        a == count ? visit(i, net.leak(i)) : net.rows().neighbours(i, visit);
      }
    }
  };
  std::vector<vertex_values> links(count + 1);  // of each node, and of the ground
  for (index a = 0; a <= count; ++a)
    each_link(a, [&](index i, double w) { links[a].emplace_back(i, w); });

  piece_edges clique;
  const auto take = [&](std::size_t a, const refined& task) {
    const double error = error_bounds_of(task.bounds).upper;
    for (index b = static_cast<index>(a) + 1; b <= count; ++b) {
      rough_sum flux{0, 0};
      double size = 0;
      for (const auto& [i, weight] : links[b]) {
        const double term = weight * (*task.potential)[i];
        flux.add({term, (4 * net.weight_rounding() + 2 * DBL_EPSILON) * std::abs(term)});
        size += std::abs(weight);
      }
      if (size == 0) continue;
      const index to = piece.in_whole(b);
      const double radius = safety_factor * (flux.radius + std::sqrt(size) * error);
      const bool is_lost = std::abs(flux.value) <= radius;
      if (!is_lost) clique.edges.push_back({piece.nodes[a], to, flux.value});
      clique.radii.push_back({piece.nodes[a], to, is_lost ? 2 * radius : radius});
    }
  };
  for (index a = 0; a < count; ++a) {
    conditions.fixed[a].second = 1;
    const engine driven(solver, net.with(net.graph(), conditions));
    conditions.fixed[a].second = 0;
    solve_in_blocks(
        driven.inner(), 1, energy_goal(1e-13), {}, [](std::size_t /*k*/, values& /*load*/) {},
        [&](std::size_t /*k*/, const refined& task) { take(a, task); });
  }
  return clique;
}

piece_edges in_the_whole(const eliminated_piece& piece, const fitted_edges& fitted) {
  piece_edges whole{{}, {}, fitted.response.bounds};
  for (const arc& e : fitted.edges) {
    const auto [a, b] = std::minmax(e.from, e.to);
    whole.edges.push_back({piece.in_whole(a), piece.in_whole(b), e.weight});
  }
  return whole;
}

// A piece may be indefinite or singular with its ends free, and yet have a clique.
piece_edges clique_of(const eliminated_piece& piece, const large_solver& solver,
                      const sparsity_goal& goal, const reduction_visitor& visitor) {
  try {
    measured_response measured = measure_response(solver, piece.space, goal.tolerance, visitor);
    require_definite(measured);
    return in_the_whole(piece, fit_to_measured(std::move(measured), goal, visitor));
  } catch (const input_error& e) {
    const bool is_of_signs =
        e.code() == error_code::singular_matrix || e.code() == error_code::indefinite_response;
    if (!is_of_signs || !piece.touches_nodes()) throw;
    return whole_clique(piece, solver.settings());
  }
}

network with_edges_added(const network& kept, const arc_list& added, bool by_size) {
  arc_list edges = edges_and_leaks(kept);
  for (const auto& [a, b, weight] : added)
    edges.push_back({a, b, by_size ? std::abs(weight) : weight});
  return network_of_edges(kept.size(), edges);
}

// The fraction of x'|L|x that the radii of the weights can reach, by the paths of a forest.
double fraction_of_radii(const network& sum, const arc_list& radii) {
  if (radii.empty()) return 0;
  const values path = path_resistances(certificate_forest(sum));
  const indices& component = sum.components().of;
  double fraction = 0;
  for (const auto& [a, b, radius] : radii) {
    const bool is_joined =
        b == sum.size() ? !sum.floats(component[a]) : component[a] == component[b];
    if (radius > 0) fraction += is_joined ? radius * (path[a] + potential_at(path, b)) : infinity;
  }
  return fraction * safety_factor;
}

class kron_builder {
 public:
  kron_builder(const large_solver& solver, const coarse_space& space, index terminal_count,
               const response_settings& settings, bool is_exact)
      : pieces_(solver.net(), space, terminal_count),
        kept_(pieces_.kept_part(false)),
        solving_(solver.settings()),
        settings_(settings),
        is_exact_(is_exact) {
    for (index piece = 0; piece < pieces_.count(); ++piece) {
      node_total_ += node_counts_.emplace_back(pieces_.node_count(piece));
      sampled_count_ += is_sampled(piece) ? 1U : 0U;
    }
    if (sampled_count_ > 0 && !has_definite_matrix(solver, space)) refuse_indefinite_matrix();
  }

  kron_equivalent build(const sparsity_goal& goal) {
    const piece_edges added = replace_pieces(goal);
    const network sum = with_edges_added(kept_, added.edges, false);
    kron_equivalent kron{sum};
    kron.response.risk = sampled_count_ > 0 ? sampled_response_risk : 0;
    for (const auto& [a, b, weight] : added.edges) {
      if (b != sum.size()) kron.equivalent_edges.push_back({a, b, weight});
    }
    if (sum.is_signed()) kron.response.gap = engine(sum, solving_, false).inner().basis().gap;

    // The edges may be written apart or added up, so the rounding of both counts.
    const double growth =
        safety_factor *
        cancellation(with_edges_added(pieces_.kept_part(true), added.edges, true), sum);
    const double rounding = growth * (kept_.weight_rounding() + sum.weight_rounding());
    const bool are_all_definite = !kept_.is_signed() && added.radii.empty();
    const interval of_definite = added.response;
    const double of_pieces = are_all_definite ? 0 : growth * distance_from_one(of_definite);
    const double fraction = safety_factor *
                            (of_pieces + rounding + fraction_of_radii(sum, added.radii)) /
                            kron.response.gap;
    const interval start = are_all_definite ? of_definite : interval{1, 1};
    kron.response.bounds =
        fraction < 0.5 ? interval{round_down(narrow(start.lower * (1 - 2 * wide{fraction}))),
                                  round_up(widen(start.upper * (1 + 2 * wide{fraction})))}
                       : interval{0, infinity};
    return kron;
  }

 private:
  bool is_sampled(index piece) const {
    return !is_exact_ && settings_.is_sampled(node_counts_[piece]);
  }

  // A piece with positive weights has a clique with positive weights.
  piece_edges replace_piece(index k, const eliminated_piece& piece, const sparsity_goal& all) {
    if (is_exact_ && piece.touches_nodes()) return whole_clique(piece, solving_);
    const sparsity_goal goal{all.tolerance, edges_for(k, all.max_edges),
                             all.positive || !piece.net.is_signed()};
    const large_solver solver(piece.net, solving_);
    if (!is_sampled(k)) return clique_of(piece, solver, goal, settings_.visitor);
    const std::size_t most_calls = sampled_count_ * (most_tightenings + 1);
    return in_the_whole(piece,
                        fit_to_samples(solver, piece.space, goal, settings_.visitor, most_calls));
  }

  // Each piece gets the edges that connect it, and its part of any others that the limit allows.
  std::size_t edges_for(index piece, std::size_t most_edges) const {
    if (most_edges == std::numeric_limits<std::size_t>::max()) return most_edges;
    const double left = static_cast<double>(most_edges) - kept_.rows().edge_count() -
                        static_cast<double>(kept_.conditions().leaks.size());
    return static_cast<std::size_t>(std::max(left, 0.0) * node_counts_[piece] /
                                    std::max(node_total_, 1.0));
  }

  piece_edges replace_pieces(const sparsity_goal& goal) {
    piece_edges all;
    for (index k = 0; k < pieces_.count(); ++k) {
      const eliminated_piece piece = pieces_.at(k);
      if (piece.nodes.size() == 1 && !piece.net.has_leaks()) continue;
      const piece_edges replacement = replace_piece(k, piece, goal);
      all.edges.insert(all.edges.end(), replacement.edges.begin(), replacement.edges.end());
      all.radii.insert(all.radii.end(), replacement.radii.begin(), replacement.radii.end());
      all.response = {std::min(all.response.lower, replacement.response.lower),
                      std::max(all.response.upper, replacement.response.upper)};
    }
    return all;
  }

  pieces_between pieces_;
  network kept_;
  indices node_counts_;
  double node_total_ = 0;
  std::size_t sampled_count_ = 0;
  solver_settings solving_;
  const response_settings& settings_;
  bool is_exact_;
};

}  // namespace

kron_equivalent eliminate_others(const large_solver& solver, const coarse_space& space,
                                 index terminal_count, const sparsity_goal& goal,
                                 const response_settings& settings) {
  kron_builder builder(solver, space, terminal_count, settings, goal.is_exact);
  sparsity_goal now = goal;
  kron_equivalent best = builder.build(now);
  const bool may_tighten = solver.net().is_signed() && !goal.positive && !goal.is_exact;
  for (int round = 0; may_tighten && round < most_tightenings; ++round) {
    const double error = distance_from_one(best.response.bounds);
    if (error <= goal.tolerance) break;
    now.tolerance *=
        std::clamp(goal.tolerance / (2 * error), std::min(best.response.gap / 8, 1e-2), 0.5);
    kron_equivalent next = builder.build(now);
    if (distance_from_one(next.response.bounds) <= error) best = std::move(next);
  }
  return best;
}

}  // namespace hypercircle::detail
