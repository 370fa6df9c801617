// The compiled side of the solver: everything that is set up once for a network.

#ifndef HYPERCIRCLE_DETAIL_SOLVE_ENGINE_HPP
#define HYPERCIRCLE_DETAIL_SOLVE_ENGINE_HPP

#include <hypercircle/detail/graph/line_fluxes.hpp>
#include <hypercircle/detail/graph/network.hpp>
#include <hypercircle/solve/options.hpp>
#include <memory>

namespace hypercircle::detail {

/// Hears how many solves are done, of how many.
using solve_counter = std::function<void(std::size_t, std::size_t)>;

struct solver_settings {
  unsigned threads = 1;
  solve_method method = solve_method::automatic;
};

/// Squared errors, which sum to about the square of the upper bound.
struct error_map {
  values on_edges;
  values on_vertices;  ///< half of each incident edge's, and the vertex's leak's
};

/// In the caller's own arrays. No potential overlaps another array, but it may be its own load.
struct load_arrays {
  std::vector<const double*> loads;
  std::vector<double*> potentials;
};

/// Copies share everything. All members are safe to call from several threads at once.
class engine {
 public:
  /// Without `prepare`, the preconditioner is built when it is first needed.
  engine(network net, const solver_settings& settings, bool prepare = true);

  /// Shares the set-up of another engine, whose network differs only in its fixed values and drops.
  engine(const engine& other, network net);

  const network& net() const;

  /// The same set-up with this method. `automatic` leaves the method as it is, here and in options.
  engine with_method(solve_method method) const;

  /// The same set-up for work whose results must not depend on the solves so far. It takes a factor
  /// only once its own solves would have paid for one.
  engine anew() const;

  /// For another network, with the choices of this one's set-up if the two are much alike.
  std::shared_ptr<const engine> updated(network net) const;

  /// An empty potential means no starting guess.
  std::vector<solve_result> solve(const std::vector<values>& loads, std::vector<values>& potentials,
                                  const solve_options& options,
                                  const solve_visitor& visitor = {}) const;

  /// With no guesses, for a network that takes plain loads. All are checked before any is answered.
  std::vector<solve_result> solve(const load_arrays& arrays, const solve_options& options,
                                  const solve_visitor& visitor) const;
  error_bounds certify(const values& load, const values& candidate, const certify_options& options,
                       error_map* map = nullptr) const;
  values conservative_flux(const values& load, const values& potential) const;

  /// Intervals around the exact potentials, and the exact fluxes on some lines. The potential is a
  /// start, and may be any.
  enclose_result enclose(const values& load, const values& potential,
                         const enclose_options& options, values& lower, values& upper) const;
  enclose_result enclose_flux(const values& load, const values& potential, const arc_list& lines,
                              const enclose_options& options, line_fluxes& fluxes) const;

  /// The exact solution's current through each vertex, to within the result's max_error_upper.
  enclose_result current(const values& load, const values& potential,
                         const enclose_options& options, values& current) const;

  std::vector<interval> short_fluxes(const values& load, const values& potential,
                                     const enclose_options& options) const;

  std::vector<interval> resistances(const std::vector<vertex_pair>& pairs, double tolerance,
                                    const solve_counter& counter = {}) const;

  /// For the pairs (0, 1), (0, 2), ..., (1, 2), ... of the terminals.
  std::vector<interval> terminal_resistances(const indices& terminals, double tolerance,
                                             const solve_counter& counter = {}) const;

  struct parts;
  explicit engine(parts inner);
  const parts& inner() const { return *parts_; }

 private:
  engine translated(values& load) const { return {*this, net().translate(load)}; }

  std::shared_ptr<const parts> parts_;
};

}  // namespace hypercircle::detail

#endif
