// A small graph that answers for every load on a large one, with a guarantee.

#ifndef HYPERCIRCLE_REDUCE_MODEL_HPP
#define HYPERCIRCLE_REDUCE_MODEL_HPP

#include <hypercircle/graph/laplacian_matrix.hpp>
#include <hypercircle/reduce/options.hpp>

namespace hypercircle {

/// The reduced graph has one vertex for each aggregate. Its weights and leaks may be negative.
struct reduction : grounded_graph {
  /// For any loads on the aggregates, the energy on the reduced graph over the true energy lies in
  /// this interval. So does the same ratio for each resistance between aggregates.
  interval response;

  std::vector<error_bounds> loads;  ///< the errors of the answers for the loads that were fitted
  bool converged = false;           ///< whether the response and those errors meet their tolerances
  stop_reason stopped_by = stop_reason::nothing_to_split;  ///< what ended the splitting

  std::vector<double> shares;  ///< for each vertex; they sum to 1 on each aggregate
  std::vector<transfer_factors> transfers;

  double format_rounding = 0;       ///< the share by which options.format has widened the response
  double transfer_error_upper = 0;  ///< of any transfer factor; `converged` needs at most 1e-6
};

namespace detail {

class answerer;

struct reduced_network {
  reduction result;
  partition aggregates;
  std::shared_ptr<const answerer> answers;
};

reduced_answer answer_load(const answerer& model, const values& load, bool balance);

/// The error of an answer if `exact` is the solution, as accurate as the measured response.
double miss_of(const answerer& model, const reduced_answer& answer, const values& exact);

/// `zones` counts only with options.use_zones.
reduced_network reduce_with_guarantee(const network& net, const std::vector<values>& given,
                                      partition user_zones, const reduction_options& options,
                                      const reduction_visitor& visitor);

/// Loads on a Kron equivalent that give its terminals the potentials which a load on the large
/// graph gives them.
struct ward_loads {
  values load;
  double max_error_upper = 0;  ///< of those potentials, when the equivalent is solved exactly
  bool converged = false;      ///< whether that is at most 1e-6 of the largest potential
};

/// `kept` has a vertex of the large graph for each one of the equivalent.
ward_loads find_ward_loads(const engine& fine, const grounded_graph& equivalent,
                           const std::vector<std::size_t>& kept, const values& load);

/// The loads that stand in where none is given.
std::vector<values> probing_loads(const network& net);

template <class Graph>
struct vertex_inputs<no_loads, Graph> : std::true_type {};

}  // namespace detail

/// Owns all that it needs, so it may outlive the large graph. Copies share their
/// set-up, and `solve` is safe to call from several threads at once.
template <class Graph>
class reduced_model : public reduction {
 public:
  reduced_model(reduction found, const detail::numbering<Graph>& number,
                std::shared_ptr<const detail::answerer> answers, bool balance)
      : reduction(std::move(found)),
        vertices_(number),
        answers_(std::move(answers)),
        balance_(balance) {}

  /// Answers for any load on the large graph, with work inside the aggregates only.
  template <class LoadMap, detail::require<detail::vertex_input<LoadMap, Graph>> = 0>
  reduced_answer solve(LoadMap load) const {
    return detail::answer_load(*answers_, vertices_.read(load), balance_);
  }

 private:
  detail::vertex_list<detail::vertex_of<Graph>> vertices_;
  std::shared_ptr<const detail::answerer> answers_;
  bool balance_;
};

/// Writes each vertex's aggregate, which is its vertex in the reduced graph. `loads` is one
/// property map, a std::vector of them, or no_loads{}.
template <class Graph, class WeightMap, class LoadMaps, class AggregateMap,
          detail::require_weighted<Graph, WeightMap, detail::vertex_inputs<LoadMaps, Graph>,
                                   detail::vertex_output<AggregateMap, Graph>> = 0>
reduced_model<Graph> reduce(const Graph& g, WeightMap weight, [[maybe_unused]] const LoadMaps loads,
                            AggregateMap aggregate, const reduction_options& options = {},
                            const reduction_visitor& visitor = {}) {
  const detail::numbering number(g);
  std::vector<detail::values> given;
  if constexpr (!std::is_same_v<LoadMaps, no_loads>) given = number.read_all(loads);
  detail::partition zones;
  if constexpr (detail::is_readable<AggregateMap, detail::vertex_of<Graph>>()) {
    if (options.use_zones) zones = number.read_labels(aggregate);
  }
  detail::reduced_network found =
      detail::reduce_with_guarantee(detail::make_network(number, weight, detail::signs::any), given,
                                    std::move(zones), options, visitor);
  number.write(aggregate, found.aggregates.of);
  return {std::move(found.result), number, std::move(found.answers), options.balance};
}

}  // namespace hypercircle

#endif
