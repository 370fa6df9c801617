// Lanczos's recurrence runs on eight random loads at once, with one tridiagonal matrix T for all.
// Take an eigenvector of L S for the eigenvalue m, and let g_i hold its components in step i. Then
//
//     (m - T) g  =  (its components in the last residual) e_q  +  (errors of solves and rounding).
//
// Beyond the eigenvalues of T, the entries of z = (m - T)^-1 e_1 fall in size as m moves away. So
// |g_1| <= z'(sizes of the right-hand side) falls too. But the loads are drawn so that |g_1| is
// seldom small, and that leaves no room for an eigenvalue far out. Nothing here needs the steps to
// stay orthogonal.

#include <numeric>

#include "linear/conjugate_gradients.hpp"
#include "reduce/response/sampled_response.hpp"

namespace hypercircle::detail {
namespace {

constexpr std::size_t random_starts = 8;
constexpr std::size_t steps_for_estimate = 5;
constexpr std::size_t most_steps = 48;
constexpr std::size_t usual_solves = 400;  // of a whole fit, for its progress

// The bound is close to the estimate within these fractions of its distance from 1.
constexpr double close_fraction = 0.04;
constexpr double close_enough_fraction = 0.15;

// Each solve's error may use about this fraction of the least component.
constexpr double fraction_for_a_solve = 0.01;
constexpr double finest_solve = 1e-13;
constexpr double roughest_solve = 1e-3;

// The first solves' errors count by about this, times the norm of the starts, over the tolerance.
constexpr double first_weight_factor = 10;

// A sum of eight squared normal numbers is below t with a chance of at most (t / 2)^4 / 24.
double likely_component(double risk) {
  return 0.999 * std::sqrt(2 * std::pow(24 * risk, 0.25));
}

// All are for the step's loads over `length`, in the 2-norm over the starts.
struct lanczos_step {
  double length;    // of its loads as they were formed; after the first step, an entry of T
  double diagonal;  // of T
  double error;     // of its means
  double rounding;  // of the next step's loads
};

class lanczos_record {
 public:
  std::vector<lanczos_step> steps;
  double start_rounding = 0;
  double residual = infinity;  // bounds the norm of the loads that follow the last step

  // |z|, rounded up, if m lies beyond the eigenvalues of T on this side. Else it is empty.
  values resolvent(double m, double side) const {
    values pivots(steps.size());
    for (std::size_t i = steps.size(); i-- > 0;) {
      const double shifted = side * (m - steps[i].diagonal);
      const double below =
          i + 1 == steps.size() ? 0 : steps[i + 1].length / pivots[i + 1] * steps[i + 1].length;
      pivots[i] = shifted - below - 8 * DBL_EPSILON * (std::abs(shifted) + below) - DBL_MIN;
      if (!(pivots[i] > 0)) return {};
    }
    values z(steps.size());
    for (std::size_t i = 0; i < z.size(); ++i)
      z[i] = (i == 0 ? 1 : z[i - 1] * steps[i].length) / pivots[i] + DBL_MIN;
    return z;
  }

  // Bounds the starts' components, for any eigenvalue at m or beyond it.
  double largest_component(double m, double side) const {
    const values z = resolvent(m, side);
    if (z.empty()) return infinity;
    double sum = steps[0].error + z.back() * residual;
    for (std::size_t i = 0; i < z.size(); ++i) {
      sum += z[i] * (std::abs(steps[i].diagonal) * steps[i].error + steps[i].rounding);
      if (i > 0) sum += steps[i].length * (z[i] * steps[i - 1].error + z[i - 1] * steps[i].error);
    }
    return safety_factor * (steps[0].length * sum + start_rounding);
  }

  // About the nearest m on this side for which `holds`. It does hold for the result, if finite.
  template <class Holds>
  double nearest(double side, const Holds& holds) const {
    const double centre = steps[0].diagonal;
    double near = 0;
    double far = 1e-13 * std::abs(centre) + DBL_MIN;
    for (; !holds(centre + side * far); far *= 4) {
      if (!((near = far) < 1e100)) return side * infinity;
    }
    for (int halving = 0; halving < 30; ++halving) {
      const double middle = (near + far) / 2;
      (holds(centre + side * middle) ? far : near) = middle;
    }
    return centre + side * far;
  }

  double ritz_value(double side) const {
    return nearest(side, [&](double m) { return !resolvent(m, side).empty(); });
  }
  interval estimate() const { return response_for({ritz_value(-1), ritz_value(1)}, 0); }

  double bound(double side, double least) const {
    return nearest(side, [&](double m) { return largest_component(m, side) < least; });
  }

  // About how much the next step's error will count. Later steps may be ever rougher.
  double next_weight() const {
    double weight = 0;
    const double low = ritz_value(-1);
    const double high = ritz_value(1);
    const double margin = close_fraction * (high - low) / 2;
    for (const auto& [m, side] : {std::pair{low - margin, -1.0}, {high + margin, 1.0}}) {
      const values z = resolvent(m, side);
      weight = z.empty() ? infinity : std::max(weight, z.back() * (high + margin));
    }
    return steps[0].length * weight;
  }
};

class lanczos_recurrence {
 public:
  lanczos_recurrence(const response_operator& response, const arc_list& edges,
                     const graph_data& source, random_source& random)
      : response_(response), edges_(edges), now_(random_starts) {
    double rounding = 0;
    for (response_sample& start : now_) start.load = random_edge_load(source, random, rounding);
    record_.start_rounding = response.norm_for_sum(rounding);
  }

  const lanczos_record& record() const { return record_; }

  // Solves for the loads that are due. Returns whether there is a step to take from them.
  bool solve(double tolerance) {
    response_.apply(now_, tolerance);
    wide square = 0;
    record_.residual = 0;
    for (const response_sample& sample : now_) {
      square += dot(sample.load, sample.means);
      record_.residual = std::hypot(record_.residual, sample.norm.upper);
    }
    length_ = static_cast<double>(root(square));
    return length_ > 1e-100 && length_ < 1e100;
  }

  double length() const { return length_; }

  // Those of the last two solves.
  std::vector<response_sample> take_samples() {
    std::move(before_.begin(), before_.end(), std::back_inserter(now_));
    return std::move(now_);
  }

  void advance() {
    lanczos_step step{length_, 0, 0, 0};
    std::vector<response_sample> next(now_.size());
    double rounding = 0;
    for (std::size_t k = 0; k < now_.size(); ++k) {
      next[k].load = reduced_laplacian(now_[k].means, rounding);
      step.diagonal += static_cast<double>(dot(next[k].load, now_[k].means) / length_ / length_);
      step.error = std::hypot(step.error, now_[k].error / length_);
    }
    const double back = before_.empty() ? 0 : length_ / record_.steps.back().length;
    rounding /= length_;
    for (std::size_t k = 0; k < now_.size(); ++k) {
      for (index a = 0; a < response_.size(); ++a) {
        const std::array<double, 3> terms{next[k].load[a] / length_,
                                          step.diagonal / length_ * now_[k].load[a],
                                          before_.empty() ? 0 : back * before_[k].load[a]};
        next[k].load[a] = terms[0] - terms[1] - terms[2];
        rounding +=
            4 * DBL_EPSILON * (std::abs(terms[0]) + std::abs(terms[1]) + std::abs(terms[2]));
      }
      // The recurrence would make an imbalance grow.
      rounding += response_.balance(next[k].load);
    }
    step.rounding = response_.norm_for_sum(rounding + 1e-180);  // The last covers underflow.
    record_.steps.push_back(step);
    before_ = std::exchange(now_, std::move(next));
  }

 private:
  // L y. Adds a bound on the 1-norm of its rounding to `rounding`.
  values reduced_laplacian(const values& y, double& rounding) const {
    values load(y.size(), 0.0);
    double sizes = 0;
    for (const auto& [a, b, weight] : edges_) {
      const double flux = weight * (y[a] - y[b]);
      load[a] += flux;
      load[b] -= flux;
      sizes += 4 * std::abs(flux) + std::abs(load[a]) + std::abs(load[b]);
    }
    rounding += DBL_EPSILON * sizes;
    return load;
  }

  const response_operator& response_;
  const arc_list& edges_;
  std::vector<response_sample> before_;
  std::vector<response_sample> now_;
  double length_ = 0;  // of now_
  lanczos_record record_;
};

bool is_close(const response_check& checked, double tolerance) {
  const double error = distance_from_one(checked.bound);
  const double estimate = distance_from_one(checked.estimate);
  if (error <= tolerance)
    return error <= (1 + close_enough_fraction) * estimate + close_fraction * tolerance;
  const double fraction = estimate < tolerance ? close_fraction / 4 : close_fraction;
  return error < infinity && error <= (1 + fraction) * estimate;
}

// Loads that were known beforehand would let weights be tuned against them, so the seed of a check
// is a hash of all that it checks.
std::uint64_t hashed(std::uint64_t hash, const arc& e) {
  for (const std::uint64_t word : {std::uint64_t{e.from} << 32 | e.to, bits_of(e.weight)})
    hash = random_source(hash ^ word).bits();
  return hash;
}

std::function<void()> solve_reporter(const reduction_visitor& visitor) {
  return [&visitor, solves = std::size_t{0}]() mutable {
    if (++solves % inner_solver::block_size != 0 || !visitor) return;
    const std::size_t total = std::max(usual_solves, (solves / 100 + 1) * 100);
    call_out(visitor, reduction_progress{reduction_stage::response, solves, total, 1});
  };
}

}  // namespace

sampled_response::sampled_response(const large_solver& solver, const coarse_space& space,
                                   const reduction_visitor& visitor)
    : solver_(solver.released(space.aggregates, share_matrix(space).leader)),
      response_(solver_, space, solve_reporter(visitor)) {
  const network& net = solver_.net();
  net.rows().each_edge([&](index /*e*/, index i, index j, double weight) {
    hash_ = hashed(hash_, {i, j, weight});
  });
  for (index i = 0; i < net.size(); ++i) {
    hash_ = hashed(hash_, {i, net.leader(i), net.leak(i)});
    hash_ = hashed(hash_, {i, space.aggregates.of[i], space.weight[i]});
  }
}

response_check sampled_response::check(const arc_list& edges, double tolerance, double risk,
                                       bool may_give_up) const {
  if (response_.summed().rows().edge_count() == 0) return {{1, 1}, {1, 1}};
  const double least = likely_component(risk / 2);  // for each end of the spectrum
  random_source random(std::accumulate(edges.begin(), edges.end(), hash_, hashed));
  lanczos_recurrence lanczos(response_, edges, response_.summed().rows(), random);
  const lanczos_record& record = lanczos.record();
  lanczos.solve(roughest_solve);
  const double first_weight = first_weight_factor * lanczos.length() / std::min(tolerance, 1.0);
  response_check checked;
  for (double weight = first_weight;;) {
    const double allowed = fraction_for_a_solve * least / weight;
    const bool has_step =
        lanczos.solve(allowed < roughest_solve ? std::max(allowed, finest_solve) : roughest_solve);
    if (!record.steps.empty()) {
      const interval bound = response_for({record.bound(-1, least), record.bound(1, least)}, 0);
      checked.estimate = record.estimate();
      checked.bound = {std::max(checked.bound.lower, bound.lower),
                       std::min(checked.bound.upper, bound.upper)};
      checked.gave_up = may_give_up && distance_from_one(checked.estimate) > tolerance;
    }
    const bool has_estimate = checked.gave_up && record.steps.size() >= steps_for_estimate;
    if (!has_step || has_estimate || is_close(checked, tolerance) ||
        record.steps.size() == most_steps)
      break;
    lanczos.advance();
    weight = checked.gave_up ? 0 : std::min(record.next_weight(), first_weight);
  }
  checked.samples = lanczos.take_samples();
  return checked;
}

response_check sampled_response::estimate(const arc_list& edges, const graph_data& source,
                                          double tolerance, random_source& random) const {
  const double accuracy = std::clamp(tolerance / 25, finest_solve, 1e-2);
  lanczos_recurrence lanczos(response_, edges, source, random);
  const lanczos_record& record = lanczos.record();
  while (lanczos.solve(accuracy) && record.steps.size() < steps_for_estimate) lanczos.advance();
  return {record.steps.empty() ? interval{0, infinity} : record.estimate(),
          {0, infinity},
          true,
          lanczos.take_samples()};
}

}  // namespace hypercircle::detail
