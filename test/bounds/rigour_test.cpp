// Every bound against exact rational arithmetic, with no tolerance. HYPERCIRCLE_RIGOUR_SEEDS=A,B
// replaces the usual seeds of the first test by those from A up to B.

#include "support/exact.hpp"
#include "support/hostile_mode.hpp"

BOOST_AUTO_TEST_SUITE(rigour_test)
using namespace support;

struct tally {
  int problems = 0;
  int refused = 0;     // as singular
  int sharp = 0;       // a poor candidate's bounds met their efficiency
  int energy_met = 0;  // a default solve met its tolerance in the energy norm,
  int converged = 0;   // and at every vertex too
  int narrow_fluxes = 0;
};

// Some solvers are set up for other weights, and then updated.
auto solver_for(random_problem& p) {
  const auto earlier = [&] {
    for (const auto e : boost::make_iterator_range(edges(p.g)))
      p.g[e].weight /= p.g[e].number % 2 == 0 ? 1 : 2;
    hc::solver solver(p.g, p.signed_weight());
    for (const auto e : boost::make_iterator_range(edges(p.g)))
      p.g[e].weight = p.list[p.g[e].number].weight;
    solver.update(p.signed_weight());
    return solver;
  };
  return p.list.size() % 4 == 0 && p.is_plain() ? earlier() : hc::solver(p.g, p.signed_weight());
}

class checker {
 public:
  checker(random_problem& p, bool is_hostile, tally& counts)
      : p_(p),
        is_hostile_(is_hostile),
        counts_(counts),
        solver_(call([&] { return solver_for(p); })),
        u_(p.solution_for<rational>(p.load)),
        norm_(squared_norm(p, u_)) {}

  void check_all() {
    const hc::solve_result usual = check_solve(1e-8);
    counts_.energy_met += usual.error.relative_upper <= 1e-8 ? 1 : 0;
    counts_.converged += usual.converged ? 1 : 0;
    check_solve(std::pow(10.0, -18 * p_.random.uniform()));
    const std::array<double, 4> noises{0.0, 1e-15, std::pow(10.0, -14 * p_.random.uniform()), 1e6};
    const std::size_t enclosed = p_.random.below(4);
    for (std::size_t k = 0; k < noises.size(); ++k) {
      const numbers v = candidate(noises[k]);
      const bool is_sharp = check_certify(v);
      counts_.sharp += noises[k] > 1 && is_sharp ? 1 : 0;
      if (k == enclosed)
        check_intervals(
            v, p_.random.below(2) == 0 ? 1e-6 : std::pow(10.0, 2 - 20 * p_.random.uniform()));
    }
  }

 private:
  template <class Action>
  std::invoke_result_t<Action> call(const Action& action) const {
    return in_mode(is_hostile_, std::array{FE_DOWNWARD, FE_UPWARD, FE_TONEAREST}[p_.size % 3],
                   action);
  }

  rational squared_error(const numbers& v) const {
    rationals miss = u_;
    for (std::size_t i = 0; i < v.size(); ++i) miss[i] -= rational(v[i]);
    return squared_norm(p_, miss);
  }

  bool bounds_every_value(double bound, const numbers& v) const {
    for (std::size_t i = 0; i < v.size(); ++i) {
      if (!holds(hc::interval{-bound, bound}, u_[i] - rational(v[i]))) return false;
    }
    return true;
  }

  numbers candidate(double noise) {
    numbers v;
    for (const rational& x : u_) v.push_back(std::clamp(x.convert_to<double>(), -1e300, 1e300));
    for (double& x : v) x += noise * p_.signed_uniform() * (noise > 1 ? 1 : x);
    for (const auto& [vertex, value] : p_.conditions.fixed) {
      if (p_.random.below(4) != 0) v[p_.group[vertex]] = value;
    }
    for (std::size_t i = 0; i < v.size(); ++i)
      v[i] = p_.random.below(20) == 0 ? v[i] : v[p_.group[i]];
    return v;
  }

  hc::solve_result check_solve(double tolerance) {
    hc::solve_options options;
    options.balance = true;
    options.tolerance = tolerance;
    numbers v(p_.size);
    hc::solve_result solved =
        call([&] { return solver_.solve(p_.load.data(), v.data(), options); });
    BOOST_TEST(holds(solved.error, squared_error(v), norm_));
    BOOST_TEST(holds(solved.energy, p_.energy(u_)));
    BOOST_TEST(bounds_every_value(solved.max_error_upper, v));
    rational largest = 0;
    for (const rational& x : u_) largest = std::max(largest, abs(x));
    if (solved.converged)
      BOOST_TEST((rational(solved.max_error_upper) <= rational(100.001 * tolerance) * largest));
    return solved;
  }

  bool check_certify(const numbers& v) const {
    const rational error = squared_error(v);
    const auto certify = [&](bool one_sweep) {
      return call([&] {
        return solver_.certify(p_.load.data(), v.data(), {1.1, one_sweep, true});
      });
    };
    const hc::error_bounds tight = certify(false);
    BOOST_TEST(holds(tight, error, norm_));
    BOOST_TEST(holds(certify(true), error, norm_));
    return tight.upper <= 1.1 * tight.lower;
  }

  void check_intervals(const numbers& v, double tolerance) {
    numbers lower(p_.size);
    numbers upper(p_.size);
    const hc::enclose_options options{tolerance, true};
    const hc::enclose_result found = call([&] {
      return solver_.enclose(p_.load.data(), v.data(), lower.data(), upper.data(), options);
    });
    for (std::size_t i = 0; i < p_.size; ++i)
      BOOST_TEST(holds(hc::interval{lower[i], upper[i]}, u_[i]));
    BOOST_TEST(bounds_every_value(found.max_error_upper, v));

    lower.resize(p_.list.size());
    upper.resize(p_.list.size());
    const hc::enclose_result fluxes = call([&] {
      return solver_.enclose_flux(p_.load.data(), v.data(), p_.edge_map(lower), p_.edge_map(upper),
                                  options);
    });
    counts_.narrow_fluxes += fluxes.converged ? 1 : 0;
    rationals excess = p_.balanced(rationals(p_.load.begin(), p_.load.end()));
    for (std::size_t e = 0; e < p_.list.size(); ++e) {
      const auto& [i, j, w] = p_.list[e];
      const rational flux = rational(w) * (u_[i] - u_[j]);
      BOOST_TEST(holds(hc::interval{lower[e], upper[e]}, flux));
      BOOST_TEST(holds(hc::interval{-fluxes.max_error_upper, fluxes.max_error_upper},
                       flux - rational(w) * (rational(v[i]) - rational(v[j]))));
      excess[i] -= flux;
      excess[j] += flux;
    }
    for (const auto& [i, leak] : p_.conditions.leaks) excess[i] -= rational(leak) * u_[i];
    if (!p_.conditions.merged.empty())
      check_shorts(excess,
                   call([&] { return solver_.merged_fluxes(p_.load.data(), v.data(), options); }));
  }

  // Without a short, its ends must fall apart, and one side must have no fixed vertex.
  void check_shorts(const rationals& excess, const std::vector<hc::interval>& found) const {
    const auto& shorts = p_.conditions.merged;
    for (std::size_t k = 0; k < shorts.size(); ++k) {
      labels side(p_.size + 1);
      std::iota(side.begin(), side.end(), 0);
      const auto join = [&](std::size_t a, std::size_t b) {
        std::replace(side.begin(), side.end(), std::size_t{side[a]}, std::size_t{side[b]});
      };
      for (std::size_t other = 0; other < shorts.size(); ++other) {
        if (other != k) join(shorts[other].first, shorts[other].second);
      }
      for (const auto& fixed : p_.conditions.fixed) join(fixed.first, p_.size);
      const auto [a, b] = shorts[k];
      if (side[a] == side[b]) {
        BOOST_TEST((found[k].lower == -HUGE_VAL && found[k].upper == HUGE_VAL));
        continue;
      }
      const bool from_a = side[a] != side[p_.size];
      rational flux = 0;
      for (std::size_t i = 0; i < p_.size; ++i)
        flux += side[i] == side[from_a ? a : b] ? excess[i] : 0;
      BOOST_TEST(holds(found[k], from_a ? flux : -flux));
    }
  }

  random_problem& p_;
  bool is_hostile_;
  tally& counts_;
  hc::solver<pipe_graph, decltype(p_.signed_weight())> solver_;
  rationals u_;
  rational norm_;
};

void check_problem(random_problem& p, bool is_hostile, tally& counts) {
  ++counts.problems;
  try {
    checker(p, is_hostile, counts).check_all();
  } catch (const hc::input_error& e) {
    BOOST_TEST(contains(e.what(), "singular"), e.what());
    ++counts.refused;
  }
}

BOOST_AUTO_TEST_CASE(no_bound_is_violated) {
  std::map<std::pair<bool, double>, tally> tallies;
  for (auto [seed, end] = seed_range(4200); seed < end; ++seed) {
    BOOST_TEST_CONTEXT("seed " << seed) {
      const bool is_signed = seed % 7 < 2;
      const double decades = std::array{2.0, 12.0, 24.0, 24.0, 130.0}[seed % 5];
      random_problem p(seed, {9, decades, seed % 2 == 1, seed % 3 == 0, is_signed, seed % 13 > 3,
                              seed % 17 < 5});
      if (seed % 16 == 3) p.load.assign(p.size, 0.0);
      if (seed % 16 == 4) p.load = p.random_vector(p.size);
      if (seed % 16 == 5) p.load = dipole(p.size, 0, 1);
      check_problem(p, seed % 11 < 3, tallies[{is_signed, decades}]);
    }
  }
  for (const auto& [kind, t] : tallies) {
    BOOST_TEST_MESSAGE((kind.first ? "signed, " : "positive, ")
                       << kind.second << " decades: " << t.problems << " problems, " << t.refused
                       << " refused, " << t.sharp << " sharp, " << t.energy_met
                       << " met the tolerance, " << t.converged << " converged, " << t.narrow_fluxes
                       << " with narrow fluxes");
    // An infinite bound would be valid too.
    if (kind.second <= 24) BOOST_TEST(t.sharp >= (kind.first ? 0.9 : 0.99) * t.problems);
    if (kind.second <= 12) BOOST_TEST(t.converged >= 0.95 * t.problems);
    if (!kind.first) BOOST_TEST((t.refused == 0 && t.converged >= 0.995 * t.energy_met));
  }
}

BOOST_AUTO_TEST_CASE(no_bound_is_violated_near_underflow_and_overflow) {
  tally counts;
  for (unsigned seed = 0; seed < 600; ++seed) {
    BOOST_TEST_CONTEXT("seed " << seed) {
      random_problem p(
          seed, {5, seed % 3 == 0 ? 60.0 : 4.0, seed % 2 == 1, seed % 7 == 0, seed % 11 == 0});
      const double scale = std::array<double, 5>{1e-320, 1e-300, 1e-170, 1e160, 1e230}[seed % 5];
      for (double& x : p.load) x *= scale;
      for (auto& fixed : p.conditions.fixed) fixed.second *= scale;
      if (seed >= 300 && seed % 3 != 0) p.scale_weights(seed % 4 < 2 ? 1e-312 : 1e300);
      check_problem(p, seed % 13 < 6, counts);
    }
  }
}

BOOST_AUTO_TEST_CASE(no_resistance_interval_is_violated) {
  for (unsigned seed = 0; seed < 900; ++seed) {
    BOOST_TEST_CONTEXT("seed " << seed) {
      const bool is_signed = seed % 5 == 0;
      const random_problem p(seed,
                             {9, is_signed ? 4.0 : 24.0, seed % 2 == 1, seed % 3 == 0, is_signed});
      const hc::solver solver(p.g, p.signed_weight());
      const std::size_t last = p.size - 1;
      const hc::interval single = solver.effective_resistance(1, last);
      const hc::interval shared = solver.resistance_matrix({0, 1, last})[1][2];
      if (p.component[1] != p.component[last] && (p.floats(1) || p.floats(last))) {
        BOOST_TEST((single.lower == HUGE_VAL && shared.lower == HUGE_VAL));
        continue;
      }
      const rational resistance = p.energy(p.solution_for<rational>(dipole(p.size, 1, last), true));
      BOOST_TEST(holds(single, resistance));
      BOOST_TEST(holds(shared, resistance));
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
