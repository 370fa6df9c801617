#include "spectral/eigenvalue_bounds.hpp"

#include <map>

#include "linear/panel.hpp"

namespace hypercircle::detail {
namespace {

// The bounds are those of this vector. It is zero at the roots, where no current then leaks.
values anchored(const pencil& problem, const values& x) {
  const indices& component = problem.net.components().of;
  values shifts(problem.net.components().count, 0.0);
  for (const index root : problem.roots) shifts[component[root]] = x[root];
  values moved(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) moved[i] = x[i] - shifts[component[i]];
  return moved;
}

// theta M (x - its mean on each floating component), and what rounding left in each entry.
std::pair<values, values> load_of_mode(const pencil& problem, const values& x, double theta) {
  const network& net = problem.net;
  struct moments {
    compensated mass;
    compensated moment;
    double size = 0;
  };
  std::vector<moments> sums(net.components().count);
  for (index i = 0; i < net.size(); ++i) {
    moments& own = sums[net.components().of[i]];
    own.mass += problem.masses[i];
    own.moment += problem.masses[i] * x[i];
    own.size += problem.masses[i] * std::abs(x[i]) + DBL_MIN / DBL_EPSILON;
  }
  const double rounding = 3 * DBL_EPSILON + 3 * std::pow(net.size() * unit_roundoff, 2);
  std::vector<rough_sum> means(sums.size(), {0, 0});
  for (const index root : problem.roots) {
    const auto& [mass, moment, size] = sums[net.components().of[root]];
    const double total = mass.sum.high + mass.sum.low;
    means[net.components().of[root]] = {(moment.sum.high + moment.sum.low) / total,
                                        rounding * (size / total)};
  }
  std::pair<values, values> load(values(x.size()), values(x.size()));
  for (index i = 0; i < net.size(); ++i) {
    const rough_sum& mean = means[net.components().of[i]];
    load.first[i] = problem.masses[i] * (x[i] - mean.value) * theta;
    load.second[i] = 2 * DBL_EPSILON * std::abs(load.first[i]) +
                     (problem.masses[i] * mean.radius + DBL_MIN) * theta + DBL_MIN;
  }
  return load;
}

// Bounds the energy norm of the solution for any load with at most these sizes.
double norm_by_forest(const forest& tree, values sizes) {
  sweep_to_roots(tree, sizes);
  double energy = 0;
  for (const branch& b : tree) energy += sizes[b.vertex] / b.weight * sizes[b.vertex] + DBL_MIN;
  return 1.01 * std::sqrt(energy);
}

// One mode on its way to a bound. Refers to its arguments.
class mode_check {
 public:
  mode_check(const pencil& problem, const engine::parts& grounded, const mode& own, double enough)
      : grounded_(grounded), x_(anchored(problem, own.vector)), enough_(enough) {
    auto [load, rounding] = load_of_mode(problem, x_, own.value);
    load_ = std::move(load);
    load_error_ = norm_by_forest(grounded.basis().tree, std::move(rounding)) / grounded.basis().gap;
    norm_ = problem.energy_norm(x_, nullptr, grounded.threads);
  }

  const wide_interval& norm() const { return norm_; }

  double error(values& correction, values* residual, residual_store& store) const {
    const auto relative = [&](const certificate& c) {
      return round_up(widen((c.error.upper + load_error_) / norm_.lower));
    };
    const detail::problem posed = grounded_.pose(load_);
    return relative(
        equilibrator(posed, store).certify(x_, correction, residual, [&](const certificate& c) {
          return relative(c) <= enough_;
        }));
  }

 private:
  const engine::parts& grounded_;
  values x_;
  double enough_;
  values load_;
  double load_error_;
  wide_interval norm_;
};

// Joins neighbouring modes into clusters until no two clusters overlap. Then no eigenvalue is
// counted twice.
class cluster_bounds {
 public:
  cluster_bounds(const pencil& problem, const std::vector<certified_mode>& modes)
      : problem_(problem), modes_(modes), ceiling_(problem.ceiling()) {}

  // With `as_hulls`, each mode gets the interval of its whole cluster.
  std::vector<interval> of_first(std::size_t count, bool as_hulls) {
    std::vector<interval> bounds(count);
    std::vector<std::size_t> starts;
    for (std::size_t end = 1; end <= count; ++end) {
      starts.push_back(end - 1);
      enclose(starts.back(), end, bounds);
      while (starts.size() > 1 && bounds[starts.back() - 1].upper >= bounds[starts.back()].lower) {
        starts.pop_back();
        enclose(starts.back(), end, bounds);
      }
    }
    for (std::size_t end = count; as_hulls && !starts.empty(); starts.pop_back()) {
      const interval hull{bounds[starts.back()].lower, bounds[end - 1].upper};
      for (; end > starts.back(); --end) bounds[end - 1] = hull;
    }
    // An interval with no end may stand for the infinite eigenvalue of a vertex with no mass.
    for (interval& own : bounds)
      own = {own.upper < infinity ? own.lower : 0, std::min(own.upper, ceiling_)};
    return bounds;
  }

 private:
  // Eigenvalues of K are in units of the cluster's largest, so that no square overflows.
  void enclose(std::size_t begin, std::size_t end, std::vector<interval>& bounds) {
    const double unit = modes_[begin].value;
    const double rounding = 4 * static_cast<double>(end - begin + 2) * DBL_EPSILON;
    double squares = 0;
    double overlap = 0;
    for (std::size_t a = begin; a < end; ++a) {
      squares += std::pow(modes_[a].error * (unit / modes_[a].value) + 1e-150, 2);
      double cosines = 0;
      for (std::size_t b = begin; b < end; ++b) cosines += a == b ? 0 : cosine(a, b);
      overlap = std::max(overlap, cosines);
    }
    // Gershgorin's theorem bounds the smallest eigenvalue of X' A X.
    const double radius = std::sqrt(squares / (1 - overlap * (1 + rounding))) * (1 + rounding);
    for (std::size_t a = begin; a < end; ++a) {
      const double centre = unit / modes_[a].value;
      const double reach = radius + 2 * DBL_EPSILON * centre + DBL_MIN;
      bounds[a] = {0, infinity};
      if (!(overlap < 0.5 && reach < infinity)) continue;
      bounds[a].lower = round_down(narrow(unit / (wide{centre} + reach)));
      if (reach < centre) bounds[a].upper = round_up(widen(unit / (wide{centre} - reach)));
    }
  }

  // Bounds the size of the cosine in the energy inner product, by the parallelogram law.
  double cosine(std::size_t a, std::size_t b) {
    const auto [entry, is_new] = cosines_.try_emplace(std::minmax(a, b));
    if (!is_new) return entry->second;
    const wide_interval& first = modes_[a].norm;
    const wide_interval& second = modes_[b].norm;
    const values other = anchored(problem_, modes_[b].vector);
    const wide_interval both = problem_.energy_norm(anchored(problem_, modes_[a].vector), &other);
    const auto square = [](const wide& z) { return z * z; };
    const wide twice =
        std::max(widen(square(both.upper)) - narrow(square(first.lower) + square(second.lower)),
                 widen(square(first.upper) + square(second.upper)) - narrow(square(both.lower)));
    return entry->second = round_up(widen(twice / (2 * first.lower * second.lower)));
  }

  const pencil& problem_;
  const std::vector<certified_mode>& modes_;
  double ceiling_;
  std::map<std::pair<std::size_t, std::size_t>, double> cosines_;
};

}  // namespace

std::vector<certified_mode> certify_modes(const pencil& problem, const engine::parts& grounded,
                                          std::vector<mode> modes, double enough,
                                          const inverse_action& correct) {
  std::vector<certified_mode> certified;
  residual_store store;
  std::vector<std::pair<std::size_t, mode_check>> waiting;
  std::vector<values> residuals;
  for (mode& own : modes) {
    mode_check check(problem, grounded, own, enough);
    values no_correction;
    values residual;
    certified.push_back(
        {std::move(own), check.error(no_correction, &residual, store), check.norm()});
    const double error = certified.back().error;
    if (error > enough && error < infinity) {
      waiting.emplace_back(certified.size() - 1, std::move(check));
      residuals.push_back(std::move(residual));
    }
    if (waiting.size() < panel_lanes && certified.size() < modes.size()) continue;
    correct(residuals);
    for (std::size_t k = 0; k < waiting.size(); ++k) {
      double& best = certified[waiting[k].first].error;
      best = std::min(best, waiting[k].second.error(residuals[k], nullptr, store));
    }
    waiting.clear();
    residuals.clear();
  }
  return certified;
}

std::vector<interval> enclose_eigenvalues(const pencil& problem,
                                          const std::vector<certified_mode>& modes, double enough) {
  std::size_t good = 0;
  while (good < modes.size() && modes[good].error <= enough) ++good;
  cluster_bounds clusters(problem, modes);
  std::vector<interval> bounds = clusters.of_first(modes.size(), good > 0);
  const std::vector<interval> own = clusters.of_first(good, false);
  std::copy(own.begin(), own.end(), bounds.begin());
  return bounds;
}

}  // namespace hypercircle::detail
