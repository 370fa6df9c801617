// The adjoint method. Let u be the potential, and let p solve A p = s with all fixed values at
// zero. Write du for the difference of u across an edge. The derivatives by that edge's weight are
//
//     -du dp           for s'u,
//     -du du           for a resistance, where the load is a dipole and s is that load,
//     du du - 2 du dp  for the energy u'Au, where s is the load.

#include <hypercircle/detail/solve/gradients.hpp>

#include "solve/parts.hpp"
#include "solve/resistance.hpp"

namespace hypercircle::detail {
namespace {

struct solved_potentials {
  std::vector<values> potentials;
  std::vector<solve_result> results;

  solved_potentials(const engine& solver, const std::vector<values>& loads, solve_options options) {
    options.use_guess = false;
    results = solver.solve(loads, potentials, options);
  }

  // The error's energy is at least the edge's weight times the square of its difference.
  rough_sum across(std::size_t k, const arc& line, double inverse_root) const {
    const double difference = potentials[k][line.from] - potentials[k][line.to];
    const double by_energy =
        inverse_root < infinity ? results[k].error.upper * inverse_root : infinity;
    return {difference, std::min(by_energy, 2 * results[k].max_error_upper) +
                            DBL_EPSILON * std::abs(difference) + DBL_MIN};
  }
};

engine homogeneous(const engine& solver) {
  const network& net = solver.net();
  return {solver, net.with(net.graph(), net.homogeneous_conditions())};
}

// On a floating component u has no mean, so the mean of s counts for nothing.
solved_potentials adjoints(const engine& solver, const std::vector<values>& sensitivities,
                           solve_options options) {
  for (const values& own : sensitivities) solver.net().check_vector(own, "the sensitivity");
  options.balance = true;
  return {homogeneous(solver), sensitivities, options};
}

// Refers to its arguments.
class gradient_sum {
 public:
  gradient_sum(const network& net, const arc_list& lines) : net_(net), lines_(lines) {
    sum_.value.assign(lines.size(), 0.0);
    sum_.errors_upper.assign(lines.size(), 0.0);
    const double kept = 1 - 2 * net.weight_rounding();
    for (const arc& line : lines) {
      const index a = net.rows().find_arc(line.from, line.to);
      const bool is_edge = a != none && kept > 0;
      inverse_roots_.push_back(is_edge ? 1 / (std::sqrt(std::abs(net.rows().weights[a])) * kept)
                                       : infinity);
    }
  }

  // Adds factor da db for each load. The factor is a power of two, of either sign.
  void add(double factor, const solved_potentials& a, const solved_potentials& b) {
    for (std::size_t k = 0; k < a.results.size(); ++k) {
      sum_.converged = sum_.converged && a.results[k].converged && b.results[k].converged;
      for (std::size_t e = 0; e < lines_.size(); ++e) {
        if (lines_[e].from == lines_[e].to || lines_[e].weight == infinity) continue;
        const rough_sum x = a.across(k, lines_[e], inverse_roots_[e]);
        const rough_sum y = b.across(k, lines_[e], inverse_roots_[e]);
        const double term = factor * (x.value * y.value);
        sum_.value[e] += term;
        sum_.errors_upper[e] += std::abs(factor) * (x.radius * (std::abs(y.value) + y.radius) +
                                                    y.radius * std::abs(x.value)) +
                                DBL_EPSILON * (std::abs(term) + std::abs(sum_.value[e])) + DBL_MIN;
      }
    }
  }

  // An edge of weight 0 to another floating component would make the potentials jump.
  line_gradient finish() && {
    for (std::size_t e = 0; e < lines_.size(); ++e) {
      double& error = sum_.errors_upper[e];
      const bool jumps = circuit_of(net_, lines_[e].from) != circuit_of(net_, lines_[e].to);
      error = error < infinity && !jumps ? safety_factor * error : infinity;
      sum_.error_upper = std::max(sum_.error_upper, error);
    }
    return std::move(sum_);
  }

 private:
  const network& net_;
  const arc_list& lines_;
  values inverse_roots_;  // of the whole weight between each line's ends
  line_gradient sum_;
};

}  // namespace

line_gradient gradient_of_potentials(const engine& solver, const arc_list& lines,
                                     const std::vector<values>& loads,
                                     const std::vector<values>& sensitivities,
                                     const solve_options& options) {
  const default_rounding guard;
  if (loads.size() != sensitivities.size()) throw input_error("each load needs one sensitivity");
  gradient_sum sum(solver.net(), lines);
  sum.add(-1, {solver, loads, options}, adjoints(solver, sensitivities, options));
  return std::move(sum).finish();
}

line_gradient gradient_of_energy(const engine& solver, const arc_list& lines, const values& load,
                                 const solve_options& options) {
  const default_rounding guard;
  const solved_potentials own(solver, {load}, options);
  values plain = load;
  if (solver.net().translates_loads()) solver.net().translate(plain);
  gradient_sum sum(solver.net(), lines);
  sum.add(1, own, own);
  sum.add(-2, own, adjoints(solver, {plain}, options));
  return std::move(sum).finish();
}

line_gradient gradient_of_resistance(const engine& solver, const arc_list& lines,
                                     const vertex_pair& ends, const solve_options& options) {
  const default_rounding guard;
  const engine free = solver.net().references().empty()
                          ? solver
                          : engine(solver.net().without_references(), solver.inner().settings());
  const network& net = free.net();
  if (circuit_of(net, ends.first) != circuit_of(net, ends.second))
    throw input_error("no path joins " + net.name(ends.first) + " and " + net.name(ends.second) +
                      ", so their resistance has no gradient");
  values dipole(net.size(), 0.0);
  dipole[ends.first] += 1;
  dipole[ends.second] -= 1;
  const solved_potentials own = adjoints(free, {dipole}, options);
  gradient_sum sum(net, lines);
  sum.add(-1, own, own);
  return std::move(sum).finish();
}

}  // namespace hypercircle::detail
