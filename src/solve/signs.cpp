#include "solve/signs.hpp"

#include "flux/node_tree.hpp"
#include "graph/ground.hpp"
#include "linear/conjugate_gradients.hpp"
#include "solve/refinement.hpp"

namespace hypercircle::detail {

struct sign_analysis::state {
  state(const network& net, const solver_settings& settings)
      : positive(net.magnitudes(), settings, false) {}

  // F'x in the tree's coordinates, for its branches only.
  dense_vector drops(const values& x) const {
    const auto at = [&](index p) {
      return vertex[tree.node[p]] == none ? 0 : x[vertex[tree.node[p]]];
    };
    dense_vector result(branches.size());
    for (index k = 0; k < count_of(branches); ++k)
      result(k) = (at(branches[k]) - at(tree.parent[branches[k]])) * tree.scale(branches[k]);
    return result;
  }

  void add_dipole(values& load, index p, double size) const {
    if (const index i = vertex[tree.node[p]]; i != none) load[i] += size;
    if (const index i = vertex[tree.node[tree.parent[p]]]; i != none) load[i] -= size;
  }

  engine positive;
  std::optional<network> negative_part;
  indices vertex;  // of each node; none for the ground
  node_tree tree;
  indices branches;       // the places that are no roots
  dense_matrix coupling;  // 2 R T^-1 R'
  double gap = 0;
  bool is_definite = true;
};

namespace {

using sign_state = sign_analysis::state;

// The negative edges as an error sees them: a group is one node, and fixed vertices are the ground.
compact_graph negative_nodes(const network& net, const network& negative, indices& vertex) {
  indices node(net.size(), none);
  vertex.assign(1, none);
  const auto node_of = [&](index i) {
    if (i == net.size() || net.is_fixed(i)) return index{0};
    index& number = node[net.leader(i)];
    if (number == none) {
      number = count_of(vertex);
      vertex.push_back(i);
    }
    return number;
  };
  arc_list arcs;
  for (const auto& [i, j, weight] : edges_and_leaks(negative)) {
    const index a = node_of(i);
    const index b = node_of(j);
    arcs.push_back({std::min(a, b), std::max(a, b), weight});
  }
  return graph_of_arcs(vertex.size(), std::move(arcs));
}

// F' |A|^+ F, whose norm is at most 1. `radius` gets a bound on the norm of its error.
dense_matrix measure_dipoles(const sign_state& s, double tolerance, double& radius) {
  const indices& branches = s.branches;
  dense_matrix response(count_of(branches), count_of(branches));
  dense_vector errors(count_of(branches));
  solve_in_blocks(
      s.positive.inner(), branches.size(), energy_goal(tolerance, 0), {},
      [&](std::size_t k, values& load) { s.add_dipole(load, branches[k], 1); },
      [&](std::size_t k, const refined& task) {
        const index p = branches[k];
        response.col(static_cast<index>(k)) = s.drops(*task.potential) * s.tree.scale(p);
        errors(static_cast<index>(k)) = round_up(task.bounds.error.upper * s.tree.scale(p));
      });
  radius = norm_above(errors) + rounding_of(2 * response.rows()) * (norm_above(response) + 1);
  return response;
}

// Sets the gap and the coupling, if T is confirmed to be invertible in spite of `radius`.
void invert(sign_state& s, const dense_matrix& factor, const dense_matrix& response,
            double radius) {
  const Eigen::Index size = factor.rows();
  const dense_matrix half = whitened_by(factor, response);
  const dense_matrix t = dense_matrix::Identity(size, size) - (half + half.transpose());
  dense_matrix inverse = inverse_of(t);
  inverse = ((inverse + inverse.transpose()) / 2).eval();
  const double miss = norm_above(dense_matrix::Identity(size, size) - product(inverse, t)) +
                      rounding_of(size) * (norm_above(inverse) * norm_above(t) + 1);
  const interval spectrum = confirmed_spectrum(inverse);
  const double gap = std::min((1 - miss) / std::max(-spectrum.lower, spectrum.upper), 1.0);
  if (!(gap > 2 * radius)) return;
  s.gap = (gap - radius) * (1 - 16 * DBL_EPSILON);
  s.is_definite = spectrum.lower > 0;
  s.coupling = 2 * product(factor, product(inverse, factor.transpose()));
}

class signed_solver final : public inner_solver {
 public:
  signed_solver(const sign_state& s, bool fallback, solve_method method)
      : s_(s),
        inner_(s.positive.inner().with_method(method).inner_solver_for(fallback || s.gap < 1e-3)) {}

  void run(std::vector<correction>& batch, std::unique_ptr<workspace>& work,
           const iteration_watcher& watch) const override {
    for (correction& c : batch)
      c.reduction = std::max(c.reduction * s_.gap / 2, inner_.finest_reduction());
    inner_.run(batch, work, watch);
    std::vector<values> loads(batch.size(), values(s_.positive.net().size(), 0.0));
    std::vector<correction> again = batch;
    for (std::size_t k = 0; k < batch.size(); ++k) {
      const dense_vector sizes = s_.coupling * s_.drops(*batch[k].vector);
      for (index b = 0; b < count_of(s_.branches); ++b)
        s_.add_dipole(loads[k], s_.branches[b], sizes(b) * s_.tree.scale(s_.branches[b]));
      again[k].vector = &loads[k];
      again[k].most_iterations -= std::min(batch[k].iterations, batch[k].most_iterations - 1);
    }
    inner_.run(again, work, watch);
    for (std::size_t k = 0; k < batch.size(); ++k) {
      add_multiple(*batch[k].vector, 1, loads[k]);
      batch[k].iterations =
          std::min(batch[k].iterations + again[k].iterations, batch[k].most_iterations);
      batch[k].reached = batch[k].reached && again[k].reached;
    }
  }

  double finest_reduction() const override {
    return std::min(2 * inner_.finest_reduction() / s_.gap, 0.1);
  }
  double bytes_per_iteration() const override { return inner_.bytes_per_iteration(); }

 private:
  const sign_state& s_;
  const inner_solver& inner_;
};

}  // namespace

certificate_basis signed_basis(certificate_basis of_sizes, network negative_part, double gap,
                               bool is_definite) {
  of_sizes.usual_sqrt_resistance = of_sizes.sqrt_resistance;
  of_sizes.gap = gap;
  of_sizes.is_definite = is_definite;
  of_sizes.negative_part = std::move(negative_part);
  return of_sizes;
}

sign_analysis::sign_analysis(const network& net, const solver_settings& settings)
    : state_(std::make_unique<state>(net, settings)) {
  state& s = *state_;
  const compact_graph nodes =
      negative_nodes(net, s.negative_part.emplace(negative_part_of(net)), s.vertex);
  const graph_data& graph = data_of(nodes);
  s.tree = node_tree(graph, {0});
  indices& branches = s.branches;
  for (index p = 0; p < s.tree.size(); ++p) {
    if (s.tree.is_root(p)) continue;
    branches.push_back(p);
    const double weight =
        graph.weights[graph.find_arc(s.tree.node[p], s.tree.node[s.tree.parent[p]])];
    s.tree.scale(p) = std::ldexp(1.0, static_cast<int>(std::floor(std::ilogb(weight) / 2.0)));
  }
  if (branches.size() > most_negative_edges) {
    throw input_error("the matrix is too large to confirm: it has " +
                      std::to_string(branches.size()) +
                      " independent negative weights, and the limit is 3,000 unless a Cholesky "
                      "factor shows it to be definite");
  }
  arc_list edges;
  graph.each_edge([&](index /*e*/, index a, index b, double weight) {
    edges.push_back({s.tree.place[a], s.tree.place[b], weight});
  });
  if (branches.empty()) {
    s.gap = 1 - 16 * DBL_EPSILON - 50 * net.weight_rounding();
    return;
  }
  const dense_matrix whole = s.tree.laplacian(edges);
  const dense_matrix negative = dense_matrix::NullaryExpr(
      count_of(branches), count_of(branches), [&](Eigen::Index a, Eigen::Index b) {
        return whole(branches[static_cast<index>(a)], branches[static_cast<index>(b)]);
      });
  const std::optional<dense_matrix> factor = cholesky_factor(negative);
  for (const double tolerance : {1e-10, 1e-15}) {
    if (!factor || s.gap > 0) break;
    double radius = 0;
    const dense_matrix response = measure_dipoles(s, tolerance, radius);
    // Errors of the response, of R R', and of the stored weights each move an eigenvalue of T.
    const double size = std::pow(norm_above(*factor), 2);
    invert(s, *factor, response,
           2 * size * (radius + rounding_of(5 * whole.rows()) * (1 + norm_above(response))) +
               50 * (net.weight_rounding() + graph.weight_rounding));
  }
  if (!(s.gap > 0)) {
    throw input_error(
        "the negative weights make the matrix singular, or too nearly so for doubles to confirm "
        "that it is not",
        error_code::singular_matrix);
  }
}

sign_analysis::~sign_analysis() = default;

const engine& sign_analysis::of_sizes() const {
  return state_->positive;
}

certificate_basis sign_analysis::basis() const {
  return signed_basis(state_->positive.inner().basis(), *state_->negative_part, state_->gap,
                      state_->is_definite);
}

std::unique_ptr<const inner_solver> sign_analysis::make_inner_solver(bool fallback,
                                                                     solve_method method) const {
  return std::make_unique<signed_solver>(*state_, fallback, method);
}

}  // namespace hypercircle::detail
