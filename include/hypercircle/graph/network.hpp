// A compact graph with its boundary conditions: the form in which compiled code sees a problem.

#ifndef HYPERCIRCLE_GRAPH_NETWORK_HPP
#define HYPERCIRCLE_GRAPH_NETWORK_HPP

#include <hypercircle/graph/view.hpp>

namespace hypercircle::detail {

using vertex_values = std::vector<std::pair<index, double>>;

class network {
 public:
  /// Refuses a negative weight or leak, unless both `allowed` and the graph take them.
  explicit network(compact_graph graph, const vertex_values& fixed = {},
                   const vertex_values& leaks = {}, vertex_namer name = name_by_number,
                   signs allowed = signs::positive);

  /// The same conditions on another graph with these vertices.
  network with_graph(compact_graph graph) const;

  /// One vertex for each part, with summed weights and leaks. With `keep_fixed` no part may mix
  /// fixed values, or fixed with free vertices; without, no vertex is fixed.
  network contracted(const partition& parts, bool keep_fixed) const;

  const compact_graph& graph() const { return graph_; }
  const graph_data& rows() const { return data_of(graph_); }
  index size() const { return rows().size(); }
  std::string name(index i) const { return name_(i); }

  bool is_signed() const { return is_signed_; }
  bool has_fixed() const { return !is_fixed_.empty(); }
  bool has_leaks() const { return !leak_.empty(); }
  bool is_fixed(index i) const { return has_fixed() && is_fixed_[i] != 0; }
  double fixed_value(index i) const { return fixed_value_[i]; }
  double leak(index i) const { return has_leaks() ? leak_[i] : 0; }

  /// Bounds the relative error that adding parallel edges or repeated leaks left in any weight.
  double weight_rounding() const { return weight_rounding_; }

  /// A component floats if it has no fixed vertex and no leak.
  const partition& components() const { return components_; }
  bool floats(index component) const { return floats_[component] != 0; }
  index component_size(index component) const { return component_size_[component]; }

  /// The sum of the weights at i, with its leak.
  double diagonal(index i) const;

  /// Subtracts the mean on each floating component.
  void remove_means(values& x) const;
  void remove_means(values& x, const values& masses) const;

  /// Gives the fixed vertices their values, times `scale`.
  void impose_fixed(values& potential, double scale = 1) const;

  /// Throws unless x has a finite value for each vertex. `what` names x in the message.
  void check_vector(const values& x, const std::string& what) const;

  /// Throws unbalanced_load if the sum on a floating component is more than rounding, unless
  /// `balance` is set. Returns the largest such sum as a share of the load's 1-norm there.
  double check_load(const values& load, bool balance) const;

 private:
  compact_graph graph_;
  vertex_namer name_;
  std::vector<char> is_fixed_;
  values fixed_value_;
  values leak_;
  double weight_rounding_;
  bool is_signed_ = false;
  partition components_;
  indices component_size_;
  std::vector<char> floats_;
};

template <class Graph, class WeightMap>
network make_network(const numbering<Graph>& number, const WeightMap& weight,
                     signs allowed = signs::positive) {
  return network(compact_copy(number, weight), {}, {}, name_by_number, allowed);
}

template <class Graph, class WeightMap, class BoundaryGraph>
network make_network(const numbering<Graph>& number,
                     const bounded_weight<WeightMap, BoundaryGraph>& bounded,
                     signs allowed = signs::positive) {
  const auto numbered = [&](const auto& list) {
    vertex_values result;
    for (const auto& [v, value] : list) result.emplace_back(number(v), value);
    return result;
  };
  return network(compact_copy(number, bounded.weight), numbered(bounded.conditions.fixed),
                 numbered(bounded.conditions.leaks), name_by_number, allowed);
}

}  // namespace hypercircle::detail

#endif
