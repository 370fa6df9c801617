// The certified solver: set up once, then solve, certify and measure for any number of loads.

#ifndef HYPERCIRCLE_SOLVE_SOLVER_HPP
#define HYPERCIRCLE_SOLVE_SOLVER_HPP

#include <hypercircle/detail/graph/edge_transfer.hpp>
#include <hypercircle/detail/solve/gradients.hpp>
#include <hypercircle/solve/preconditioner.hpp>

namespace hypercircle {
namespace detail {

/// Whether no potential shares its memory with another, or with a load that is not its own.
inline bool are_apart(const load_arrays& arrays, std::size_t size) {
  const auto& [loads, potentials] = arrays;
  std::vector<std::tuple<std::uintptr_t, std::uintptr_t, bool>> spans;
  const auto add = [&](const double* first, bool is_written) {
    spans.emplace_back(reinterpret_cast<std::uintptr_t>(first),
                       reinterpret_cast<std::uintptr_t>(first + size), is_written);
  };
  for (std::size_t k = 0; k < loads.size(); ++k) {
    add(potentials[k], true);
    if (loads[k] != potentials[k]) add(loads[k], false);
  }
  std::sort(spans.begin(), spans.end());
  std::uintptr_t used = 0;
  std::uintptr_t written = 0;
  for (const auto& [begin, end, is_written] : spans) {
    if (begin < (is_written ? used : written)) return false;
    used = std::max(used, end);
    if (is_written) written = end;
  }
  return true;
}

template <class Graph, class LoadMap, class PotentialMap>
std::vector<solve_result> solve_into_maps(const engine& prepared, const numbering<Graph>& number,
                                          const std::vector<LoadMap>& loads,
                                          const std::vector<PotentialMap>& potentials,
                                          const solve_options& options,
                                          const solve_visitor& visitor) {
  static_assert(holds_doubles<PotentialMap>(),
                "hypercircle: the bound is for doubles, so the potential map must hold them");
  if (loads.size() != potentials.size()) throw input_error("each load needs one potential map");
  if constexpr (std::is_convertible_v<LoadMap, const double*> &&
                std::is_same_v<PotentialMap, double*>) {
    // Copies of many loads would take longer to make than to solve.
    const load_arrays arrays{{loads.begin(), loads.end()}, potentials};
    if (!options.use_guess && !prepared.net().translates_loads() && number.is_in_order() &&
        are_apart(arrays, number.size()))
      return prepared.solve(arrays, options, visitor);
  }
  std::vector<values> found;
  if constexpr (is_readable<PotentialMap, vertex_of<Graph>>()) {
    if (options.use_guess) found = number.read_all(potentials);
  } else {
    if (options.use_guess) throw input_error("a starting guess needs a readable potential map");
  }
  std::vector<solve_result> results =
      prepared.solve(number.read_all(loads), found, options, visitor);
  for (std::size_t k = 0; k < found.size(); ++k) number.write(potentials[k], found[k]);
  return results;
}

}  // namespace detail

/// Refers to the graph, whose vertices and edges must outlive it unchanged. It has its own copy of
/// the weights and conditions. Copies share the set-up, and all members but update are safe to call
/// from several threads at once. solver<Graph> takes any weight map, and so suits a class member.
template <class Graph, class WeightMap = void>
class solver {
 public:
  using vertex = detail::vertex_of<Graph>;

  /// `threads` is how many each call may use; 0 for all.
  template <class Map = WeightMap, detail::require_weighted<Graph, Map> = 0>
  solver(const Graph& g, Map weight, unsigned threads = 1)
      : number_(g),
        weights_(g, weight),
        engine_(std::make_shared<const detail::engine>(
            detail::make_network(number_, weight, detail::signs::any),
            detail::solver_settings{threads}, false)) {}
  template <class Map>
  solver(const Graph&& g, Map weight, unsigned threads = 1) = delete;

  template <class Map>
  solver(const solver<Graph, Map>& other)
      : number_(other.number_), weights_(other.weights_), engine_(other.engine_) {}

  /// Takes new weights on the same graph, and keeps as much of the set-up as still suits them. The
  /// conditions stay, unless the map brings its own. If this throws, the solver is as it was.
  template <class NewWeightMap, detail::require_weighted<Graph, NewWeightMap> = 0>
  void update(NewWeightMap weight) {
    detail::line_weights kept(number_.graph(), weight);
    engine_ = engine_->updated(detail::with_weights(engine_->net(), number_, weight));
    weights_ = std::move(kept);
  }

  /// Writes a potential whose guaranteed relative error meets the tolerance, if doubles allow.
  template <class LoadMap, class PotentialMap,
            detail::require<detail::vertex_input<LoadMap, Graph>,
                            detail::vertex_output<PotentialMap, Graph>> = 0>
  solve_result solve(LoadMap load, PotentialMap potential, const solve_options& options = {},
                     const solve_visitor& visitor = {}) const {
    return solve_all(std::vector<LoadMap>{load}, std::vector<PotentialMap>{potential}, options,
                     visitor)[0];
  }

  /// As solve, for several loads in far less time than one by one.
  template <class LoadMap, class PotentialMap,
            detail::require<detail::vertex_input<LoadMap, Graph>,
                            detail::vertex_output<PotentialMap, Graph>> = 0>
  std::vector<solve_result> solve_all(const std::vector<LoadMap>& loads,
                                      const std::vector<PotentialMap>& potentials,
                                      const solve_options& options = {},
                                      const solve_visitor& visitor = {}) const {
    return detail::solve_into_maps(*engine_, number_, loads, potentials, options, visitor);
  }

  /// Bounds the error of any vector.
  template <class LoadMap, class CandidateMap,
            detail::require<detail::vertex_input<LoadMap, Graph>,
                            detail::vertex_input<CandidateMap, Graph>> = 0>
  error_bounds certify(LoadMap load, CandidateMap candidate,
                       const certify_options& options = {}) const {
    return engine_->certify(number_.read(load), number_.read(candidate), options);
  }

  /// As certify, and says where the error lies: each vertex's and each edge's part of its square.
  template <class LoadMap, class CandidateMap, class VertexIndicatorMap, class EdgeIndicatorMap,
            detail::require<detail::vertex_input<LoadMap, Graph>,
                            detail::vertex_input<CandidateMap, Graph>,
                            detail::vertex_output<VertexIndicatorMap, Graph>,
                            detail::edge_output<EdgeIndicatorMap, Graph>> = 0>
  error_bounds locate_error(LoadMap load, CandidateMap candidate,
                            VertexIndicatorMap vertex_indicator, EdgeIndicatorMap edge_indicator,
                            const certify_options& options = {}) const {
    detail::error_map map;
    const error_bounds bounds =
        engine_->certify(number_.read(load), number_.read(candidate), options, &map);
    number_.write(vertex_indicator, map.on_vertices);
    transfer().write_amount(edge_indicator, map.on_edges);
    return bounds;
  }

  /// Writes the potential's flux, corrected so that it meets the load at every free vertex.
  template <class LoadMap, class PotentialMap, class FluxMap,
            detail::require<detail::vertex_input<LoadMap, Graph>,
                            detail::vertex_input<PotentialMap, Graph>,
                            detail::edge_output<FluxMap, Graph>> = 0>
  void conservative_flux(LoadMap load, PotentialMap potential, FluxMap flux) const {
    transfer().write_flux(flux,
                          engine_->conservative_flux(number_.read(load), number_.read(potential)));
  }

  /// Writes an interval around the exact potential at every vertex. `potential` is only a start, so
  /// the intervals are narrow even if it is poor.
  template <class LoadMap, class PotentialMap, class LowerMap, class UpperMap,
            detail::require<
                detail::vertex_input<LoadMap, Graph>, detail::vertex_input<PotentialMap, Graph>,
                detail::vertex_output<LowerMap, Graph>, detail::vertex_output<UpperMap, Graph>> = 0>
  enclose_result enclose(LoadMap load, PotentialMap potential, LowerMap lower, UpperMap upper,
                         const enclose_options& options = {}) const {
    static_assert(detail::holds_doubles<LowerMap>() && detail::holds_doubles<UpperMap>(),
                  "hypercircle: the ends of intervals must be stored as doubles");
    detail::values low;
    detail::values high;
    const enclose_result result =
        engine_->enclose(number_.read(load), number_.read(potential), options, low, high);
    number_.write(lower, low);
    number_.write(upper, high);
    return result;
  }

  /// The same for the exact flux on every edge, from its source to its target.
  template <class LoadMap, class PotentialMap, class LowerMap, class UpperMap,
            detail::require<detail::an_edge_list<Graph>, detail::vertex_input<LoadMap, Graph>,
                            detail::vertex_input<PotentialMap, Graph>,
                            detail::edge_output<LowerMap, Graph>,
                            detail::edge_output<UpperMap, Graph>> = 0>
  enclose_result enclose_flux(LoadMap load, PotentialMap potential, LowerMap lower, UpperMap upper,
                              const enclose_options& options = {}) const {
    static_assert(detail::holds_doubles<LowerMap>() && detail::holds_doubles<UpperMap>(),
                  "hypercircle: the ends of intervals must be stored as doubles");
    detail::line_fluxes found;
    const enclose_result result = engine_->enclose_flux(number_.read(load), number_.read(potential),
                                                        transfer().lines(), options, found);
    transfer().write_lines(lower, found.lower);
    transfer().write_lines(upper, found.upper);
    return result;
  }

  /// The flux through each merged pair of the boundary and then each drop, from its first vertex to
  /// its second. Where they form a loop it is undetermined, and the interval is infinite.
  template <class LoadMap, class PotentialMap,
            detail::require<detail::vertex_input<LoadMap, Graph>,
                            detail::vertex_input<PotentialMap, Graph>> = 0>
  std::vector<interval> merged_fluxes(LoadMap load, PotentialMap potential,
                                      const enclose_options& options = {}) const {
    return engine_->short_fluxes(number_.read(load), number_.read(potential), options);
  }

  /// Writes the exact solution's current through each vertex, to within the result's
  /// max_error_upper: the larger of what flows in and what flows out. The potential is a start.
  template <class LoadMap, class PotentialMap, class CurrentMap,
            detail::require<detail::vertex_input<LoadMap, Graph>,
                            detail::vertex_input<PotentialMap, Graph>,
                            detail::vertex_output<CurrentMap, Graph>> = 0>
  enclose_result current(LoadMap load, PotentialMap potential, CurrentMap current,
                         const enclose_options& options = {}) const {
    static_assert(detail::holds_doubles<CurrentMap>(),
                  "hypercircle: the bound is for doubles, so the current map must hold them");
    detail::values found;
    const enclose_result result =
        engine_->current(number_.read(load), number_.read(potential), options, found);
    number_.write(current, found);
    return result;
  }

  /// Both ends are infinite if no path joins the two, not even through ground.
  interval effective_resistance(const vertex& s, const vertex& t,
                                const resistance_options& options = {}) const {
    return effective_resistances({{s, t}}, options)[0];
  }

  std::vector<interval> effective_resistances(const std::vector<std::pair<vertex, vertex>>& pairs,
                                              const resistance_options& options = {}) const {
    std::vector<detail::vertex_pair> numbered;
    numbered.reserve(pairs.size());
    for (const auto& [s, t] : pairs) numbered.emplace_back(number_(s), number_(t));
    return engine_->with_method(options.method).resistances(numbered, options.tolerance);
  }

  /// The resistances between k terminals, from k - 1 solves, as a symmetric matrix.
  std::vector<std::vector<interval>> resistance_matrix(
      const std::vector<vertex>& terminals, const resistance_options& options = {}) const {
    detail::indices numbered;
    for (const vertex& v : terminals) numbered.push_back(number_(v));
    const std::vector<interval> found =
        engine_->with_method(options.method).terminal_resistances(numbered, options.tolerance);
    std::vector<std::vector<interval>> matrix(terminals.size(),
                                              std::vector<interval>(terminals.size()));
    for (std::size_t a = 0, k = 0; a < terminals.size(); ++a) {
      for (std::size_t b = a + 1; b < terminals.size(); ++b)
        matrix[a][b] = matrix[b][a] = found[k++];
    }
    return matrix;
  }

  /// For a Krylov method of your own. It does not follow later updates.
  hypercircle::preconditioner preconditioner() const {
    return hypercircle::preconditioner(*engine_);
  }

  /// Writes the derivative of sensitivity'u by each edge's weight, where u is the load's potential.
  /// With a std::vector of maps for both, it is that of the sum.
  template <
      class Loads, class Sensitivities, class GradientMap,
      detail::require<detail::an_edge_list<Graph>, detail::edge_output<GradientMap, Graph>> = 0>
  gradient_result gradient(const Loads& load, const Sensitivities& sensitivity,
                           GradientMap derivative, const solve_options& options = {}) const {
    return written(derivative, detail::gradient_of_potentials(
                                   *engine_, transfer().lines(), number_.read_all(load),
                                   number_.read_all(sensitivity), options));
  }

  /// The same for the energy u'Au.
  template <class LoadMap, class GradientMap,
            detail::require<detail::an_edge_list<Graph>, detail::vertex_input<LoadMap, Graph>,
                            detail::edge_output<GradientMap, Graph>> = 0>
  gradient_result energy_gradient(LoadMap load, GradientMap derivative,
                                  const solve_options& options = {}) const {
    return written(derivative, detail::gradient_of_energy(*engine_, transfer().lines(),
                                                          number_.read(load), options));
  }

  /// The same for an effective resistance.
  template <class GradientMap, detail::require<detail::an_edge_list<Graph>,
                                               detail::edge_output<GradientMap, Graph>> = 0>
  gradient_result resistance_gradient(const vertex& s, const vertex& t, GradientMap derivative,
                                      const solve_options& options = {}) const {
    return written(derivative, detail::gradient_of_resistance(*engine_, transfer().lines(),
                                                              {number_(s), number_(t)}, options));
  }

 private:
  template <class, class>
  friend class solver;

  template <class GradientMap>
  gradient_result written(const GradientMap& derivative, detail::line_gradient found) const {
    static_assert(detail::holds_doubles<GradientMap>(),
                  "hypercircle: the bound is for doubles, so the gradient's map must hold them");
    transfer().write_lines(derivative, found.value);
    return std::move(static_cast<gradient_result&>(found));
  }

  detail::edge_transfer<Graph> transfer() const {
    return {number_, weights_, engine_->net().graph()};
  }

  detail::numbering<Graph> number_;
  detail::line_weights weights_;
  std::shared_ptr<const detail::engine> engine_;
};

template <class Graph, class WeightMap>
solver(const Graph&, WeightMap, unsigned = 1) -> solver<Graph, WeightMap>;

/// Solves A u = f once, to a guaranteed error.
template <class Graph, class WeightMap, class LoadMap, class PotentialMap,
          detail::require_weighted<Graph, WeightMap, detail::vertex_input<LoadMap, Graph>,
                                   detail::vertex_output<PotentialMap, Graph>> = 0>
solve_result solve(const Graph& g, WeightMap weight, LoadMap load, PotentialMap potential,
                   const solve_options& options = {}, const solve_visitor& visitor = {}) {
  const detail::numbering number(g);
  const detail::engine engine(detail::make_network(number, weight, detail::signs::any),
                              {options.threads, options.method});
  return detail::solve_into_maps(engine, number, std::vector<LoadMap>{load},
                                 std::vector<PotentialMap>{potential}, options, visitor)[0];
}

/// Bounds the error of any vector, from above and below.
template <class Graph, class WeightMap, class LoadMap, class CandidateMap,
          detail::require_weighted<Graph, WeightMap, detail::vertex_input<LoadMap, Graph>,
                                   detail::vertex_input<CandidateMap, Graph>> = 0>
error_bounds certify(const Graph& g, WeightMap weight, LoadMap load, CandidateMap candidate,
                     const certify_options& options = {}) {
  const detail::numbering number(g);
  const detail::engine engine(detail::make_network(number, weight, detail::signs::any),
                              {options.threads, options.method}, !options.one_sweep);
  return engine.certify(number.read(load), number.read(candidate), options);
}

template <class Graph, class WeightMap, detail::require_weighted<Graph, WeightMap> = 0>
interval effective_resistance(const Graph& g, WeightMap weight, const detail::vertex_of<Graph>& s,
                              const detail::vertex_of<Graph>& t,
                              const resistance_options& options = {}) {
  const detail::numbering number(g);
  const detail::engine engine(
      detail::make_network(number, weight, detail::signs::any).without_references(),
      {options.threads, options.method});
  return engine.resistances({{number(s), number(t)}}, options.tolerance)[0];
}

}  // namespace hypercircle

#endif
