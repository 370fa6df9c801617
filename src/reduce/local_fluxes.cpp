// The flux is t = D G z + tau. A few multilevel cycles inside the aggregates give z, and tau
// carries what is left along a forest. Only a digit of |t| matters, so rounding is bounded
// beforehand, which is far cheaper than the certificate's exact residuals.

#include "reduce/local_fluxes.hpp"

#include "bounds/equilibrated.hpp"

namespace hypercircle::detail {
namespace {

// After so many cycles the bound is usually within a third of the best flux's norm.
constexpr std::size_t local_cycles = 2;

// An edge to a fixed vertex stays, since that vertex takes up any flux.
network cut_between(const network& net, const partition& regions) {
  return net.with_graph(subgraph_of(net.rows(), [&](index i, index j) {
    return regions.of[i] == regions.of[j] || net.is_fixed(i) || net.is_fixed(j);
  }));
}

}  // namespace

struct local_fluxes::scratch {
  struct demand {
    double value;
    double doubt;
  };
  array<demand> rest;
  values z;
  std::unique_ptr<corrector::workspace> cycles;
};

local_fluxes::local_fluxes(const network& net, const zoning& zones, int threads)
    : net_(net),
      cut_(cut_between(net, zones.regions)),
      aggregates_(zones.aggregates),
      shares_(zones),
      threads_(threads) {
  side_jobs::run(threads, [&](side_jobs& jobs) {
    jobs.start([this] { tree_ = certificate_forest(cut_); });
    corrector_ = corrector::make(cut_, false, threads, jobs);
  });
}

// Leaves g times `unit` in work.rest and work.z. Returns false if the load is zero.
bool local_fluxes::form_rest(const values& load, balls& totals, scratch& work, double& unit) const {
  const balanced_load balanced(net_, load);
  totals = balanced.totals(aggregates_);
  const double largest = largest_magnitude(load, threads_);
  if (largest == 0) return false;
  unit = unit_for(largest);
  std::vector<scratch::demand> total(totals.size());
  for (std::size_t a = 0; a < totals.size(); ++a)
    total[a] = {totals[a].centre() * unit, totals[a].doubt() * unit};

  work.rest.resize(net_.size());
  work.z.resize(net_.size());
  for_chunks(threads_, 0, net_.size(), [&](index begin, index end) {
    const default_rounding guard;
    for (index i = begin; i < end; ++i) {
      const ball& shift = balanced.negated_mean_at(i);
      const auto [c, c_doubt] = total[aggregates_.of[i]];
      const double own = (load[i] + shift.centre()) * unit;
      const double spread = shares_.share[i] * c;
      const double doubt = 2 * DBL_EPSILON * (std::abs(own) + std::abs(spread)) +
                           shift.doubt() * unit + shares_.share[i] * c_doubt +
                           shares_.doubt[i] * (std::abs(c) + c_doubt);
      work.z[i] = net_.is_fixed(i) ? 0 : own - spread;
      work.rest[i] = {work.z[i], doubt};
    }
  });
  return true;
}

void local_fluxes::find_potential(scratch& work) const {
  std::vector<correction> batch{{&work.z, 0, local_cycles}};
  corrector_->run(batch, work.cycles, {});
  cut_.impose_fixed(work.z, 0);
}

// |t|^2 = |z|^2 + the sum of (2 (z_i - z_j) + tau / w) tau over the forest.
wide local_fluxes::flux_norm(scratch& work) const {
  const values& z = work.z;
  const graph_data& rows = cut_.rows();
  const double z_square = sum_chunks(threads_, cut_.size(), [&](index begin, index end) {
    const default_rounding guard;
    double twice = 0;
    for (index i = begin; i < end; ++i) {
      scratch::demand& rest = work.rest[i];
      double outflow = cut_.leak(i) * z[i];
      double moved = std::abs(rest.value) + std::abs(outflow);
      twice += 2 * outflow * z[i];
      rows.neighbours(i, [&](index j, double weight) {
        const double flux = weight * (z[i] - z[j]);
        outflow += flux;
        moved += std::abs(flux);
        twice += flux * (z[i] - z[j]);
      });
      rest = {rest.value - outflow,
              rest.doubt + (rows.degree(i) + 4.0) * (DBL_EPSILON * moved + 1e-290)};
    }
    return twice / 2;
  });

  double added = 0;
  double magnitude = z_square;
  double doubt_square = 0;
  for (auto b = tree_.rbegin(); b != tree_.rend(); ++b) {
    if (b->weight == 0) continue;
    const auto [tau, doubt] = work.rest[b->vertex];
    double drop = z[b->vertex];
    if (b->parent != none) {
      scratch::demand& above = work.rest[b->parent];
      above.value += tau;
      above.doubt += doubt + DBL_EPSILON * std::abs(above.value);
      drop -= z[b->parent];
    }
    const double resistance = 1 / b->weight;
    const double own = tau * resistance * tau;
    added += 2 * drop * tau + own;
    magnitude += std::abs(2 * drop * tau) + own;
    doubt_square += doubt * resistance * doubt;
  }
  // No sum has more terms than there are arcs and vertices. The demands are below 4, and a term
  // loses less than 1e-307 times their sum to underflow.
  const double terms = 2.0 * rows.edge_count() + 2.0 * cut_.size() + 16;
  const double rounding = terms * DBL_EPSILON;
  const double underflow = terms * 1e-290;
  const double norm = std::sqrt(z_square + added + rounding * magnitude + underflow) +
                      std::sqrt(doubt_square + underflow);
  return norm < infinity ? norm * (1 + 4 * rounding + cut_.weight_rounding()) : infinity;
}

load_parts local_fluxes::split(const values& load, bool locate) const {
  std::unique_lock<std::mutex> lock(mutex_);
  std::shared_ptr<scratch> work = spare_ ? std::move(spare_) : std::make_shared<scratch>();
  lock.unlock();

  load_parts parts{{}, 0, values(locate ? aggregates_.count : 0, 0.0), {}};
  if (double unit = 1; form_rest(load, parts.totals, *work, unit)) {
    find_potential(*work);
    for (index i = 0; locate && i < net_.size(); ++i)
      parts.squares[aggregates_.of[i]] += work->z[i] * work->rest[i].value;
    if (locate) parts.potential = work->z;
    parts.rest_norm = flux_norm(*work) / unit;
  }
  lock.lock();
  spare_ = std::move(work);
  return parts;
}

}  // namespace hypercircle::detail
