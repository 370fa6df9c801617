// A small graph that answers for every load on a large one, with a guarantee.

#ifndef HYPERCIRCLE_REDUCE_MODEL_HPP
#define HYPERCIRCLE_REDUCE_MODEL_HPP

#include <hypercircle/detail/graph/edge_transfer.hpp>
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

  /// Answers for any load on the large graph, and uses the basis if there is one. That takes no
  /// solve there, unless the response has a risk: the error's bound then takes a few.
  template <class LoadMap, detail::require<detail::vertex_input<LoadMap, Graph>> = 0>
  reduced_answer solve(LoadMap load) const {
    return detail::answer_load(*answers_, vertices_.read(load), balance_);
  }

  /// Solves the large graph, and returns the loads that give this one its true means.
  template <class LoadMap, detail::require<detail::vertex_input<LoadMap, Graph>> = 0>
  equivalent_loads ward_loads(LoadMap load) const {
    return detail::find_ward_loads(*answers_, vertices_.read(load), balance_);
  }

  /// Writes a smooth potential on the large graph, for a load there or for given_means.
  template <class Source, class PotentialMap,
            detail::require<detail::field_source<Source, Graph>,
                            detail::vertex_output<PotentialMap, Graph>> = 0>
  field_result field(const Source& source, PotentialMap potential,
                     const field_options& options = {}) const {
    return write_field(source, potential, options, {}).bounds;
  }

  /// The same with a conservative flux. `g` and `weight` must be those that were reduced.
  template <class WeightMap, class Source, class PotentialMap, class FluxMap,
            detail::require_weighted<Graph, WeightMap, detail::field_source<Source, Graph>,
                                     detail::vertex_output<PotentialMap, Graph>,
                                     detail::edge_output<FluxMap, Graph>> = 0>
  field_result field(const Graph& g, WeightMap weight, const Source& source, PotentialMap potential,
                     FluxMap flux, const field_options& options = {}) const {
    const detail::numbering number(g);
    const detail::edge_transfer<Graph> transfer(number, weight,
                                                detail::large_network(*answers_).graph());
    const detail::large_field found = write_field(source, potential, options, transfer.lines());
    transfer.write_lines(flux, found.flux);
    return found.bounds;
  }

  /// The model for other values at the fixed vertices. Those of one aggregate must stay equal.
  template <class ValueMap, detail::require<detail::vertex_input<ValueMap, Graph>> = 0>
  reduced_model with_fixed(ValueMap value) const {
    detail::reduced_network found =
        detail::with_fixed_values(*this, *answers_, vertices_.read(value));
    reduced_model changed = *this;
    static_cast<reduction&>(changed) = std::move(found.result);
    changed.answers_ = std::move(found.answers);
    return changed;
  }

  /// P, with a row for each position in vertices(g) and a column for each aggregate.
  sparse_rows basis_matrix() const { return detail::basis_matrix(*answers_); }

  bool balances() const { return balance_; }
  const detail::reduced_model_data& data() const { return *answers_; }

 private:
  template <class Source, class PotentialMap>
  detail::large_field write_field(const Source& source, const PotentialMap& potential,
                                  const field_options& options,
                                  const detail::array<detail::arc>& lines) const {
    static_assert(detail::holds_doubles<PotentialMap>(),
                  "hypercircle: a certified potential must be stored as doubles");
    detail::large_field found;
    if constexpr (std::is_same_v<Source, given_means>) {
      found = detail::field_of_means(*answers_, {source.values.begin(), source.values.end()},
                                     options.tolerance, lines);
    } else {
      found = detail::field_of_load(*answers_, vertices_.read(source), balance_, options.tolerance,
                                    lines);
    }
    vertices_.write(potential, found.potential);
    return found;
  }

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
