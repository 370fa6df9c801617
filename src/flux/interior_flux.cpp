#include "flux/interior_flux.hpp"

#include <hypercircle/flux/spanning_forest.hpp>

#include "linear/cholesky.hpp"

namespace hypercircle::detail {
namespace {

// One block-diagonal factor holds the Laplacians of all aggregates, each grounded at one vertex.
class saddle_flux final : public interior_flux {
 public:
  saddle_flux(const graph_data& graph, const partition& aggregates)
      : factor_(graph, [&](index i, index j) { return aggregates.of[i] == aggregates.of[j]; }),
        size_(graph.size()) {
    values diagonal(size_, 0.0);
    graph.each_edge([&](index e, index i, index j, double weight) {
      if (aggregates.of[i] != aggregates.of[j]) return;
      interior_.push_back({e, i, j, weight});
      diagonal[i] += weight;
      diagonal[j] += weight;
    });
    indices ground(aggregates.count, none);
    for (index i = 0; i < size_; ++i) {
      index& heaviest = ground[aggregates.of[i]];
      if (heaviest == none || diagonal[i] > diagonal[heaviest]) heaviest = i;
    }
    for (const index i : ground) diagonal[i] = diagonal[i] > 0 ? 2 * diagonal[i] : 1;
    factor_.factorize_with_shift(diagonal);
  }

  void add_to(values& flux, values demand) const override {
    cholesky::workspace work;
    factor_.solve(demand.data(), 1, work);
    for (const auto& [e, i, j, weight] : interior_) flux[e] += weight * (demand[i] - demand[j]);
  }

  values transposed(const values& on_edges) const override {
    values x(size_, 0.0);
    for (const auto& [e, i, j, weight] : interior_) {
      x[i] += weight * on_edges[e];
      x[j] -= weight * on_edges[e];
    }
    cholesky::workspace work;
    factor_.solve(x.data(), 1, work);
    return x;
  }

 private:
  struct interior_edge {
    index edge;
    index low;
    index high;
    double weight;
  };
  cholesky factor_;
  index size_;
  array<interior_edge> interior_;
};

class forest_flux final : public interior_flux {
 public:
  forest_flux(const graph_data& graph, const partition& aggregates)
      : tree_(grow_forest(graph,
                          [&](index i, index j) { return aggregates.of[i] == aggregates.of[j]; })) {
    for (const branch& b : tree_) {
      if (b.parent != none)
        links_.push_back({b.vertex, b.parent, graph.find_edge(b.vertex, b.parent)});
    }
  }

  void add_to(values& flux, values demand) const override {
    sweep_to_roots(tree_, demand);
    for (const link& l : links_) flux[l.edge] += l.sign() * demand[l.vertex];
  }

  values transposed(const values& on_edges) const override {
    values x(tree_.size(), 0.0);
    for (const link& l : links_) x[l.vertex] = x[l.parent] + l.sign() * on_edges[l.edge];
    return x;
  }

 private:
  struct link {
    index vertex;
    index parent;
    index edge;
    double sign() const { return vertex < parent ? 1 : -1; }
  };
  forest tree_;
  array<link> links_;
};

}  // namespace

std::unique_ptr<interior_flux> make_saddle_flux(const graph_data& graph,
                                                const partition& aggregates) {
  return std::make_unique<saddle_flux>(graph, aggregates);
}

std::unique_ptr<interior_flux> make_tree_flux(const graph_data& graph,
                                              const partition& aggregates) {
  return std::make_unique<forest_flux>(graph, aggregates);
}

}  // namespace hypercircle::detail
