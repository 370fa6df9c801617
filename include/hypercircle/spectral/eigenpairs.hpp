// The smallest eigenvalues of A x = lambda M x that are not zero, each in a guaranteed interval,
// with their vectors. M is the identity, the degrees or given capacities. Weights may be
// negative if the matrix is semidefinite.

#ifndef HYPERCIRCLE_SPECTRAL_EIGENPAIRS_HPP
#define HYPERCIRCLE_SPECTRAL_EIGENPAIRS_HPP

#include <hypercircle/detail/graph/network.hpp>
#include <hypercircle/solve/options.hpp>
#include <hypercircle/spectral/progress.hpp>

namespace hypercircle {

/// The options that name no vertex.
struct eigen_settings {
  double tolerance = 1e-6;  ///< on the width of each interval, relative to the eigenvalue
  bool normalized = false;  ///< M holds each vertex's sum of weights, with its leak

  /// The work ends soon after so many. By default each component gets 2,000, and 50 more for each
  /// eigenpair.
  std::optional<std::size_t> max_solves = {};

  unsigned threads = 1;

  /// `automatic` takes a factor if that is cheap. Only a factor proves that none is missing.
  solve_method method = solve_method::automatic;

  /// The first of the eigenvalues are then the zeros, one for each floating component.
  bool with_zeros = false;
};

struct eigen_options : eigen_settings {
  /// Unless it is normalized, M holds these, by position in vertices(g). Some may be zero.
  std::vector<double> capacities = {};
};

/// The same options, with the capacities as a property map.
template <class Graph>
struct eigen_options_for : eigen_settings {
  any_vertex_map<Graph> capacities = {};
};

struct eigen_result {
  /// Each holds an eigenvalue, and no two the same copy of one. From the smallest up.
  std::vector<interval> eigenvalues;

  /// The Rayleigh quotients of the vectors. They lie in the intervals, and are usually far closer.
  std::vector<double> estimates;

  bool complete = false;   ///< it is proved that interval k holds eigenvalue k, so none is missing
  bool converged = false;  ///< the intervals meet the tolerance, and the search ran to its end
  std::size_t zero_eigenvalues = 0;  ///< that were left out: one for each floating component
  std::size_t solves = 0;

  /// For each vector, in radians and in the inner product of M: bounds its angle to the true
  /// eigenvector. Where intervals overlap, that is to the span of their eigenvectors. It is a right
  /// angle where no gap to the other eigenvalues is proved.
  std::vector<double> angles_upper = {};
};

namespace detail {

eigen_result lowest_eigenpairs(const network& given, std::size_t count,
                               const eigen_options& options, const spectral_visitor& visitor,
                               std::vector<values>& vectors);

template <class Vectors, class Graph>
struct vertex_outputs : std::bool_constant<std::is_same_v<Vectors, discard>> {
  static_assert(vertex_outputs::value,
                "hypercircle: expected a std::vector of property maps or of std::vector<double>");
};
template <class Map, class Graph>
struct vertex_outputs<std::vector<Map>, Graph> : vertex_output<Map, Graph> {};
template <class Graph>
struct vertex_outputs<std::vector<std::vector<double>>, Graph> : std::true_type {};

template <class Graph>
eigen_options by_position(const numbering<Graph>& /*number*/, const eigen_options& options) {
  return options;
}
template <class Graph, class OptionsGraph>
eigen_options by_position(const numbering<Graph>& number,
                          const eigen_options_for<OptionsGraph>& options) {
  return {options, number.read_if_set(options.capacities)};
}

}  // namespace detail

/// `vectors` is a std::vector of `count` property maps, or discard{}, or a
/// std::vector<std::vector<double>>, which is resized and filled in the order of vertices(g). Each
/// vector has x'Mx = 1, is 0 at fixed vertices, and has its largest entry positive. The options are
/// eigen_options or eigen_options_for.
template <class Graph, class WeightMap, class Vectors, class Options = eigen_options,
          detail::require_weighted<Graph, WeightMap,
                                   detail::vertex_outputs<std::decay_t<Vectors>, Graph>> = 0>
eigen_result eigenpairs(const Graph& g, WeightMap weight, std::size_t count,
                        [[maybe_unused]] Vectors&& vectors, const Options& options = {},
                        const spectral_visitor& visitor = {}) {
  constexpr bool are_arrays =
      std::is_same_v<std::decay_t<Vectors>, std::vector<std::vector<double>>>;
  constexpr bool are_maps = !are_arrays && !std::is_same_v<std::decay_t<Vectors>, discard>;
  if constexpr (are_maps) {
    if (vectors.size() != count) throw input_error("each eigenvector needs one property map");
  }
  const detail::numbering number(g);
  std::vector<detail::values> found;
  eigen_result result =
      detail::lowest_eigenpairs(detail::make_network(number, weight, detail::signs::any), count,
                                detail::by_position(number, options), visitor, found);
  if constexpr (are_arrays) {
    vectors.resize(count);
    for (std::size_t k = 0; k < count; ++k) vectors[k].assign(found[k].begin(), found[k].end());
  } else if constexpr (are_maps) {
    for (std::size_t k = 0; k < count; ++k) number.write(vectors[k], found[k]);
  }
  return result;
}

/// The first of those. On a connected graph its signs suggest a cut, and its eigenvalue is the
/// algebraic connectivity (Fiedler 1973).
template <class Graph, class WeightMap, class VectorMap, class Options = eigen_options,
          detail::require_weighted<Graph, WeightMap, detail::vertex_output<VectorMap, Graph>> = 0>
eigen_result fiedler_vector(const Graph& g, WeightMap weight, VectorMap vector,
                            const Options& options = {}, const spectral_visitor& visitor = {}) {
  return eigenpairs(g, weight, 1, std::vector<VectorMap>{vector}, options, visitor);
}

}  // namespace hypercircle

#endif
