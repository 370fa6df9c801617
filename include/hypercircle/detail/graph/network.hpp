// A compact graph with its boundary conditions: the form in which compiled code sees a problem.

#ifndef HYPERCIRCLE_DETAIL_GRAPH_NETWORK_HPP
#define HYPERCIRCLE_DETAIL_GRAPH_NETWORK_HPP

#include <array>
#include <hypercircle/detail/graph/view.hpp>

namespace hypercircle::detail {

using vertex_values = std::vector<std::pair<index, double>>;
using vertex_pair = std::pair<index, index>;

struct numbered_boundary {
  vertex_values fixed = {};
  vertex_values leaks = {};
  std::vector<vertex_pair> shorts = {};
  vertex_values dirichlet_rows = {};
  bool is_negated = false;
  std::vector<arc> drops = {};  ///< each with its drop for a weight
  indices references = {};      ///< One that is fixed twice, or not at all, is none.

  /// Makes a matrix's right-hand side a load. Returns the values that its Dirichlet rows fix.
  vertex_values take_fixed_values(values& load) const;

  /// Adds shorts that join these vertices.
  void merge(const indices& region) {
    for (std::size_t k = 1; k < region.size(); ++k) shorts.emplace_back(region[0], region[k]);
  }
};

/// A load printed to six digits misses balance by less than this share of its 1-norm.
inline constexpr double rounding_excess = 1e-5;
[[noreturn]] void refuse_excess(double excess, const std::string& vertex, std::size_t size);

/// Each edge weighs as many shorts as join its ends.
compact_graph graph_of_shorts(index size, const std::vector<vertex_pair>& shorts);

/// Shorts keep their vertices: a *group* is a set that shorts join, and potentials are constant on
/// it. So loads, means and results are always those of the user's vertices. A prescribed drop is a
/// short too, and adds a known offset to that constant.
class network {
 public:
  /// Weights and leaks may be negative if the graph's may.
  explicit network(compact_graph graph, const numbered_boundary& conditions = {},
                   vertex_namer name = name_by_number);

  /// The conditions as they were given, but with the leaks of each vertex added.
  numbered_boundary stated_conditions() const;

  /// The same for plain loads: Dirichlet rows are vertices fixed at 0, and nothing is negated.
  numbered_boundary conditions_with_drops() const;

  /// And with drops of zero, as a response sees them.
  numbered_boundary conditions() const;

  /// And with fixed values of zero too, as an error sees them.
  numbered_boundary homogeneous_conditions() const;

  /// The same vertices with another graph, or other conditions.
  network with(compact_graph graph, const numbered_boundary& conditions) const;

  /// The same vertices and conditions, with another graph.
  network with(compact_graph graph) const;

  /// Whether a right-hand side is more than a load: it holds fixed values, or has the other sign.
  bool translates_loads() const {
    return matrix_form_.is_negated || !matrix_form_.dirichlet_rows.empty();
  }

  /// Makes a right-hand side a load, and returns the network, with its fixed values, that takes it.
  network translate(values& load) const;

  /// The same for algorithms that take one set of fixed values: those of the first right-hand side,
  /// or with none zeros. Throws input_error if another differs.
  network translate(std::vector<values>& loads) const;

  /// Makes one more right-hand side a load for the network that came from that.
  void translate_for(const network& plain, values& load) const;

  /// The way back: from the load for a potential to the matrix's right-hand side for it.
  void to_right_hand_side(values& load, const values& potential) const;

  /// With the references free.
  network without_references() const;

  /// With a fixed value in place of each drop that hangs on a fixed vertex. That value is a sum,
  /// which is rounded.
  network with_held_drops_fixed() const;

  /// With the sizes of the weights and leaks.
  network magnitudes() const;

  /// One vertex for each part, with summed weights and leaks. With `keep_fixed` no part may mix
  /// fixed values, or fixed with free vertices; without, no vertex is fixed.
  network contracted(const partition& parts, bool keep_fixed) const;

  const compact_graph& graph() const { return graph_; }
  const graph_data& rows() const { return data_of(graph_); }
  index size() const { return rows().size(); }
  std::string name(index i) const { return name_(i); }
  const vertex_namer& namer() const { return name_; }

  /// For forests and connectivity: the sizes of the weights, and shorts as edges of infinite
  /// weight.
  const graph_data& skeleton() const { return data_of(skeleton_); }

  bool is_signed() const { return is_signed_; }
  bool has_fixed() const { return !is_fixed_.empty(); }
  bool has_leaks() const { return !leak_.empty(); }
  bool has_shorts() const { return !shorts_.empty(); }
  bool has_drops() const { return !drops_.empty(); }
  double fixed_value(index i) const { return fixed_value_[i]; }  ///< without its offset
  double leak(index i) const { return has_leaks() ? leak_[i] : 0; }
  const std::vector<vertex_pair>& shorts() const { return shorts_; }  ///< and then the drops

  /// A fixed vertex fixes its group, but only it takes up a flux: it is a Dirichlet vertex.
  bool is_fixed(index i) const { return has_fixed() && is_fixed_[i] != 0; }
  bool is_dirichlet(index i) const { return has_fixed() && is_fixed_[i] == dirichlet; }

  const indices& references() const { return references_; }  ///< ascending

  /// The lowest vertex of the group.
  index leader(index i) const { return has_shorts() ? leader_[i] : i; }

  partition groups() const;

  /// Whether shorts and drops alone give the two vertices the same potential.
  bool is_level(index i, index j) const;

  /// These throw if `task` cannot be done here. A plain network is positive and has no shorts.
  void require_positive(const std::string& task) const;
  void require_plain(const std::string& task) const;
  void require_no_drops(const std::string& task) const;

  /// Bounds the relative error that adding parallel edges or repeated leaks left in any weight.
  double weight_rounding() const { return weight_rounding_; }

  /// A component floats if it has no fixed vertex and no leak.
  const partition& components() const { return components_; }
  bool floats(index component) const { return floats_[component] != 0; }
  index component_size(index component) const { return component_size_[component]; }

  /// The sum of the weights at i, with its leak.
  double diagonal(index i) const;
  double absolute_diagonal(index i) const;  ///< the same for their sizes

  /// Subtracts the mean on each floating component.
  void remove_means(values& x) const;
  void remove_means(values& x, const values& masses) const;

  /// Gives each group its leader's value, and applies the fixed values and the drops, times
  /// `scale`.
  void impose(values& potential, double scale = 1) const;
  bool admits(const values& potential, double scale = 1) const;

  /// An admitted potential has its drops but for rounding. With these two added, it has them
  /// exactly.
  std::array<values, 2> drop_corrections(const values& potential) const;

  /// Throws unless x has a finite value for each vertex. `what` names x in the message.
  void check_vector(const values& x, const std::string& what) const;

  /// The same, and unless none is negative and some are positive.
  void check_capacities(const values& capacities) const;

  /// Throws unbalanced_load if the sum on a floating component is more than rounding, unless
  /// `balance` is set. Returns the largest such sum as a share of the load's 1-norm there.
  double check_load(const values& load, bool balance) const;
  double check_load(const double* load, bool balance) const;

 private:
  static constexpr char dirichlet = 2;

  double root_value(const values& potential, index i, double scale) const {
    return is_fixed(i) ? scale * fixed_value_[i] : potential[leader(i)];
  }
  double imposed_value(const values& potential, index i, double scale) const {
    const double root = root_value(potential, i, scale);
    return has_drops() ? root + scale * offsets_[0][i] : root;
  }

  void join_shorts();
  void find_offsets(const numbered_boundary& conditions);
  void fix_dirichlet_rows();
  void fix(const vertex_values& fixed);
  void find_references(const numbered_boundary& conditions);
  void add_leaks(vertex_values leaks);

  compact_graph graph_;
  compact_graph skeleton_;
  vertex_namer name_;
  std::vector<vertex_pair> shorts_;
  numbered_boundary matrix_form_;  // its Dirichlet rows and its sign
  std::vector<arc> drops_;
  std::array<values, 2> offsets_;  // with drops: each vertex's, as the sum of two doubles
  indices leader_;
  std::vector<char> is_fixed_;
  values fixed_value_;
  indices references_;
  values leak_;
  double weight_rounding_;
  bool is_signed_ = false;
  partition components_;
  indices component_size_;
  std::vector<char> floats_;
};

/// The most by which the sizes of weights that were added exceed the size of their sum.
double cancellation(const network& sizes, const network& sum);

template <class Graph, class BoundaryGraph>
void add_conditions(numbered_boundary& all, const numbering<Graph>& number,
                    const boundary<BoundaryGraph>& more) {
  for (const auto& [v, value] : more.fixed) all.fixed.emplace_back(number(v), value);
  for (const auto& [v, value] : more.leaks) all.leaks.emplace_back(number(v), value);
  for (const auto& [v, w] : more.merged) all.shorts.emplace_back(number(v), number(w));
  for (const auto& [v, scale] : more.dirichlet_rows)
    all.dirichlet_rows.emplace_back(number(v), scale);
  all.is_negated = all.is_negated || more.is_negated;
  for (const auto& [v, w, drop] : more.drops) all.drops.push_back({number(v), number(w), drop});
  for (const auto& v : more.references) all.references.push_back(number(v));
}

/// All the conditions that a weight map brings.
template <class Graph, class WeightMap>
numbered_boundary conditions_of(const numbering<Graph>& number, const WeightMap& weight) {
  numbered_boundary all;
  adaptors<WeightMap>::each_boundary(weight,
                                     [&](const auto& more) { add_conditions(all, number, more); });
  return all;
}

template <class Graph, class WeightMap>
network make_network(const numbering<Graph>& number, const WeightMap& weight,
                     signs allowed = signs::positive) {
  network net(compact_copy(number, weight, symmetrize::refuse, allowed),
              conditions_of(number, weight));
  if (allowed == signs::positive) net.require_positive("this algorithm");
  return net;
}

/// A network as the weight map of its own graph. That is how the programs hand theirs, with its
/// names, to a public algorithm.
struct network_weights : compact_weight_map {
  explicit network_weights(const network& whole)
      : compact_weight_map(get(boost::edge_weight, whole.graph())), net(&whole) {}
  const network* net;
};

inline network make_network(const numbering<compact_graph>& /*number*/,
                            const network_weights& weight, signs /*allowed*/ = signs::any) {
  return *weight.net;
}

/// The conditions are those of the map, or else of `earlier`.
template <class Graph, class WeightMap>
network with_weights([[maybe_unused]] const network& earlier, const numbering<Graph>& number,
                     const WeightMap& weight) {
  if constexpr (adaptors<WeightMap>::bring_conditions) {
    return make_network(number, weight, signs::any);
  } else {
    return earlier.with(compact_copy(number, weight, symmetrize::refuse, signs::any));
  }
}

template <class WeightMap>
bool brings_shorts(const WeightMap& weight) {
  bool has_shorts = false;
  adaptors<WeightMap>::each_boundary(weight, [&](const auto& conditions) {
    has_shorts = has_shorts || !conditions.merged.empty() || !conditions.drops.empty();
  });
  return has_shorts;
}

}  // namespace hypercircle::detail

#endif
