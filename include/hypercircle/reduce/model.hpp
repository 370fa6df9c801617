// A small graph that answers for every load on a large one, with a guarantee.

#ifndef HYPERCIRCLE_REDUCE_MODEL_HPP
#define HYPERCIRCLE_REDUCE_MODEL_HPP

#include <hypercircle/detail/reduce/model.hpp>

namespace hypercircle {

/// Owns all that it needs, so it may outlive the large graph. Copies share their
/// set-up, and `solve` is safe to call from several threads at once.
template <class Graph>
class reduced_model : public reduction {
 public:
  reduced_model(reduction found, const detail::numbering<Graph>& number,
                std::shared_ptr<const detail::reduced_model_data> answers, bool balance)
      : reduction(std::move(found)),
        vertices_(number),
        answers_(std::move(answers)),
        balance_(balance) {}

  /// Answers for any load on the large graph, with work inside the aggregates only.
  template <class LoadMap, detail::require<detail::vertex_input<LoadMap, Graph>> = 0>
  reduced_answer solve(LoadMap load) const {
    return detail::answer_load(*answers_, vertices_.read(load), balance_);
  }

  /// Solves the large graph, and returns the loads that give this one its true means.
  template <class LoadMap, detail::require<detail::vertex_input<LoadMap, Graph>> = 0>
  equivalent_loads ward_loads(LoadMap load) const {
    return detail::find_ward_loads(*answers_, vertices_.read(load), balance_);
  }

  const detail::reduced_model_data& data() const { return *answers_; }

 private:
  detail::vertex_list<detail::vertex_of<Graph>> vertices_;
  std::shared_ptr<const detail::reduced_model_data> answers_;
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
  number.each_vertex([&](detail::index i, const detail::vertex_of<Graph>& v) {
    const detail::index a = found.aggregates.of[i];
    detail::store(aggregate, v, a == detail::none ? no_aggregate : a);
  });
  return {std::move(found.result), number, std::move(found.answers), options.balance};
}

template <class Graph, class WeightMap, class LoadMaps, class AggregateMap, class OptionsGraph,
          detail::require_weighted<Graph, WeightMap, detail::vertex_inputs<LoadMaps, Graph>,
                                   detail::vertex_output<AggregateMap, Graph>> = 0>
reduced_model<Graph> reduce(const Graph& g, WeightMap weight, const LoadMaps loads,
                            AggregateMap aggregate,
                            const reduction_options_for<OptionsGraph>& options,
                            const reduction_visitor& visitor = {}) {
  return hypercircle::reduce(g, weight, loads, aggregate,
                             detail::by_position(detail::numbering(g), options), visitor);
}

}  // namespace hypercircle

#endif
