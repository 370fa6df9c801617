#include <hypercircle/bounds/functional.hpp>

#include <hypercircle/aggregation/galerkin.hpp>
#include <hypercircle/graph/operators.hpp>
#include <hypercircle/linear/poincare.hpp>
#include <optional>

#include "graph/norms.hpp"
#include "linear/cholesky.hpp"
#include "linear/conjugate_gradients.hpp"

namespace hypercircle::detail {
namespace {

// For a fixed beta, E = (1 + beta) b1^2 + (1 + 1/beta) b2^2 is least at the coefficients c with
//
//     (B' D^-1 B + G_H K G_H* / beta) c = B' G v + G_H N^-1 P' S f / beta.
//
// S holds 1 / C_P^2, N the aggregates' sizes, and K = N^-1 P' S P N^-1. The coarse gradient G_H
// appears because G* B = P N^-1 G_H*.
class normal_equations {
 public:
  normal_equations(const network& net, const edge_basis& basis, const values& penalty)
      : basis_(basis),
        coarse_(data_of(basis.quotient())),
        weights_(edge_weights(net.rows())),
        stiffness_(restrict_sums(basis.aggregates(), penalty)),
        conductance_(edge_weights(coarse_)) {
    // The diagonal that stands for B' D^-1 B: an interface's resistance, and a typical edge's
    // on each side that is more than a vertex.
    const partition& aggregates = basis.aggregates();
    values inner_weight(aggregates.count, 0.0);
    net.rows().each_edge([&](index /*e*/, index i, index j, double weight) {
      if (aggregates.of[i] == aggregates.of[j]) inner_weight[aggregates.of[i]] += weight;
    });
    const auto inner = [&](index a) {
      return inner_weight[a] > 0 ? (basis.sizes()[a] - 1) / (4 * inner_weight[a]) : 0;
    };
    coarse_.each_edge([&](index e, index a, index b, double weight) {
      conductance_[e] = 1 / (1 / weight + inner(a) + inner(b));
    });
    for (index a = 0; a < aggregates.count; ++a)
      stiffness_[a] /= basis.sizes()[a] * basis.sizes()[a];
    try {
      factor_.emplace(data_of(reweighted(basis.quotient(), conductance_)), edge_filter{}, 2e10);
    } catch (const factor_too_large&) {
      factor_.reset();  // The diagonal alone will have to do.
    }
  }

  void set_beta(double beta) {
    beta_ = beta;
    if (!factor_ || (beta < 1.5 * factored_beta_ && factored_beta_ < 1.5 * beta)) return;
    values diagonal(coarse_.size(), 0.0);
    coarse_.each_edge([&](index e, index a, index b, double /*weight*/) {
      diagonal[a] += conductance_[e];
      diagonal[b] += conductance_[e];
    });
    for (index a = 0; a < coarse_.size(); ++a) {
      diagonal[a] += stiffness_[a] > 0 ? beta / stiffness_[a] : 1e8 * diagonal[a] + DBL_MIN;
    }
    factor_->factorize_with_shift(diagonal);
    factored_beta_ = beta;
  }

  // B' D^-1 flux + G_H coarse / beta.
  values gather(values flux, const values& coarse) const {
    for (std::size_t e = 0; e < flux.size(); ++e) flux[e] /= weights_[e];
    values result = basis_.extend_transposed(flux);
    coarse_.each_edge([&](index e, index a, index b, double /*weight*/) {
      result[e] += (coarse[a] - coarse[b]) / beta_;
    });
    return result;
  }

  values apply(const values& c) const {
    values outflow = divergence_of(coarse_, c);
    for (index a = 0; a < coarse_.size(); ++a) outflow[a] *= stiffness_[a];
    return gather(basis_.extend(c), outflow);
  }

  // With W^-1 for B' D^-1 B, the Woodbury identity gives W - W G_H (beta / K + G_H* W G_H)^-1 G_H*
  // W.
  values precondition(values r) const {
    for (std::size_t e = 0; e < r.size(); ++e) r[e] *= conductance_[e];
    if (!factor_) return r;
    values x = divergence_of(coarse_, r);
    factor_->solve(x.data(), 1, work_);
    coarse_.each_edge([&](index e, index a, index b, double /*weight*/) {
      r[e] -= conductance_[e] * (x[a] - x[b]);
    });
    return r;
  }

 private:
  const edge_basis& basis_;
  const graph_data& coarse_;
  values weights_;
  values stiffness_;
  values conductance_;
  std::optional<cholesky> factor_;
  mutable cholesky::workspace work_;
  double beta_ = 1;
  double factored_beta_ = 0;
};

}  // namespace

functional::functional(const network& net, const functional_options& options)
    : net_(net), options_(options), penalty_(net.size()) {
  net.require_plain("the paper's bound");
  if (!(options.poincare >= 0 && options.poincare < infinity)) {
    throw input_error("the Poincare constant must be positive and finite, not " +
                      to_text(options.poincare));
  }
  const values constants = options.poincare > 0 ? values(net.components().count, options.poincare)
                                                : poincare_constants(net);
  for (index i = 0; i < net.size(); ++i) {
    const double constant = constants[net.components().of[i]];
    penalty_[i] = net.is_fixed(i) ? 0 : 1 / (constant * constant);
  }
}

// The flux on a leak is taken from the candidate, so the edges must carry the rest of the load.
values functional::demand_for(const values& load, const values& candidate) const {
  net_.check_load(load, false);
  net_.check_vector(candidate, "the candidate");
  values demand = load;
  net_.remove_means(demand);
  for (index i = 0; i < net_.size(); ++i) {
    if (net_.is_fixed(i) && candidate[i] != net_.fixed_value(i)) {
      throw input_error("the paper's bound needs a candidate with the fixed values, but vertex " +
                        net_.name(i) + " has " + to_text(candidate[i]));
    }
    demand[i] -= net_.leak(i) * candidate[i];
  }
  return demand;
}

functional_result functional::terms(const values& demand, const values& candidate,
                                    const values& flux, values& indicators) const {
  indicators = divergence_of(net_.rows(), flux);
  // Both terms are scaled, so that their squares stay in range.
  const double unit =
      unit_for(std::max({largest_magnitude(flux, 1), largest_magnitude(demand, 1),
                         largest_magnitude(weighted_gradient(net_.rows(), candidate), 1)}));
  double load_square = 0;
  double flux_square = 0;
  for (index i = 0; i < net_.size(); ++i) {
    const double miss = indicators[i] - demand[i];
    load_square += penalty_[i] * (unit * miss) * (unit * miss);
    indicators[i] = penalty_[i] * miss * miss;
  }
  net_.rows().each_edge([&](index e, index i, index j, double weight) {
    const double miss = weight * (candidate[i] - candidate[j]) - flux[e];
    flux_square += unit * miss / weight * (unit * miss);
    indicators[i] += miss / weight * miss / 2;
    indicators[j] += miss / weight * miss / 2;
  });
  functional_result result;
  result.flux_term = round_up(root(flux_square) / unit);
  result.load_term = round_up(root(load_square) / unit);
  result.upper = result.flux_term + result.load_term;
  return result;
}

functional_result functional::evaluate(const values& load, const values& candidate,
                                       const values& flux, values& indicators) const {
  if (!std::all_of(flux.begin(), flux.end(), [](double x) { return std::isfinite(x); })) {
    throw input_error("the flux is not finite");
  }
  return terms(demand_for(load, candidate), candidate, flux, indicators);
}

functional_result functional::minimize(const values& load, const values& candidate,
                                       const edge_basis& basis, values& flux,
                                       values& indicators) const {
  const values demand = demand_for(load, candidate);
  const values own_flux = weighted_gradient(net_.rows(), candidate);
  normal_equations equations(net_, basis, penalty_);
  flux = basis.extend(basis.totals(own_flux));
  functional_result best = terms(demand, candidate, flux, indicators);

  // beta = b2 / b1 can be 0 or infinite at the start, and would stay so. Every flux gives a bound,
  // so the iteration starts from beta = 1 and the best flux that it meets is kept.
  values current = flux;
  std::vector<double> history;
  double beta = 1;
  while (history.size() < options_.max_rounds && best.upper > 0) {
    equations.set_beta(beta);
    values flux_miss = own_flux;
    add_multiple(flux_miss, -1, current);
    values load_miss = divergence_of(net_.rows(), current);
    for (index i = 0; i < net_.size(); ++i) load_miss[i] = penalty_[i] * (demand[i] - load_miss[i]);
    const values step = conjugate_gradients(
        [&](const values& c) { return equations.apply(c); },
        [&](const values& r) { return equations.precondition(r); },
        equations.gather(std::move(flux_miss), restrict_means(basis.aggregates(), load_miss)), 0.03,
        200);
    add_multiple(current, 1, basis.extend(step));

    values parts;
    const functional_result now = terms(demand, candidate, current, parts);
    const double before = history.empty() ? infinity : history.back();
    if (!(now.upper < before)) break;
    history.push_back(now.upper);
    if (now.upper < best.upper) {
      best = now;
      flux = current;
      indicators = std::move(parts);
    }
    if (now.upper >= before * (1 - options_.tolerance)) break;
    beta = now.flux_term > 0 ? std::clamp(now.load_term / now.flux_term, 1e-6, 1e6) : 1e6;
  }
  best.history = std::move(history);
  return best;
}

}  // namespace hypercircle::detail
