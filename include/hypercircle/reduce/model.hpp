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
  /// Answers for any load on the large graph, and uses the basis if there is one. That takes no
  /// solve there, unless the response has a risk: the error's bound then takes a few.
  template <class LoadMap, detail::require<detail::vertex_input<LoadMap, Graph>> = 0>
  reduced_answer solve(LoadMap load) const {
    return detail::answer_load(*answers_, vertices_.read(load), balance_);
  }

  /// The large graph's flows on the monitored edges, for any load there. The first call finds their
  /// transfer factors. Over 100 edges take one solve for each load instead, which is then quicker.
  template <class LoadMap, detail::require<detail::vertex_input<LoadMap, Graph>> = 0>
  monitored_answer monitored_flows(LoadMap load) const {
    return detail::answer_monitored(*answers_, vertices_.read(load), balance_);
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
    return {detail::with_fixed_values(detail::model_access::open(*this), vertices_.read(value)),
            vertices_};
  }

  /// Intervals for the large graph's lowest eigenvalues that are not zero, with its capacities as
  /// the masses. They take work on the reduced graph alone. The model must be on aggregates, with
  /// the capacities as its shares and no couplings.
  std::vector<interval> eigenvalues(std::size_t count) const {
    return detail::enclose_large_eigenvalues(*this, count);
  }

  /// Writes time_report::local.
  template <class TimeMap, detail::require<detail::vertex_output<TimeMap, Graph>> = 0>
  void time_constants(TimeMap local) const {
    if (!time || time->local.empty()) throw input_error("this model has no bound in time");
    vertices_.write(local, {time->local.begin(), time->local.end()});
  }

  /// P, with a row for each position in vertices(g) and a column for each aggregate.
  sparse_rows basis_matrix() const { return detail::basis_matrix(*answers_); }

 private:
  friend detail::model_access;

  template <class Vertices>
  reduced_model(detail::reduced_network inside, const Vertices& vertices)
      : reduction(std::move(inside.result)),
        vertices_(vertices),
        answers_(std::move(inside.answers)),
        balance_(inside.balance) {}

  template <class Source, class PotentialMap>
  detail::large_field write_field(const Source& source, const PotentialMap& potential,
                                  const field_options& options,
                                  const detail::arc_list& lines) const {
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

/// Writes each vertex's aggregate, which is its vertex in the reduced graph, and its indicator.
/// Those of an aggregate sum to its part of the squared relative error, as that is estimated.
/// `loads` is one property map, a std::vector of them, or no_loads{}. The options are
/// reduction_options or reduction_options_for.
template <class Graph, class WeightMap, class LoadMaps, class AggregateMap, class IndicatorMap,
          class Options = reduction_options,
          detail::require_weighted<
              Graph, WeightMap, std::negation<detail::are_reduction_options<IndicatorMap>>,
              detail::vertex_inputs<LoadMaps, Graph>, detail::vertex_output<AggregateMap, Graph>,
              detail::vertex_output<IndicatorMap, Graph>> = 0>
reduced_model<Graph> reduce(const Graph& g, WeightMap weight, [[maybe_unused]] const LoadMaps loads,
                            AggregateMap aggregate, IndicatorMap indicator,
                            const Options& options = {}, const reduction_visitor& visitor = {}) {
  const detail::numbering number(g);
  std::vector<detail::values> given;
  if constexpr (!std::is_same_v<LoadMaps, no_loads>) given = number.read_all(loads);
  const reduction_options& numbered = detail::by_position(number, weight, options);
  detail::values indicators;
  detail::reduction_request request{numbered, visitor};
  if constexpr (!std::is_same_v<IndicatorMap, discard>) request.indicators = &indicators;
  if constexpr (detail::is_readable<AggregateMap, detail::vertex_of<Graph>>()) {
    if (options.use_zones) request.zones = number.read_labels(aggregate);
  }
  detail::reduced_network reduced = detail::reduce_with_guarantee(
      detail::make_network(number, weight, detail::signs::any), std::move(given), request);
  number.each_vertex([&](detail::index i, const detail::vertex_of<Graph>& v) {
    const detail::index a = reduced.aggregates.of[i];
    detail::store(aggregate, v, a == detail::none ? no_aggregate : a);
  });
  if (request.indicators != nullptr) number.write(indicator, indicators);
  return detail::model_access::make<reduced_model<Graph>>(std::move(reduced), number);
}

/// The same without indicators.
template <class Graph, class WeightMap, class LoadMaps, class AggregateMap,
          class Options = reduction_options,
          detail::require_weighted<Graph, WeightMap, detail::are_reduction_options<Options>,
                                   detail::vertex_inputs<LoadMaps, Graph>,
                                   detail::vertex_output<AggregateMap, Graph>> = 0>
reduced_model<Graph> reduce(const Graph& g, WeightMap weight, const LoadMaps loads,
                            AggregateMap aggregate, const Options& options = {},
                            const reduction_visitor& visitor = {}) {
  return hypercircle::reduce(g, weight, loads, aggregate, discard{}, options, visitor);
}

}  // namespace hypercircle

#endif
