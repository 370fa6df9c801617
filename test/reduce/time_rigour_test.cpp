// The bounds in time against dense algebra in 50 digits. HYPERCIRCLE_RIGOUR_SEEDS=A,B replaces the
// seeds.

#include "support/exact.hpp"

BOOST_AUTO_TEST_SUITE(time_rigour_test)
using namespace support;

using digits50 = boost::multiprecision::number<boost::multiprecision::gmp_float<50>,
                                               boost::multiprecision::et_off>;
using real_matrix = dense_matrix<digits50>;

real_matrix zero_matrix(std::size_t size) {
  return {size, std::vector<digits50>(size, 0)};
}

void add_pair(real_matrix& a, std::size_t i, std::size_t j, const digits50& weight) {
  a[i][i] += weight;
  a[j][j] += weight;
  a[i][j] -= weight;
  a[j][i] -= weight;
}

struct timed_problem {
  explicit timed_problem(unsigned seed)
      : digits(seed),
        is_kron(digits.flag()),
        has_couplings(digits.flag()),
        p(seed, {14, digits.one_of({1.0, 6.0}), digits.flag(), digits.flag()}),
        aggregate(p.size) {
    const auto draw = [&] { return 1e-9 * std::pow(10.0, 3 * p.random.uniform()); };
    const bool has_zeros = digits.flag();
    for (std::size_t v = 0; v < p.size; ++v)
      options.capacities.push_back(v > 0 && has_zeros && p.random.below(2) == 0 ? 0 : draw());
    for (std::size_t k = has_couplings ? p.size : 0; k-- > 0;)
      options.couplings[{p.random.below(p.size), p.random.below(p.size)}] = draw();
    options.response_tolerance = 1e-6;
    options.balance = true;
    const unsigned way = digits.below(3);
    if (way == 0) options.frequency = std::pow(10.0, 3 + 4 * p.random.uniform());
    if (is_kron) {
      for (std::size_t v = 0; v < p.size; ++v) {
        if (p.group[v] == v && (options.terminals.empty() || p.random.below(4) == 0))
          options.terminals.push_back(v);
      }
      options.inner_vertices = way < 2;
    } else if (way > 0) {
      options.use_zones = true;
      aggregate = p.zones();
      if (way == 2 && has_zeros) options.shares.assign(p.size, 1.0);
    }
  }

  real_matrix capacity_matrix() const {
    real_matrix c = zero_matrix(p.size);
    for (std::size_t v = 0; v < p.size; ++v) c[v][v] = options.capacities[v];
    for (const auto& [ends, capacity] : options.couplings)
      add_pair(c, ends.first, ends.second, capacity);
    return c;
  }

  // One vertex for all that shorts join, and for the fixed vertices of one aggregate.
  labels classes() const {
    labels same = p.group;
    for (const auto& [v, value] : p.conditions.fixed) {
      for (const auto& [w, other] : p.conditions.fixed) {
        if (aggregate[v] == aggregate[w])
          std::replace(same.begin(), same.end(), std::size_t{same[v]}, std::size_t{same[w]});
      }
    }
    return same;
  }

  seed_digits digits;
  bool is_kron;
  bool has_couplings;
  random_problem p;
  labels aggregate;
  hc::reduction_options options;
};

// The first columns are constant on the aggregates, and the others have no means.
real_matrix split_basis(const timed_problem& t, const hc::reduction& model) {
  const labels same = t.classes();
  real_matrix columns(model.representatives.size(), std::vector<digits50>(t.p.size, 0));
  for (std::size_t v = 0; v < t.p.size; ++v) columns[t.aggregate[v]][v] = 1;
  for (std::size_t c = 0; c < t.p.size; ++c) {
    if (same[c] != c || same[model.representatives[t.aggregate[c]]] == c) continue;
    digits50 share = 0;
    for (std::size_t v = 0; v < t.p.size; ++v) share += same[v] == c ? model.shares[v] : 0;
    std::vector<digits50> column(t.p.size);
    for (std::size_t v = 0; v < t.p.size; ++v)
      column[v] = (same[v] == c ? 1 : 0) - share * columns[t.aggregate[c]][v];
    columns.push_back(std::move(column));
  }
  return columns;
}

real_matrix in_basis(const real_matrix& a, const real_matrix& columns) {
  real_matrix small = zero_matrix(columns.size());
  for (std::size_t q = 0; q < columns.size(); ++q) {
    for (std::size_t i = 0; i < a.size(); ++i) {
      const digits50 image =
          std::inner_product(a[i].begin(), a[i].end(), columns[q].begin(), digits50(0));
      for (std::size_t r = 0; r < columns.size(); ++r) small[r][q] += columns[r][i] * image;
    }
  }
  return small;
}

// Leaves the Schur complement of re + i im in the first `count` rows and columns.
void eliminate_down_to(std::size_t count, real_matrix& re, real_matrix& im) {
  for (std::size_t k = re.size(); k-- > count;) {
    const digits50 size = re[k][k] * re[k][k] + im[k][k] * im[k][k];
    for (std::size_t i = 0; i < k; ++i) {
      const digits50 x = (re[i][k] * re[k][k] + im[i][k] * im[k][k]) / size;
      const digits50 y = (im[i][k] * re[k][k] - re[i][k] * im[k][k]) / size;
      for (std::size_t j = 0; j < k; ++j) {
        re[i][j] -= x * re[k][j] - y * im[k][j];
        im[i][j] -= x * im[k][j] + y * re[k][j];
      }
    }
  }
}

// Whether |x' (L + s C - Y) y| <= fraction |x| |y| for all x and y, at s = omega (cosine + i sine).
bool is_within(const timed_problem& t, const hc::reduction& model, double omega, double cosine,
               double fraction) {
  const std::size_t count = model.representatives.size();
  real_matrix l = zero_matrix(count);
  real_matrix c = l;
  for (const auto e : boost::make_iterator_range(edges(model.graph)))
    add_pair(l, source(e, model.graph), target(e, model.graph), get(weights(model.graph), e));
  for (const auto& [a, leak] : model.conditions.leaks) l[a][a] += leak;
  for (const auto& [a, b, capacity] : model.couplings) add_pair(c, a, b, capacity);
  for (std::size_t a = 0; a < count; ++a) c[a][a] += model.capacities[a];

  const real_matrix basis = split_basis(t, model);
  const digits50 real_part = digits50(omega) * cosine;
  const digits50 imaginary_part = omega * sqrt(1 - digits50(cosine) * cosine);
  real_matrix re = in_basis(t.p.matrix<digits50>(), basis);
  real_matrix im = in_basis(t.capacity_matrix(), basis);
  for (std::size_t i = 0; i < re.size(); ++i) {
    for (std::size_t j = 0; j < re.size(); ++j) {
      re[i][j] += real_part * im[i][j];
      im[i][j] *= imaginary_part;
    }
  }
  eliminate_down_to(count, re, im);

  // That norm is the largest eigenvalue of a real matrix of twice the size.
  real_matrix both = zero_matrix(2 * count);
  for (std::size_t a = 0; a < count; ++a) {
    for (std::size_t b = 0; b < count; ++b) {
      const digits50 norm = fraction * (l[a][b] + omega * c[a][b]) + (a == b ? 1e-35 : 0);
      const digits50 real_error = l[a][b] + real_part * c[a][b] - re[a][b];
      both[a][b] = norm - real_error;
      both[count + a][count + b] = norm + real_error;
      both[a][count + b] = both[count + a][b] = imaginary_part * c[a][b] - im[a][b];
    }
  }
  return is_semidefinite(both);
}

// By the signs of the pivots. The eigenvalues of zero count too.
std::size_t eigenvalues_below(const timed_problem& t, double shift) {
  real_matrix columns;
  for (std::size_t c = 0; c < t.p.size; ++c) {
    const auto is_here = [&](const auto& fixed) { return t.p.group[fixed.first] == c; };
    const auto& fixed = t.p.conditions.fixed;
    if (t.p.group[c] != c || std::any_of(fixed.begin(), fixed.end(), is_here)) continue;
    columns.emplace_back();
    for (const std::size_t group : t.p.group) columns.back().emplace_back(group == c ? 1 : 0);
  }
  real_matrix a = t.p.matrix<digits50>();
  for (std::size_t v = 0; v < t.p.size; ++v)
    a[v][v] += 1e-35 - digits50(shift) * t.options.capacities[v];
  a = in_basis(a, columns);
  real_matrix none = zero_matrix(a.size());
  eliminate_down_to(0, a, none);
  std::size_t count = 0;
  for (std::size_t k = 0; k < a.size(); ++k) count += a[k][k] < 0 ? 1U : 0U;
  return count;
}

void check_eigenvalues(const timed_problem& t, const hc::reduced_model<pipe_graph>& model) {
  const std::size_t count = hc::detail::enclosed_eigenvalue_count(model);
  if (count == 0) return;
  const std::vector<hc::interval> found = model.eigenvalues(count);
  const std::size_t zeros = eigenvalues_below(t, 1e-12);
  for (std::size_t k = 0; k < count; ++k) {
    BOOST_TEST(eigenvalues_below(t, found[k].lower) <= zeros + k);
    BOOST_TEST(eigenvalues_below(t, found[k].upper) > zeros + k);
  }
  BOOST_TEST(1 / found[0].lower <= 1.01 * (1 / found[0].upper + model.time->time_constant_upper));
}

BOOST_AUTO_TEST_CASE(the_admittance_is_within_its_bound_at_every_frequency) {
  const auto [first, last] = seed_range(384);
  unsigned proved = 0;
  unsigned sharp = 0;
  unsigned lagging = 0;
  for (unsigned seed = first; seed < last; ++seed) {
    BOOST_TEST_CONTEXT("seed " << seed) {
      timed_problem t(seed);
      const auto model =
          hc::reduce(t.p.g, t.p.weight(), t.p.load.data(), t.aggregate.data(), t.options);
      const hc::time_report time = model.time.value_or(hc::time_report{});
      BOOST_TEST(time.valid_frequency >= t.options.frequency.value_or(0));
      if (!time.obstacle.empty()) continue;
      ++proved;
      const double response = hc::detail::distance_from_one(model.response);
      const double tau = std::max(model.response.upper, 1.0) * time.time_constant_upper;
      for (const double x : {1e-3, 0.1, 3.0}) {
        const double bound = t.is_kron             ? 2 * x
                             : time.has_cross_term ? std::sqrt(x) + x * (2 + x)
                                                   : x * (1 + x);
        BOOST_TEST(is_within(t, model, tau > 0 ? x / tau : 1e9, x == 0.1 ? t.p.random.uniform() : 0,
                             response + time.capacity_error + (tau > 0 ? bound : 0)));
      }
      if (!t.has_couplings) check_eigenvalues(t, model);
      if (tau == 0) continue;
      const double omega = 2 * M_PI * time.valid_frequency;
      const double allowed = response + 0.05 / 1.05 / std::sqrt(2.0);
      BOOST_TEST(is_within(t, model, omega, 0, allowed));
      ++lagging;
      sharp += is_within(t, model, 30 * omega, 0, allowed) ? 0U : 1U;
    }
  }
  BOOST_TEST_MESSAGE(proved << " proved; " << sharp << " sharp of " << lagging);
  BOOST_TEST(proved >= 0.97 * (last - first));
  BOOST_TEST(sharp >= 0.5 * lagging);
}

BOOST_AUTO_TEST_CASE(thinned_couplings_stay_within_the_bound) {
  constexpr std::size_t side = 7;
  timed_problem t(1);
  t.p = random_problem(1, {2});
  t.p.g = pipe_graph(t.p.size = 2 * side * side);
  t.p.list.clear();
  t.p.group = t.p.component = t.aggregate = labels(t.p.size);
  std::iota(t.p.group.begin(), t.p.group.end(), 0);
  t.options = {};
  t.options.capacities.assign(t.p.size, 1e-3);
  t.options.response_tolerance = 1e-6;
  for (std::size_t v = 0; v < t.p.size; ++v) {
    if (v % side > 0) t.p.join(v - 1, v, 1 + t.p.random.uniform());
    if (v / side % side > 0) t.p.join(v - side, v, 1 + t.p.random.uniform());
    if (v % side % 3 == 0 && v / side % side % 3 == 0) t.options.terminals.push_back(v);
    if (v < side * side) t.options.couplings[{v, v + side * side}] = 1;
  }
  const auto model = hc::reduce(t.p.g, t.p.weight(), hc::no_loads{}, t.aggregate.data(), t.options);
  const hc::time_report time = model.time.value_or(hc::time_report{});
  BOOST_TEST(model.couplings.size() < 81U);  // which would be all pairs
  for (const double x : {1e-4, 1e-2, 1.0})
    BOOST_TEST(
        is_within(t, model, x / time.time_constant_upper, 0, 2.001 * x + time.capacity_error));
}

BOOST_AUTO_TEST_CASE(a_wire_has_its_delay_in_the_middle) {
  const hc::compact_graph wire = path_of(numbers(100, 1.0));
  hc::reduction_options_for<hc::compact_graph> options;
  const numbers capacity(101, 1.0);
  options.capacities = capacity.data();
  options.terminals = {0, 100};
  labels aggregate(101);
  numbers local(101);
  const auto model = hc::reduce(wire, weights(wire), hc::no_loads{}, aggregate.data(), options);
  model.time_constants(local.data());
  BOOST_TEST(close(local[50], 1250, 1e-4));
  BOOST_TEST(close(local[10], 450, 1e-3));
  BOOST_TEST(close(model.capacities, {50.5, 50.5}, 1e-8));
  BOOST_TEST(refuses([&] { model.eigenvalues(1); }, "on aggregates"));

  options.terminals.clear();
  options.match = hc::reduction_match::flows;
  options.max_aggregates = 5;
  const auto fitted = hc::reduce(wire, weights(wire), hc::no_loads{}, aggregate.data(), options);
  BOOST_TEST(contains(fitted.time.value_or(hc::time_report{}).obstacle, "fitted to flows"));
}

BOOST_AUTO_TEST_SUITE_END()
