// The guarantees for all loads, for fields and for variations, against exact fractions.
// HYPERCIRCLE_RIGOUR_SEEDS=A,B replaces the usual seeds.

#include "support/basis_constraints.hpp"
#include "support/exact_reduction.hpp"
#include "support/scratch.hpp"

BOOST_AUTO_TEST_SUITE(basis_rigour_test)
using namespace support;

// A problem's model, with its features chosen by the digits of `kind`.
class model_trial {
 public:
  model_trial(random_problem& p, unsigned kind, response_kind response)
      : p_(p),
        shares_(p.size, 1.0),
        aggregate_(p.size),
        model_(made(kind, response)),
        exact_(p, aggregate_, shares_, model_) {}

  bool is_finite() const {
    if (model_.response_risk > 0) return model_.loads.at(0).upper < HUGE_VAL;
    return model_.basis && model_.basis->all_loads_error_upper < HUGE_VAL;
  }

  void check_constraints() const {
    if (model_.basis) check_basis_constraints(model_, aggregate_, !p_.conditions.leaks.empty());
  }

  // For positive weights over a few decades. check_loads shows that no true error is larger.
  void check_tolerances_are_met() const {
    if (!model_.basis) return;
    BOOST_TEST(model_.basis->all_loads_error_upper <=
               2.5 *
                   (options_.response_tolerance.value() + options_.basis_tolerance.value_or(0.05)));
  }

  void check_loads() {
    std::vector<numbers> loads{p_.load, p_.random_vector(p_.size), numbers(p_.size, 0.0)};
    for (std::size_t v = 1; v < p_.size; ++v)
      loads.push_back(dipole(p_.size, v, p_.random.below(v)));
    for (const numbers& load : loads) {
      const rationals u = p_.solution_for<rational>(load);
      const rational energy = squared_norm(p_, u);
      const hc::reduced_answer answer = model_.solve(load.data());
      const rational error = exact_.squared_error(answer.potential, u);
      BOOST_TEST(holds(answer.error, error, energy));
      if (model_.basis && energy > 0)
        BOOST_TEST(holds({0, HUGE_VAL, model_.basis->all_loads_error_upper}, error, energy));
      if (load != p_.load) continue;
      const numbers& fitted =
          model_.injections.empty() ? answer.potential : model_.injections[0].potential;
      BOOST_TEST(holds(model_.loads.at(0), exact_.squared_error(fitted, u), energy));
      const auto [inside, whole] = exact_.squared_variation(aggregate_, u);
      BOOST_TEST(holds({0, HUGE_VAL, model_.variations.at(0)}, inside, whole));
    }
  }

  void check_field_of_load() {
    numbers v(p_.size);
    numbers flux(p_.list.size());
    const hc::field_result found =
        model_.field(p_.g, p_.signed_weight(), p_.load.data(), v.data(), p_.edge_map(flux),
                     {std::pow(10.0, 1 - 4 * p_.random.uniform())});
    const rationals u = p_.solution_for<rational>(p_.load);
    rationals miss = u;
    for (std::size_t i = 0; i < p_.size; ++i) miss[i] -= rational(v[i]);
    BOOST_TEST(holds(found.error, squared_norm(p_, miss), squared_norm(p_, u)));
    if (!p_.is_plain()) return;
    rational square = 0;
    for (std::size_t e = 0; e < flux.size(); ++e) {
      const auto& [i, j, w] = p_.list[e];
      const rational off = rational(flux[e]) - rational(w) * (u[i] - u[j]);
      square += off * off / rational(w);
    }
    BOOST_TEST(holds(found.flux_error, square, squared_norm(p_, u)));
  }

  // v less the potential of least energy with the means y has the square |v|^2 - |Q'v|^2 + |Q'v -
  // y|^2.
  void check_field_of_means() {
    const numbers y = p_.random_vector(num_vertices(model_.graph));
    numbers v(p_.size);
    const hc::field_result found = model_.field(hc::given_means{y}, v.data());
    const rationals own(v.begin(), v.end());
    const rational square = squared_norm(p_, own) -
                            exact_.squared_error(numbers(y.size(), 0.0), own) +
                            exact_.squared_error(y, own);
    BOOST_TEST(holds(found.error, square, exact_.squared_error(y, rationals(p_.size))));
  }

  void check_new_fixed_values() {
    numbers value(p_.size, 0.0);
    for (auto& [v, old] : p_.conditions.fixed) value[v] = old = 3 * old - 1;
    const hc::reduced_answer answer = model_.with_fixed(value.data()).solve(p_.load.data());
    const rationals u = p_.solution_for<rational>(p_.load);
    BOOST_TEST(holds(answer.error, exact_.squared_error(answer.potential, u), squared_norm(p_, u)));
  }

  void check_saved(const std::string& path) const {
    hc::save_model(path, model_);
    const hc::saved_model saved = hc::load_model(path);
    const hc::reduced_answer before = model_.solve(p_.load.data());
    const hc::reduced_answer after = saved.model.solve(p_.load.data());
    BOOST_TEST(saved.model.response_risk == model_.response_risk);
    BOOST_TEST((saved.aggregates == aggregate_ && after.potential == before.potential));
    const rationals u = p_.solution_for<rational>(p_.load);
    BOOST_TEST(holds(after.error, exact_.squared_error(after.potential, u), squared_norm(p_, u)));
    BOOST_TEST((after.error.upper < HUGE_VAL) == (before.error.upper < HUGE_VAL));
  }

 private:
  hc::reduced_model<pipe_graph> made(unsigned kind, response_kind response) {
    hc::reduction_options& options = options_;
    options.balance = true;
    options.response_tolerance = std::pow(10.0, -5 * p_.random.uniform());
    options.basis = p_.random.below(8) > 0;
    // A wide tolerance drops entries even from so small a basis.
    if (p_.random.below(3) > 0)
      options.basis_tolerance = std::pow(10.0, 6 * p_.random.uniform() - 3);
    options.use_zones = kind / 2 == 1;
    if (options.use_zones) aggregate_ = p_.zones();
    for (std::size_t v = 0; v < p_.size; ++v) {
      if (kind == 4) {
        shares_[v] = v == p_.group[v] && (v == p_.group[0] || p_.random.below(3) == 0) ? 1 : 0;
        if (shares_[v] > 0) options.terminals.push_back(v);
      } else if (kind % 2 == 1 && v > 0) {
        shares_[v] =
            kind == 1 && p_.random.below(3) == 0 ? 0 : std::pow(10.0, 3 * p_.signed_uniform());
      }
    }
    if (kind % 2 == 1) (kind == 1 ? options.shares : options.capacities) = shares_;
    return reduced(p_, {p_.load}, aggregate_, options, p_.random.below(4), response);
  }

  random_problem& p_;
  numbers shares_;
  labels aggregate_;
  hc::reduction_options options_;
  hc::reduced_model<pipe_graph> model_;
  exact_reduction exact_;
};

void check_every_combination(response_kind response, unsigned seeds) {
  const scratch folder;
  int answered = 0;
  int finite = 0;
  for (auto [seed, end] = seed_range(seeds); seed < end; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    seed_digits digits(seed);
    problem_shape shape = shape_for(digits, 9);
    const unsigned kind = digits.below(5);
    shape.decades = digits.one_of({8.0, 2.0, 2.0});
    random_problem p(seed, shape);
    try {
      model_trial trial(p, kind, response);
      trial.check_constraints();
      if (!shape.negative && shape.decades <= 2) trial.check_tolerances_are_met();
      trial.check_loads();
      trial.check_field_of_load();
      if (!shape.negative) trial.check_field_of_means();
#ifndef HYPERCIRCLE_TEST_WITHOUT_FILES
      if (seed % 7 == 0) trial.check_saved(folder.path("small.model"));
#endif
      trial.check_new_fixed_values();
      ++answered;
      finite += trial.is_finite() ? 1 : 0;
    } catch (const hc::input_error& e) {
      BOOST_TEST((shape.negative && (e.code() == hc::error_code::indefinite_response ||
                                     e.code() == hc::error_code::singular_matrix)),
                 e.what());
    }
  }
  BOOST_TEST_MESSAGE(answered << " models, " << finite << " with a finite bound for all loads");
  BOOST_TEST((answered > 0 && finite >= 0.7 * answered));  // An infinite bound would be valid too.
}

BOOST_AUTO_TEST_CASE(the_guarantees_hold_for_every_combination_of_features) {
  check_every_combination(response_kind::measured, 1200);
}

BOOST_AUTO_TEST_CASE(the_guarantees_hold_for_a_sampled_response) {
  check_every_combination(response_kind::sampled, 400);
}

BOOST_AUTO_TEST_SUITE_END()
