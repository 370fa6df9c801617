// With E = P - Psi and Q'P = I + M, the energy of E y is
//
//     y'P'A P y  -  y'S^+ y  -  2 (M y)'S^+ y.
//
// The rows of P sum to 1, so P'A P is a Laplacian on the nodes, and is judged as a reduced graph
// is. If A is indefinite, twice the energy on its negative edges is added, which gives the norm of
// |A|.

#include <map>
#include <numeric>

#include "reduce/basis/prolongation.hpp"

namespace hypercircle::detail {
namespace {

constexpr index strip_rows = 256;

// What the edges within one aggregate, or between two, add to P'A P.
struct gram_part {
  indices nodes;
  dense_matrix products;
  wide rounding = 0;  // of y'P'A P y, relative to |y|^2
};

class gram_builder {
 public:
  gram_builder(const network& net, const basis_blocks& basis, const node_paths& paths)
      : net_(net), basis_(basis), paths_(paths), ground_(basis.aggregates.count) {}

  // For each neighbour that comes no earlier. The ground counts as one.
  std::vector<gram_part> parts_of(index a) const {
    std::map<index, arc_list> edges;
    basis_.each_member(a, [&](index i) {
      if (net_.leak(i) != 0) edges[ground_].push_back({i, net_.size(), net_.leak(i)});
      net_.rows().neighbours(i, [&](index j, double weight) {
        const index b = basis_.aggregates.of[j];
        if (b > a || (b == a && j > i)) edges[b].push_back({i, j, weight});
      });
    });
    std::vector<gram_part> parts;
    parts.reserve(edges.size());
    for (const auto& [b, between] : edges) parts.push_back(part_between(a, b, between));
    return parts;
  }

 private:
  gram_part part_between(index a, index b, const arc_list& edges) const {
    gram_part part{basis_.columns[a], {}};
    indices places;  // of the other block's columns
    for (const index node : b == ground_ ? indices(1, ground_) : basis_.columns[b]) {
      const auto position = std::find(part.nodes.begin(), part.nodes.end(), node);
      places.push_back(static_cast<index>(position - part.nodes.begin()));
      if (position == part.nodes.end()) part.nodes.push_back(node);
    }
    const index width = count_of(part.nodes);
    part.products = dense_matrix::Zero(width, width);
    dense_vector sizes = dense_vector::Zero(width);
    const double one = 1;
    for (index first = 0; first < count_of(edges); first += strip_rows) {
      dense_matrix differences =
          dense_matrix::Zero(width, std::min(strip_rows, count_of(edges) - first));
      dense_vector weights(differences.cols());
      for (index e = 0; e < differences.cols(); ++e) {
        const auto [i, j, weight] = edges[first + e];
        std::copy_n(basis_.row_of(i), basis_.width(a), differences.col(e).data());
        const double* const other = j == net_.size() ? &one : basis_.row_of(j);
        for (index k = 0; k < count_of(places); ++k) differences(places[k], e) -= other[k];
        weights(e) = weight;
      }
      const dense_matrix fluxes = differences * weights.asDiagonal();
      part.products.triangularView<Eigen::Lower>() += fluxes * differences.transpose();
      sizes += fluxes.cwiseProduct(differences).cwiseAbs().rowwise().sum();
    }
    // An entry is off by at most gamma s_b s_c, and R_bc is at most 2 (R_ab + R_ac).
    wide all = 0;
    wide far = 0;
    for (index k = 0; k < width; ++k) {
      const wide size = root(sizes(k) + DBL_TRUE_MIN * count_of(edges) / DBL_EPSILON);
      const wide path = paths_.between(a, part.nodes[k]);
      all += size;
      far += size * path * path;
    }
    // The parts of all pairs of aggregates are added too.
    const auto terms = static_cast<Eigen::Index>(edges.size()) + Eigen::Index{ground_} * ground_;
    part.rounding = 2.001 * (rounding_of(terms) + net_.weight_rounding()) * all * far;
    return part;
  }

  const network& net_;
  const basis_blocks& basis_;
  const node_paths& paths_;
  index ground_;
};

// Bounds y'P'A P y / |y|^2.
wide largest_energy(const network& net, const basis_blocks& basis,
                    const measured_response& response, const node_paths& paths, int threads) {
  const node_tree& tree = response.tree;
  const gram_builder builder(net, basis, paths);
  dense_matrix sum = dense_matrix::Zero(tree.size(), tree.size());
  wide rounding = 0;
  constexpr index batch = 16;
  for (index first = 0; first < basis.aggregates.count; first += batch) {
    std::vector<std::vector<gram_part>> batch_parts(
        std::min(batch, basis.aggregates.count - first));
    for_tasks(threads, batch_parts.size(), [&](std::size_t k) {
      batch_parts[k] = builder.parts_of(first + static_cast<index>(k));
    });
    for (const std::vector<gram_part>& parts : batch_parts) {
      for (const gram_part& part : parts) {
        rounding += part.rounding;
        for (index c = 0; c < count_of(part.nodes); ++c) {
          for (index r = c + 1; r < count_of(part.nodes); ++r) {
            const auto [p, q] = std::minmax(tree.place[part.nodes[r]], tree.place[part.nodes[c]]);
            sum(p, q) -= part.products(r, c);
          }
        }
      }
    }
  }
  arc_list edges;
  for (index q = 0; q < tree.size(); ++q) {
    for (index p = 0; p < q; ++p) {
      if (sum(p, q) != 0) edges.push_back({tree.node[p], tree.node[q], sum(p, q)});
    }
  }
  return widen(1 / wide{confirmed_response(response, edges).lower} + rounding);
}

// Bounds the root of the energy of E y on the negative edges. With y = R z in the tree's
// coordinates, the differences of Psi y are D S^-1 R z, and S^-1 R is R^-T but for the radius.
wide on_negative_edges(const network& net, const basis_blocks& basis,
                       const measured_response& response) {
  const node_tree& tree = response.tree;
  const arc_list edges = negative_edges(net);
  dense_matrix fluxes = dense_matrix::Zero(tree.size(), count_of(edges));
  for (index e = 0; e < count_of(edges); ++e) {
    const auto add = [&](index i, double sign) {
      if (i == net.size()) return void(fluxes(tree.place[basis.aggregates.count], e) += sign);
      const indices& nodes = basis.columns[basis.aggregates.of[i]];
      for (index k = 0; k < count_of(nodes); ++k)
        fluxes(tree.place[nodes[k]], e) += sign * basis.row_of(i)[k];
    };
    add(edges[e].from, 1);
    add(edges[e].to, -1);
    for (index p = tree.size(); p-- > 0;) {
      if (!tree.is_root(p)) fluxes(tree.parent[p], e) += fluxes(p, e);
      fluxes(p, e) *= tree.is_root(p) ? 0 : std::sqrt(-edges[e].weight) / tree.scale(p);
    }
  }
  const auto factor = response.factor.triangularView<Eigen::Lower>();
  const dense_matrix exact = factor.solve(response.negative_differences.transpose());
  const dense_matrix difference = factor.transpose() * fluxes - exact;
  const double size = norm_above(difference);
  const double rounding = rounding_of(tree.size()) + net.weight_rounding();
  const wide norm = root(confirmed_spectrum(difference * difference.transpose()).upper +
                         rounding_of(difference.cols()) * size * size);
  const double factor_norm = norm_above(response.factor);
  const wide slack =
      response.inverse_norm * wide{response.difference_error} +
      rounding * factor_norm * (norm_above(fluxes) + response.inverse_norm * norm_above(exact));
  const wide stretch = 1 / (1 - wide{response.radius});
  return widen((norm + (response.radius * norm_above(exact) + 2 * slack) * stretch) * stretch);
}

// (M y)_a sums the columns' means times y_b - y_a. No aggregate's indicator has more energy than
// the weight around it.
void bound_blocks(const network& net, const share_matrix& shares, const basis_blocks& basis,
                  const node_paths& paths, basis_bounds& bounds) {
  wide mean_error = 0;
  for (index a = 0; a < basis.aggregates.count; ++a) {
    const index width = basis.width(a);
    values means(width, 0.0);
    values radii = means;
    values largest = means;
    double around = 0;
    const double rounding = rounding_of(basis.members.size(a));
    basis.each_member(a, [&](index i) {
      const double* const row = basis.row_of(i);
      const double radius = shares.radius[i] + rounding * shares.share[i];
      for (index k = 1; k < width; ++k) {
        means[k] += shares.share[i] * row[k];
        radii[k] += radius * std::abs(row[k]);
        largest[k] = std::max(largest[k], std::abs(row[k]));
      }
      around += std::abs(net.leak(i));
      net.rows().neighbours(i, [&](index j, double weight) {
        around += basis.aggregates.of[j] == a ? 0 : std::abs(weight);
      });
    });
    wide path_sum = 0;
    for (index k = 1; k < width; ++k) {
      const wide path = paths.between(a, basis.columns[a][k]);
      path_sum += path * largest[k];
      mean_error += path * root(around) * (std::abs(means[k]) + radii[k]);
    }
    bounds.path_sums.push_back(round_up(widen(safety_factor * path_sum)));
  }
  bounds.mean_error = round_up(widen(1.01 * mean_error * bounds.norm_factor));
}

}  // namespace

basis_bounds bound_basis(const network& net, const share_matrix& shares, const basis_blocks& basis,
                         const measured_response& response, int threads) {
  basis_bounds bounds;
  bounds.norm_factor = response.norm_factor;
  bounds.has_definite_matrix = response.has_definite_matrix;
  if (!(response.radius < 1)) {
    bounds.path_sums.assign(basis.aggregates.count, infinity);
    return bounds;
  }
  const node_paths paths = paths_in_tree(response, basis.aggregates.count, 1);
  bound_blocks(net, shares, basis, paths, bounds);
  wide square = largest_energy(net, basis, response, paths, threads) + 2 * wide{bounds.mean_error};
  if (!response.has_definite_matrix) {
    const wide negative = on_negative_edges(net, basis, response);
    square += 2 * negative * negative;
  }
  bounds.error = round_up(widen(root(std::max(widen(square) - 1, wide{0}))));
  if (!(square < infinity)) bounds.error = infinity;
  const double flux_factor = response.has_definite_matrix ? response.oscillation_factor : 1;
  bounds.of_oscillation = round_up(widen(wide{bounds.error} * flux_factor +
                                         wide{bounds.mean_error} * response.oscillation_factor));
  return bounds;
}

// The means are off by e |Q'u| through the response, and by delta |w| through the basis, where w is
// the part of u that has no means. Those two parts are orthogonal if A is definite.
double all_loads_error(const basis_bounds& bounds, const interval& response, bool has_fixed) {
  if (!(response.lower > 0)) return infinity;
  const wide upper = response.upper;
  const wide by_response =
      has_fixed ? std::max(upper / response.lower - upper, upper - 1) : distance_from_one(response);
  const wide of_means = by_response + upper * bounds.mean_error + DBL_EPSILON;
  const wide of_oscillation = upper * bounds.error;
  return round_up(widen(bounds.has_definite_matrix
                            ? root(of_means * of_means + of_oscillation * of_oscillation)
                            : of_means * bounds.norm_factor + of_oscillation));
}

}  // namespace hypercircle::detail
