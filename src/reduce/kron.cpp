// With negative weights the sum of the pieces may nearly cancel, or be indefinite. Let E be the
// equivalent's error, with |x'Ex| <= e x'|L|x, and let g be the gap of L. Then the true matrix is
// within the share e / g of L. So such pieces are fitted again, more closely, once the gap is
// known.

#include "reduce/kron.hpp"

#include "bounds/basis.hpp"
#include "reduce/pieces_between.hpp"
#include "reduce/sampled_reduction.hpp"
#include "reduce/sparsify.hpp"

namespace hypercircle::detail {
namespace {

constexpr int most_tightenings = 3;

// Between the nodes of the whole. An end that is `none` is the ground.
struct piece_edges {
  array<arc> edges;
  array<arc> radii;            // of the weights of an indefinite piece, which has all of its edges
  interval response = {1, 1};  // of a definite one
};

// The weight between two nodes is the flux into one, when the other is at 1 and the rest at 0.
piece_edges whole_clique(const eliminated_piece& piece, unsigned threads) {
  const network& net = piece.net;
  const index count = count_of(piece.nodes);
  numbered_boundary conditions = net.conditions();
  for (index a = 0; a < count; ++a) conditions.fixed.emplace_back(a, 0);
  const engine solver(net.with(net.graph(), conditions), threads);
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

  piece_edges found;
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
      const index to = b == count ? none : piece.nodes[b];
      if (flux.value != 0) found.edges.push_back({piece.nodes[a], to, flux.value});
      found.radii.push_back({piece.nodes[a], to, 1.001 * (flux.radius + std::sqrt(size) * error)});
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
  return found;
}

piece_edges in_the_whole(const eliminated_piece& piece, const arc_list& edges,
                         const interval& response) {
  piece_edges found{{}, {}, response};
  for (const arc& e : edges) {
    const auto [a, b] = std::minmax(e.from, e.to);
    found.edges.push_back(
        {piece.nodes[a], b == piece.nodes.size() ? none : piece.nodes[b], e.weight});
  }
  return found;
}

piece_edges fitted_clique(const eliminated_piece& piece, const sparsity_goal& goal,
                          unsigned threads, const reduction_visitor& visitor) {
  const measured_response measured =
      measure_response(piece.net, piece.zones, goal.tolerance, threads, visitor);
  if (measured.is_indefinite && piece.zones.weight.back() == 0) return whole_clique(piece, threads);
  require_definite(measured);
  const arc_list edges = sparse_edges(measured, goal, visitor);
  return in_the_whole(piece, edges, confirmed_response(measured, edges));
}

// A piece may be singular with its ends free, and yet have a clique.
piece_edges clique_of(const eliminated_piece& piece, const sparsity_goal& goal, unsigned threads,
                      const reduction_visitor& visitor) {
  try {
    return fitted_clique(piece, goal, threads, visitor);
  } catch (const input_error& e) {
    if (e.code() != error_code::singular_matrix || piece.zones.weight.back() != 0) throw;
    return whole_clique(piece, threads);
  }
}

network with_edges_added(const network& kept, const array<arc>& added, bool by_size) {
  auto arcs = edges_as<array<arc>>(kept.rows());
  numbered_boundary conditions = kept.conditions();
  for (const auto& [a, b, weight] : added) {
    const double own = by_size ? std::abs(weight) : weight;
    b == none ? void(conditions.leaks.emplace_back(a, own)) : arcs.push_back({a, b, own});
  }
  return network(assemble(rows_of(kept.size(), std::move(arcs)), symmetrize::refuse, name_by_number,
                          nullptr, signs::any),
                 conditions);
}

// The most by which the sizes that were added exceed the size of their sum.
double cancellation(const network& sizes, const network& sum) {
  double most = 1;
  sizes.rows().each_edge([&](index /*e*/, index a, index b, double size) {
    const index found = sum.rows().find_arc(a, b);
    most = std::max(most, found == none ? infinity : size / std::abs(sum.rows().weights[found]));
  });
  for (index a = 0; a < sizes.size(); ++a) {
    if (sizes.leak(a) > 0) most = std::max(most, sizes.leak(a) / std::abs(sum.leak(a)));
  }
  return most * 1.001;
}

// The share of x'|L|x that the radii of the weights can reach, by the paths of a forest.
double share_of_radii(const network& sum, const array<arc>& radii) {
  if (radii.empty()) return 0;
  const values path = path_resistances(certificate_forest(sum));
  const indices& component = sum.components().of;
  double share = 0;
  for (const auto& [a, b, radius] : radii) {
    const bool is_joined = b == none ? !sum.floats(component[a]) : component[a] == component[b];
    if (radius > 0) share += is_joined ? radius * (path[a] + (b == none ? 0 : path[b])) : infinity;
  }
  return share * 1.001;
}

class kron_builder {
 public:
  kron_builder(const network& net, const zoning& zones, index terminal_count,
               const kron_settings& settings)
      : pieces_(net, zones, terminal_count), kept_(pieces_.kept_part(false)), settings_(settings) {
    for (index piece = 0; piece < pieces_.count(); ++piece) {
      node_total_ += node_counts_.emplace_back(pieces_.node_count(piece));
      sampled_count_ += is_sampled(piece) ? 1U : 0U;
    }
    if (sampled_count_ > 0 && !has_definite_matrix(net, zones, settings.threads))
      refuse_indefinite_matrix();
  }

  kron_equivalent build(const sparsity_goal& goal) {
    const piece_edges added = replace_pieces(goal);
    const network sum = with_edges_added(kept_, added.edges, false);
    kron_equivalent found;
    found.response_risk = sampled_count_ > 0 ? sampled_response_risk : 0;
    found.reduced.graph = from_tidy_rows(sum.rows(), 0, true);
    for (const auto& [a, leak] : sum.conditions().leaks)
      found.reduced.conditions.leaks.emplace_back(a, leak);
    for (const auto& [a, b, weight] : added.edges) {
      if (b != none) found.equivalent_edges.push_back({a, b, weight});
    }
    if (sum.is_signed()) found.gap = engine(sum, settings_.threads, false).inner().basis().gap;

    // The edges may be written apart or added up, so the rounding of both counts.
    const double growth =
        cancellation(with_edges_added(pieces_.kept_part(true), added.edges, true), sum);
    const double rounding = growth * (kept_.weight_rounding() + sum.weight_rounding());
    const bool are_all_definite = !kept_.is_signed() && added.radii.empty();
    const interval own = added.response;
    const double of_pieces = are_all_definite ? 0 : growth * distance_from_one(own);
    const double share =
        1.001 * (of_pieces + rounding + share_of_radii(sum, added.radii)) / found.gap;
    const interval start = are_all_definite ? own : interval{1, 1};
    found.response = share < 0.5 ? interval{round_down(narrow(start.lower * (1 - 2 * wide{share}))),
                                            round_up(widen(start.upper * (1 + 2 * wide{share})))}
                                 : interval{0, infinity};
    return found;
  }

 private:
  bool is_sampled(index piece) const { return node_counts_[piece] > settings_.most_measured; }

  // A piece with positive weights has a clique with positive weights.
  piece_edges replace_piece(index k, const eliminated_piece& piece, const sparsity_goal& all) {
    const sparsity_goal goal{all.tolerance, edges_for(k, all.max_edges),
                             all.positive || !piece.net.is_signed()};
    if (!is_sampled(k)) return clique_of(piece, goal, settings_.threads, settings_.visitor);
    const std::size_t most_samplers = sampled_count_ * (most_tightenings + 1);
    const sampled_graph found = response_sampler(piece.net, piece.zones, most_samplers,
                                                 settings_.threads, settings_.visitor)
                                    .fit(goal);
    return in_the_whole(piece, found.edges, found.response);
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
      const piece_edges own = replace_piece(k, piece, goal);
      all.edges.insert(all.edges.end(), own.edges.begin(), own.edges.end());
      all.radii.insert(all.radii.end(), own.radii.begin(), own.radii.end());
      all.response = {std::min(all.response.lower, own.response.lower),
                      std::max(all.response.upper, own.response.upper)};
    }
    return all;
  }

  pieces_between pieces_;
  network kept_;
  indices node_counts_;
  double node_total_ = 0;
  std::size_t sampled_count_ = 0;
  const kron_settings& settings_;
};

}  // namespace

kron_equivalent eliminate_others(const network& net, const zoning& zones, index terminal_count,
                                 const sparsity_goal& goal, const kron_settings& settings) {
  kron_builder builder(net, zones, terminal_count, settings);
  sparsity_goal now = goal;
  kron_equivalent best = builder.build(now);
  const bool may_tighten = net.is_signed() && !goal.positive;
  for (int round = 0; may_tighten && round < most_tightenings; ++round) {
    const double miss = distance_from_one(best.response);
    if (miss <= goal.tolerance) break;
    now.tolerance *= std::clamp(goal.tolerance / (2 * miss), std::min(best.gap / 8, 1e-2), 0.5);
    kron_equivalent next = builder.build(now);
    if (distance_from_one(next.response) <= miss) best = std::move(next);
  }
  return best;
}

}  // namespace hypercircle::detail
