// The compiled side of reduce.

#ifndef HYPERCIRCLE_DETAIL_REDUCE_MODEL_HPP
#define HYPERCIRCLE_DETAIL_REDUCE_MODEL_HPP

#include <hypercircle/reduce/options.hpp>

namespace hypercircle::detail {

class reduced_model_data;

struct reduced_network {
  reduction result;
  partition aggregates;  ///< `none` for a vertex that has no aggregate
  std::shared_ptr<const reduced_model_data> answers;
};

reduced_answer answer_load(const reduced_model_data& model, const values& load, bool balance);

/// The error of an answer if `exact` is the solution, as closely as the model knows its response.
interval miss_of(const reduced_model_data& model, const std::vector<double>& potential,
                 const values& exact);

/// `user_zones` counts only with options.use_zones. The response of more than `most_measured`
/// aggregates is sampled.
reduced_network reduce_with_guarantee(const network& stated,
                                      const std::vector<values>& right_hand_sides,
                                      partition user_zones, const reduction_options& options,
                                      const reduction_visitor& visitor,
                                      std::size_t most_measured = most_reduced_aggregates);

equivalent_loads find_ward_loads(const reduced_model_data& model, const values& given,
                                 bool balance);

/// Reads the values at the fixed vertices only.
reduced_network with_fixed_values(const reduction& found, const reduced_model_data& model,
                                  const values& given);

/// The large network, for plain loads and with the model's fixed values.
const network& large_network(const reduced_model_data& model);
index terminal_count(const reduced_model_data& model);

/// Sets up now what the first answer through the basis would.
void prepare_answers(const reduced_model_data& model);

sparse_rows basis_matrix(const reduced_model_data& model);

struct large_field {
  values potential;
  values flux;  ///< on the lines that were asked for
  field_result bounds;
};

large_field field_of_load(const reduced_model_data& model, const values& given, bool balance,
                          double tolerance, const array<arc>& lines);
large_field field_of_means(const reduced_model_data& given, const values& means, double tolerance,
                           const array<arc>& lines);

/// The loads that stand in where none is given.
std::vector<values> probing_loads(const network& net);

template <class Graph>
struct vertex_inputs<no_loads, Graph> : std::true_type {};

template <class Source, class Graph>
struct field_source : vertex_input<Source, Graph> {};
template <class Graph>
struct field_source<given_means, Graph> : std::true_type {};

template <class Graph, class OptionsGraph>
reduction_options by_position(const numbering<Graph>& number,
                              const reduction_options_for<OptionsGraph>& options) {
  reduction_options plain = static_cast<const reduction_options&>(options);
  if (!options.terminals.empty()) plain.terminals = number.positions_of(options.terminals);
  if (!options.keep.empty()) plain.keep = number.positions_of(options.keep);
  if (options.shares) {
    const values shares = number.read(options.shares);
    plain.shares.assign(shares.begin(), shares.end());
  }
  if (options.capacities) {
    const values capacities = number.read(options.capacities);
    plain.capacities.assign(capacities.begin(), capacities.end());
  }
  return plain;
}

}  // namespace hypercircle::detail

#endif
