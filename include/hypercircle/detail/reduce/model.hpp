// The compiled side of reduce.

#ifndef HYPERCIRCLE_DETAIL_REDUCE_MODEL_HPP
#define HYPERCIRCLE_DETAIL_REDUCE_MODEL_HPP

#include <hypercircle/reduce/options.hpp>
#include <hypercircle/solve/transfer_factors.hpp>

namespace hypercircle::detail {

class reduced_model_data;

struct reduced_network {
  reduction result;
  partition aggregates;  ///< `none` for a vertex that has no aggregate
  std::shared_ptr<const reduced_model_data> answers;
  bool balance = false;
};

struct reduction_request {
  const reduction_options& options;
  const reduction_visitor& visitor;
  partition zones = {};          ///< They count only with options.use_zones.
  values* indicators = nullptr;  ///< gets each vertex's, if they are wanted
  std::size_t most_measured =
      most_reduced_aggregates;  ///< A test may have a small response sampled.
};

/// Needs no graph, so a program may call it before it reads one. Of the lists, it heeds only
/// whether they are empty.
void check_clashes(const reduction_options& options, bool wants_indicators);

/// What `automatic` means for this network.
reduction_match match_for(const network& net, const reduction_options& options);

reduced_network reduce_with_guarantee(const network& stated, std::vector<values> right_hand_sides,
                                      const reduction_request& request);

inline double distance_from_one(const interval& range) {
  return std::max(1 - range.lower, range.upper - 1);
}

reduced_answer answer_load(const reduced_model_data& model, const values& load, bool balance);

/// Gives each edge its weight. Throws input_error if it is not in the network.
std::vector<monitored_edge> checked_edges(const network& net, std::vector<monitored_edge> edges);
arc_list lines_of(const std::vector<monitored_edge>& checked);

/// Without `has_offsets`, the load does not count those of the lines.
monitored_answer answer_monitored(const reduced_model_data& model, const values& given,
                                  bool balance, bool has_offsets = true);

/// How many of the large graph's eigenvalues the model can enclose, and those intervals.
std::size_t enclosed_eigenvalue_count(const reduction& result);
std::vector<interval> enclose_large_eigenvalues(const reduction& result, std::size_t count);

/// The error of an answer if `exact` is the solution, as closely as the model knows its response.
interval error_of_means(const reduced_model_data& model, const std::vector<double>& potential,
                        const values& exact);

equivalent_loads find_ward_loads(const reduced_model_data& model, const values& given,
                                 bool balance);

/// What a file holds for a load, or for none if it is empty. On terminals those are Ward's loads,
/// and else the totals, also at fixed aggregates.
equivalent_loads written_loads(const reduced_model_data& model, values given);

/// Reads the values at the fixed vertices only.
reduced_network with_fixed_values(reduced_network whole, const values& given);

/// The large network, for plain loads and with the model's fixed values.
const network& large_network(const reduced_model_data& model);

partition aggregates_of(const reduced_model_data& model);

/// Marks the vertices that a Kron equivalent keeps.
std::vector<char> staying_vertices(const reduced_model_data& model);

/// Sets up now what the first answer through the basis would.
void prepare_answers(const reduced_model_data& model);

sparse_rows basis_matrix(const reduced_model_data& model);

struct large_field {
  values potential;
  values flux;  ///< on the lines that were asked for
  field_result bounds;
};

large_field field_of_load(const reduced_model_data& model, const values& given, bool balance,
                          double tolerance, const arc_list& lines);
large_field field_of_means(const reduced_model_data& given, const values& means, double tolerance,
                           const arc_list& lines);

/// The loads that stand in where none is given.
std::vector<values> probing_loads(const reduced_model_data& model);

template <class Graph>
struct vertex_inputs<no_loads, Graph> : std::true_type {};

template <class Source, class Graph>
struct field_source : vertex_input<Source, Graph> {};
template <class Graph>
struct field_source<given_means, Graph> : std::true_type {};

template <class Options>
using are_reduction_options = std::is_base_of<reduction_settings, Options>;

template <class Graph, class WeightMap>
const reduction_options& by_position(const numbering<Graph>& /*number*/,
                                     const WeightMap& /*weight*/,
                                     const reduction_options& options) {
  return options;
}
template <class Graph, class WeightMap, class OptionsGraph>
reduction_options by_position(const numbering<Graph>& number, const WeightMap& weight,
                              const reduction_options_for<OptionsGraph>& options) {
  reduction_options numbered{options, number.positions_of(options.terminals),
                             number.positions_of(options.keep), number.read_if_set(options.shares),
                             number.read_if_set(options.capacities)};
  for (const auto& [ends, capacity] : options.couplings)
    numbered.couplings[{number(ends.first), number(ends.second)}] = capacity;
  for (const arc& line : listed_lines(number, weight, options.monitor))
    numbered.monitor.push_back({line.from, line.to, line.weight});
  return numbered;
}

/// The one door to the inside of a reduced_model.
struct model_access {
  template <class Model, class Graph>
  static Model make(reduced_network inside, const numbering<Graph>& number) {
    return Model(std::move(inside), number);
  }
  template <class Model>
  static reduced_network open(Model model) {
    return {std::move(static_cast<reduction&>(model)), aggregates_of(*model.answers_),
            model.answers_, model.balance_};
  }
};

}  // namespace hypercircle::detail

#endif
