// Both guarantees of reduce against exact fractions. HYPERCIRCLE_RIGOUR_SEEDS=A,B replaces the
// usual seeds of the first three tests by those from A up to B.

#include "support/exact_reduction.hpp"

BOOST_AUTO_TEST_SUITE(reduction_rigour_test)
using namespace support;

enum class division { adapted, zones, terminals };

struct reduction_draw {
  division way = division::adapted;
  bool has_shares = false;
  bool positive = false;
  bool limits_edges = false;
  response_kind kind = response_kind::measured;
  bool is_well_scaled = false;  // its weights are positive, and span two decades
};

struct reduction_verdict {
  bool converged = false;  // or was not meant to
  bool is_finite = false;  // the response and each error's upper bound
};

// A load that is spread by the shares hides nothing inside the aggregates. So its true error and
// its bound go with the response's tolerance.
void check_load_by_shares(const random_problem& p, const labels& aggregate,
                          const hc::reduced_model<pipe_graph>& model, const exact_reduction& exact,
                          double tolerance) {
  numbers load(p.size, 0.0);
  for (const auto& [i, j, w] : p.list) {
    for (std::size_t v = 0; v < p.size && aggregate[i] != aggregate[j]; ++v)
      load[v] +=
          w * model.shares[v] * ((aggregate[v] == aggregate[i]) - (aggregate[v] == aggregate[j]));
  }
  const rationals u = p.solution_for<rational>(load);
  const rational energy = squared_norm(p, u);
  if (energy < rational(1, 1000000)) return;
  const hc::reduced_answer answer = model.solve(load.data());
  const double limit = 3 * tolerance + 1e-5;
  BOOST_TEST(model.converged);
  BOOST_TEST((exact.squared_error(answer.potential, u) <= squared(limit) * energy));
  BOOST_TEST((squared(answer.error.upper) <= squared(limit) * energy));
}

reduction_verdict check_reduction(random_problem& p, const reduction_draw& draw) {
  hc::reduction_options options;
  options.balance = true;
  options.response_tolerance = std::pow(10.0, -8 * p.random.uniform());
  options.positive = draw.positive;
  if (draw.limits_edges) options.max_edges = p.size;
  numbers shares(p.size, 1.0);
  labels aggregate(p.size);
  const std::size_t steps = p.random.below(4);
  if (draw.way == division::terminals) {
    shares.assign(p.size, 0.0);
    for (std::size_t v = p.size; v-- > 0;) {
      if (v == p.group[v] && (v == p.group[0] || p.random.below(2) == 0))
        shares[options.terminals.emplace_back(v)] = 1;
    }
  } else {
    options.keep.assign(p.random.below(2), p.random.below(p.size));
    options.use_zones = draw.way == division::zones;
    if (options.use_zones) aggregate = p.zones();
    for (std::size_t v = 1; v < p.size && draw.has_shares; ++v) {
      const bool is_zero = !options.use_zones && p.random.below(3) == 0;
      shares[v] = is_zero ? 0 : std::pow(10.0, 6 * p.signed_uniform());
    }
    options.shares = shares;
  }
  const auto model = reduced(p, {p.load}, aggregate, options, steps, draw.kind);
  const exact_reduction exact(p, aggregate, shares, model);
  BOOST_TEST(exact.response_is_within(model.response));
  reduction_verdict verdict{model.converged || draw.positive || draw.limits_edges,
                            model.response.upper < HUGE_VAL && model.loads.at(0).upper < HUGE_VAL};
  if (draw.is_well_scaled && !draw.positive && !draw.limits_edges)
    check_load_by_shares(p, aggregate, model, exact, options.response_tolerance.value());
  for (const numbers& load :
       {p.load, p.random_vector(p.size), dipole(p.size, 0, p.size - 1), numbers(p.size, 0.0)}) {
    const rationals u = p.solution_for<rational>(load);
    const hc::reduced_answer answer = model.solve(load.data());
    const rational error = exact.squared_error(answer.potential, u);
    BOOST_TEST(holds(answer.error, error, squared_norm(p, u)));
    const numbers& fitted =
        model.injections.empty() ? answer.potential : model.injections[0].potential;
    if (load == p.load)
      BOOST_TEST(holds(model.loads.at(0), exact.squared_error(fitted, u), squared_norm(p, u)));
    verdict.is_finite = verdict.is_finite && answer.error.upper < HUGE_VAL;
  }
  return verdict;
}

// Returns whether the tolerance was met.
bool check_reduction(random_problem& p, unsigned seed) {
  const division way = seed % 5 == 0   ? division::terminals
                       : seed % 5 == 1 ? division::zones
                                       : division::adapted;
  return check_reduction(p, {way, seed % 3 != 0, seed % 7 == 0, seed % 11 == 0}).converged;
}

void check_every_combination(response_kind response, unsigned rounds) {
  constexpr unsigned combinations = 2 * 2 * 5 * 5;
  struct count {
    int answered = 0;
    int finite = 0;
    int refused = 0;
  };
  std::map<unsigned, count> counts;
  for (auto [seed, end] = seed_range(rounds * combinations); seed < end; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    seed_digits digits(seed);
    problem_shape shape = shape_for(digits, 8);
    const unsigned kind = digits.below(5);  // terminals take no shares
    shape.decades = digits.one_of({9.0, 2.0, 2.0});
    random_problem p(seed, shape);
    const reduction_draw draw{
        static_cast<division>(kind / 2),
        kind % 2 == 1,
        p.random.below(7) == 0,
        p.random.below(11) == 0,
        response,
        !shape.negative && shape.decades <= 2 && response == response_kind::measured};
    count& seen = counts[seed % combinations];
    try {
      seen.finite += check_reduction(p, draw).is_finite ? 1 : 0;
      ++seen.answered;
    } catch (const hc::input_error& e) {
      BOOST_TEST((shape.negative && (e.code() == hc::error_code::indefinite_response ||
                                     contains(e.what(), "singular"))),
                 e.what());
      ++seen.refused;
    }
  }
  count all;
  for (const auto& [combination, seen] : counts) {
    // A refusal or an infinite bound would be valid too.
    BOOST_TEST((seen.finite >= 0.9 * seen.answered && 10 * seen.answered >= seen.refused),
               "combination " << combination << ": " << seen.finite << " finite of "
                              << seen.answered << ", and " << seen.refused << " refused");
    all = {all.answered + seen.answered, all.finite + seen.finite, all.refused + seen.refused};
  }
  BOOST_TEST_MESSAGE(all.answered << " reductions, " << all.finite << " with finite bounds; "
                                  << all.refused << " refused");
  BOOST_TEST(all.answered >= 2 * all.refused);
}

BOOST_AUTO_TEST_CASE(both_guarantees_hold_for_every_combination_of_features) {
  check_every_combination(response_kind::measured, 30);
}

BOOST_AUTO_TEST_CASE(both_guarantees_hold_for_a_sampled_response) {
  check_every_combination(response_kind::sampled, 10);
}

BOOST_AUTO_TEST_CASE(a_sampled_response_holds_over_many_decades_and_at_any_scale) {
  for (auto [seed, end] = seed_range(240); seed < end; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    seed_digits digits(seed);
    random_problem p(seed, {10, digits.one_of({12.0, 24.0, 80.0}), digits.flag()});
    const unsigned scaling = digits.below(4);
    p.scale_weights(std::array{1.0, 1e-200, 1e200, 1.0}[scaling]);
    for (double& x : p.load) x *= scaling == 3 ? 1e-300 : 1;
    check_reduction(
        p, {static_cast<division>(digits.below(3)), false, false, false, response_kind::sampled});
  }
}

BOOST_AUTO_TEST_CASE(both_guarantees_hold_over_many_decades) {
  for (const auto& [decades, least_converged] :
       {std::pair{2.0, 400}, {10.0, 400}, {24.0, 390}, {80.0, 0}}) {
    int converged = 0;
    for (unsigned seed = 0; seed < 400; ++seed) {
      BOOST_TEST_CONTEXT(decades << " decades, seed " << seed) {
        random_problem p(seed, {10, decades, seed % 2 == 1});
        converged += check_reduction(p, seed) ? 1 : 0;
      }
    }
    BOOST_TEST(converged >= least_converged);  // An infinite bound would be valid too.
  }
}

BOOST_AUTO_TEST_CASE(both_guarantees_hold_with_shorts_and_negative_weights) {
  int converged = 0;
  for (unsigned seed = 0; seed < 1200; ++seed) {
    BOOST_TEST_CONTEXT("seed " << seed) {
      const bool is_signed = seed % 4 > 0;
      random_problem p(seed, {10, 3, seed % 8 > 3, !is_signed || seed % 3 == 0, is_signed});
      try {
        converged += check_reduction(p, seed) ? 1 : 0;
      } catch (const hc::input_error& e) {
        BOOST_TEST((is_signed && contains(e.what(), "response indefinite")), e.what());
      }
    }
  }
  BOOST_TEST_MESSAGE(converged << " converged");
  BOOST_TEST(converged >= 500);
}

BOOST_AUTO_TEST_CASE(both_guarantees_hold_near_underflow_and_overflow) {
  for (unsigned seed = 0; seed < 120; ++seed) {
    BOOST_TEST_CONTEXT("seed " << seed) {
      seed_digits digits(seed);
      random_problem p(seed, {6, 4, digits.flag()});
      const double scale = digits.one_of({1e-320, 1e-300, 1e-170, 1e200});
      for (double& x : p.load) x *= scale;
      for (auto& fixed : p.conditions.fixed) fixed.second *= scale;
      check_reduction(p, seed);
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
