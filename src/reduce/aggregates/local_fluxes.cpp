// The flux is t = D G z + tau. A few multilevel cycles inside the aggregates give z, and tau
// carries what is left along a forest. Only a digit of |t| matters, so the roughest sums are
// enough.

#include "reduce/aggregates/local_fluxes.hpp"

#include <numeric>

#include "bounds/basis.hpp"

namespace hypercircle::detail {
namespace {

// After so many cycles the bound is usually within a third of the best flux's norm.
constexpr std::size_t local_cycles = 2;

// An edge to a fixed vertex stays, since that vertex takes up any flux.
network cut_between(const network& net, const partition& regions) {
  return net.with(subgraph_of(net.rows(),
                              [&](index i, index j) {
                                return regions.of[i] == regions.of[j] || net.is_fixed(i) ||
                                       net.is_fixed(j);
                              }),
                  net.conditions());
}

}  // namespace

struct local_fluxes::scratch {
  array<rough_sum> oscillation;
  values z;
  std::unique_ptr<inner_solver::workspace> cycles;
};

local_fluxes::local_fluxes(const network& net, const coarse_space& space, int threads)
    : net_(net),
      cut_(cut_between(net.magnitudes(), space.regions)),
      aggregates_(space.aggregates),
      shares_(space),
      threads_(threads) {
  side_jobs::run(threads, [&](side_jobs& jobs) {
    inner_solver_ = inner_solver::make(cut_, inner_kind::fast, threads, jobs);
  });
}

const forest& local_fluxes::tree() const {
  return tree_.get([this] { return certificate_forest(cut_); });
}

// Leaves g times `unit` in work.oscillation and work.z. Returns false if the load is zero.
bool local_fluxes::form_oscillation(const balanced_load& balanced, const balls& totals,
                                    scratch& work, double& unit) const {
  const values& load = balanced.given();
  const double largest = largest_magnitude(load, threads_);
  if (largest == 0) return false;
  unit = unit_for(largest);
  std::vector<rough_sum> total(totals.size());
  for (std::size_t a = 0; a < totals.size(); ++a)
    total[a] = {totals[a].centre() * unit, totals[a].error_bound() * unit};

  work.oscillation.resize(net_.size());
  work.z.resize(net_.size());
  for_chunks(threads_, 0, net_.size(), [&](index begin, index end) {
    for (index i = begin; i < end; ++i) {
      const ball& shift = balanced.negated_mean_at(i);
      const auto [c, c_radius] = total[aggregates_.of[i]];
      const double balanced_entry = (load[i] + shift.centre()) * unit;
      const double spread = shares_.share[i] * c;
      const double radius = 2 * DBL_EPSILON * (std::abs(balanced_entry) + std::abs(spread)) +
                            shift.error_bound() * unit + shares_.share[i] * c_radius +
                            shares_.radius[i] * (std::abs(c) + c_radius) +
                            1e-290;  // The last covers underflow.
      work.z[i] = net_.is_fixed(i) ? 0 : balanced_entry - spread;
      work.oscillation[i] = {work.z[i], radius};
    }
  });
  return true;
}

void local_fluxes::find_potential(scratch& work) const {
  std::vector<correction> batch{{&work.z, 0, local_cycles}};
  inner_solver_->run(batch, work.cycles, {});
  cut_.impose(work.z, 0);
}

// |t|^2 = |z|^2 + 2 (G z, tau) + |tau|^2.
wide local_fluxes::flux_norm(scratch& work) const {
  const wide z_norm = subtract_laplacian(cut_, work.z, work.oscillation, threads_).upper;
  const routed_flux tau = route(tree(), work.oscillation, work.z, {});
  const wide square = widen(z_norm * z_norm + tau.norm * tau.norm) + 2 * tau.with_v.upper;
  return square < infinity ? widen(root(square) * (1 + wide{cut_.weight_rounding()})) : infinity;
}

template <class Use>
void local_fluxes::with_scratch(const Use& use) const {
  std::unique_lock<std::mutex> lock(mutex_);
  std::shared_ptr<scratch> work = spare_ ? std::move(spare_) : std::make_shared<scratch>();
  lock.unlock();
  use(*work);
  lock.lock();
  spare_ = std::move(work);
}

load_parts local_fluxes::split(const values& load) const {
  const balanced_load balanced(net_, load);
  load_parts parts{balanced.totals(aggregates_), 0, {}, {}};
  with_scratch([&](scratch& work) {
    double unit = 1;
    if (!form_oscillation(balanced, parts.totals, work, unit)) return;
    find_potential(work);
    parts.oscillation_norm = flux_norm(work) / unit;
  });
  return parts;
}

load_parts local_fluxes::locate(const balanced_load& load, bool is_bounded) const {
  load_parts parts{load.totals(aggregates_), 0, values(aggregates_.count, 0.0), {}};
  with_scratch([&](scratch& work) {
    double unit = 1;
    if (!form_oscillation(load, parts.totals, work, unit))
      return parts.potential.assign(net_.size(), 0.0);
    find_potential(work);
    for (index i = 0; i < net_.size(); ++i)
      parts.squares[aggregates_.of[i]] += work.z[i] * work.oscillation[i].value;
    const double energy = std::accumulate(parts.squares.begin(), parts.squares.end(), 0.0);
    parts.oscillation_norm = (is_bounded ? flux_norm(work) : root(std::abs(energy))) / unit;
    parts.potential = std::move(work.z);
  });
  return parts;
}

wide local_fluxes::forest_bound(const balanced_load& load, const balls& totals) const {
  wide norm = 0;
  with_scratch([&](scratch& work) {
    if (double unit = 1; form_oscillation(load, totals, work, unit))
      norm = route(tree(), work.oscillation, work.z, {}).norm / unit;
  });
  return widen(norm * (1 + wide{cut_.weight_rounding()}));
}

// The unit goes up the forest, and comes down again to the vertices that have shares.
values local_fluxes::point_flux_bounds() const {
  values path = path_resistances(tree());
  values spread(aggregates_.count, 0.0);
  for (index i = 0; i < net_.size(); ++i) {
    path[i] = std::sqrt(path[i]);
    if (shares_.share[i] + shares_.radius[i] > 0)
      spread[aggregates_.of[i]] += (shares_.share[i] + shares_.radius[i]) * path[i];
  }
  for (index i = 0; i < net_.size(); ++i) {
    const bool has_all = shares_.share[i] == 1 && shares_.radius[i] == 0;
    path[i] = has_all ? 0 : safety_factor * (path[i] + spread[aggregates_.of[i]]);
  }
  return path;
}

}  // namespace hypercircle::detail
