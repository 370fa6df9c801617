#include "reduce/model/reduced_model.hpp"

#include <hypercircle/aggregation/galerkin.hpp>

#include "linear/conjugate_gradients.hpp"

namespace hypercircle::detail {
namespace {

// For a solve that judges an answer: far below any error that a reduced graph is asked for.
constexpr double judging_tolerance = 1e-10;

error_bounds best_of(const error_bounds& a, const error_bounds& b) {
  return {std::max(a.lower, b.lower), std::min(a.upper, b.upper),
          std::min(a.relative_upper, b.relative_upper)};
}

// A fixed value may be the rounded sum of another and a source's voltage. This bounds the energy
// norm by which that moves the solution: no more than that of the roundings themselves, with 0
// elsewhere.
wide rounding_of_fixed_sums(const network& net) {
  interval range{infinity, -infinity};
  wide norm = 0;
  for (index i = 0; net.has_fixed() && i < net.size(); ++i) {
    const double value = net.is_fixed(i) ? net.fixed_value(i) : 0;
    if (value == 0) continue;
    range = {std::min(range.lower, value), std::max(range.upper, value)};
    wide size = std::abs(net.leak(i));
    net.rows().neighbours(i, [&](index /*j*/, double weight) { size += 2 * std::abs(weight); });
    norm += size * value * value;
  }
  return range.lower < range.upper ? widen(DBL_EPSILON * root(norm)) : 0;
}

}  // namespace

model_parts::model_parts(model_kind its_kind, load_map its_large, coarse_space its_space,
                         const network& small, response_evidence evidence)
    : kind(its_kind),
      large(std::move(its_large)),
      space(std::move(its_space)),
      response(std::move(evidence)) {
  reduced.graph = from_tidy_rows(small.rows(), 0, small.rows().may_be_negative);
  const vertex_values fixed = fixed_aggregates(large.net(), space.aggregates);
  const vertex_values leaks = small.conditions().leaks;
  reduced.conditions = {{fixed.begin(), fixed.end()}, {leaks.begin(), leaks.end()}};
}

// What does not depend on the fixed values.
struct reduced_model_data::set_up {
  lazy<engine> solver;
  lazy<response_operator> response;
  lazy<local_fluxes> local;
  lazy<load_carrier> carrier;
};

reduced_model_data::reduced_model_data(model_parts parts,
                                       std::shared_ptr<const large_solver> solver)
    : parts_(std::move(parts)),
      solver_(std::move(solver)),
      shares_(parts_.space),
      sizes_(aggregate_sizes(aggregates())),
      coarse_(make_network(numbering(parts_.reduced.graph), parts_.reduced.weight(), signs::any)),
      bounds_(choose_bounds()),
      format_(coarse_, bounds_->paths(), parts_.response.bounds, parts_.format),
      fixed_rounding_(rounding_of_fixed_sums(net())),
      shared_(std::make_shared<set_up>()) {}

std::shared_ptr<const reduced_model_data> reduced_model_data::with_fixed(
    const values& given) const {
  model_parts parts = parts_;
  parts.large = parts.large.with_fixed(given);
  const network& net = parts.large.net();
  const partition& aggregates = parts.space.aggregates;
  indices first(aggregates.count, none);
  for (index i = 0; i < net.size(); ++i) {
    if (!net.is_fixed(i)) continue;
    const index other = first[aggregates.of[i]] = std::min(first[aggregates.of[i]], i);
    if (net.fixed_value(other) == net.fixed_value(i)) continue;
    throw input_error("vertices " + net.name(other) + " and " + net.name(i) +
                      " are one vertex of the reduced graph, so they cannot be fixed at both " +
                      to_text(net.fixed_value(other)) + " and " + to_text(net.fixed_value(i)) +
                      "; keep them apart when reducing");
  }
  for (auto& [a, value] : parts.reduced.conditions.fixed) value = net.fixed_value(first[a]);
  const auto changed = std::make_shared<reduced_model_data>(std::move(parts), solver_);
  changed->shared_ = shared_;
  return changed;
}

std::unique_ptr<const answer_bounds> reduced_model_data::choose_bounds() const {
  const response_evidence& response = parts_.response;
  if (response.measured) return dense_bounds(coarse_, *response.measured, response.bounds);
  // The local bound takes the answer for the totals alone.
  if (response.risk == 0)
    return interval_bounds(coarse_, response, !net().is_signed() && parts_.offset_loads.empty(),
                           settings().method);
  return solved_bounds({net(), parts_.space, coarse_, response,
                        parts_.kind == model_kind::terminals || !coarse_.is_signed(),
                        settings().method,
                        [this]() -> const response_operator& { return large_response(); }});
}

const engine& reduced_model_data::shared_solver() const {
  return shared_->solver.get([this] { return solver_->held(); });
}

const engine& reduced_model_data::large_engine() const {
  return large_engine_.get([this] { return engine(shared_solver(), net()); });
}

const response_operator& reduced_model_data::large_response() const {
  return shared_->response.get([this] { return response_operator(shared_solver(), parts_.space); });
}

const local_fluxes& reduced_model_data::local() const {
  return shared_->local.get(
      [this] { return local_fluxes(net(), parts_.space, solver_->threads()); });
}

const load_carrier& reduced_model_data::carrier() const {
  return shared_->carrier.get([this] { return load_carrier(net(), *parts_.basis, local()); });
}

const edge_monitor& reduced_model_data::monitor() const {
  return monitor_.get([this] {
    const network& plain = parts_.large.plain();
    return edge_monitor(parts_.large.kept().empty() ? engine(shared_solver(), plain)
                                                    : engine(plain, settings(), false),
                        lines_of(parts_.monitored));
  });
}

large_solution reduced_model_data::solve_large(const values& load, double tolerance,
                                               double value_tolerance, values guess) const {
  values potential = std::move(guess);
  std::vector<refined> task{{&load, &potential}};
  refinement_goal goal{tolerance, value_tolerance};
  goal.bounds_values = value_tolerance < infinity || bounds_->local() == nullptr;
  const network& plain = parts_.large.plain();
  refine((plain.has_drops() ? engine(large_engine(), plain) : large_engine()).inner(), task, goal);
  task[0].load = task[0].potential = nullptr;
  return {std::move(potential), std::move(task[0])};
}

small_solution reduced_model_data::solve_small(const values& load) const {
  small_solution solution = bounds_->solve(load);
  const values before = solution.potential;
  coarse_.remove_means(solution.potential, sizes_);

  // The shift is a constant, which has no norm, but for its rounding.
  values rounding(before.size());
  for (index a = 0; a < coarse_.size(); ++a)
    rounding[a] =
        solution.potential[a] == before[a] ? 0 : DBL_EPSILON * std::abs(solution.potential[a]);
  wide square = 0;
  coarse_.rows().each_edge([&](index /*e*/, index a, index b, double weight) {
    const wide change = wide{rounding[a]} + rounding[b];
    if (change != 0) square += change * change * std::abs(weight);
  });
  if (square != 0) solution.error = widen(solution.error + root(square));
  solution.max_error = 2 * solution.max_error + largest_magnitude(rounding, 1);
  return solution;
}

// The reduced graph's own error is judged as for a load that is spread by the shares. The basis
// adds to that. If the two do not lie apart, the bound for all loads is the sharper.
error_bounds reduced_model_data::error_by_basis(const small_solution& small,
                                                carried_load carried) const {
  const basis_bounds& basis = parts_.basis->bounds;
  wide totals = 0;  // the norm of the rounding of the loads that were solved for
  for (index a = 0; a < coarse_.size(); ++a) {
    if (!coarse_.is_fixed(a) && carried.loads[a].error_bound() > 0)
      totals += bounds_->paths().to_ground(a) * carried.loads[a].error_bound();
  }
  const double by_response =
      bounds_->local()->bound(small, {std::move(carried.loads), 0, {}, {}}).upper;
  if (by_response == 0 && carried.oscillation == 0 && carried.rounding == 0) return {};
  if (!(basis.mean_error < 1)) return {0, infinity, infinity};
  const wide_interval size = bounds_->norm_of(small.potential);
  const wide known = widen(by_response + carried.rounding + basis.mean_error * size.upper);
  const wide stretch = 1 / (1 - wide{basis.mean_error});
  const wide upper = widen((known + basis.of_oscillation * carried.oscillation) * stretch);

  const wide by_means =
      narrow(size.lower - known * stretch) / (basis.norm_factor + basis.error * stretch);
  const wide least = narrow(std::max(carried.least_norm, by_means));
  const wide drift = root(parts_.response.bounds.upper) * (small.error + 2 * totals) +
                     parts_.response.bounds.upper * carried.rounding;
  const wide relative =
      std::min(all_loads_error(basis, parts_.response.bounds, coarse_.has_fixed()) + drift / least,
               std::min(known / least + basis.error, upper / least) * stretch);
  return {0, round_up(upper), round_up(widen(relative))};
}

reduced_answer reduced_model_data::answer(const values& load, bool covers_format,
                                          std::optional<bool> balance) const {
  std::optional<carried_load> carried;
  if (parts_.basis) carried = carrier().carry(load);
  if (balance && !(carried && carried->is_plainly_valid)) net().check_load(load, *balance);
  load_parts parts = carried ? load_parts{carried->loads, 0, {}, {}}
                     : bounds_->local() != nullptr
                         ? local().split(load)
                         : load_parts{balanced_load(net(), load).totals(aggregates()), 0, {}, {}};
  values totals = with_offset_loads(parts.totals, parts_.offset_loads);
  coarse_.impose(totals, 0);
  const small_solution small = solve_small(totals);
  const values& y = small.potential;

  error_bounds error{0, infinity, infinity};
  if (bounds_->local() != nullptr)
    error = carried ? error_by_basis(small, std::move(*carried))
                    : bounds_->local()->bound(small, std::move(parts));
  // With negative weights the local flux counts over the gap, and with a basis it is rough. A solve
  // is then far sharper.
  const bool is_loose = (net().is_signed() || carried) && error.upper > 0;
  if (bounds_->local() == nullptr || (covers_format && is_loose))
    error = best_of(error, measured_error(y, solve_large(load, judging_tolerance, infinity)));
  const wide drift = covers_format ? format_.drift(y, with_offset_sizes(totals), small.error) : 0;
  error = with_drift(error, fixed_rounding_ + drift);

  reduced_answer small_answer{{y.begin(), y.end()}, {totals.begin(), totals.end()}, error};
  if (parts_.kind == model_kind::flows) small_answer.flows = flows_under(load);
  return small_answer;
}

// A case holds the offsets apart from the totals, and rounds each by itself.
values reduced_model_data::with_offset_sizes(values load) const {
  if (parts_.offsets.empty()) return load;
  for (double& x : load) x = std::abs(x);
  coarse_.rows().each_edge([&](index e, index a, index b, double /*weight*/) {
    for (const index end : {a, b}) load[end] += 2 * std::abs(parts_.offsets[e]);
  });
  return load;
}

std::vector<double> reduced_model_data::flows_under(const values& load) const {
  const values totals =
      with_offset_loads(balanced_load(net(), load).totals(aggregates()), parts_.offset_loads);
  values flows = flows_.get([this] { return reduced_flows(coarse_); }).under(totals).fluxes.value;
  add_multiple(flows, 1, parts_.offsets);
  return {flows.begin(), flows.end()};
}

error_bounds reduced_model_data::measured_error(const values& y,
                                                const large_solution& exact) const {
  const balls means = shares_.means_of(aggregates(), exact.potential);
  const double largest = largest_magnitude(exact.potential, solver_->threads());
  const bool is_zero = largest == 0 && error_bounds_of(exact.solved.bounds).upper == 0;
  if (is_zero && largest_magnitude(y, 1) == 0) return {};
  const double of_sources = parts_.large.plain().has_drops() ? 2 * DBL_EPSILON : 0;
  values difference(y.size());
  values radii(
      y.size());  // for the rounding of the means, of the shares and of the voltage sources
  for (index a = 0; a < coarse_.size(); ++a) {
    ball mean_difference = means[a].negated();
    mean_difference.add({y[a], 0, 0});
    difference[a] = mean_difference.centre();
    radii[a] = mean_difference.error_bound() +
               (2 * shares_.radius[shares_.leader[a]] + of_sources) * largest;
  }
  const wide slack = widen(bounds_->means_of_error(exact.solved) + bounds_->norm_for_radii(radii));
  const wide_interval norm = within(bounds_->norm_of(difference), slack);
  const certificate& c = exact.solved.bounds;
  return {round_down(norm.lower), round_up(norm.upper),
          round_up(widen(norm.upper / narrow(c.solution.lower * (1 - 4 * c.rounding))))};
}

}  // namespace hypercircle::detail
