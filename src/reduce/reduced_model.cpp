#include "reduce/reduced_model.hpp"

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

// A fixed value may be the rounded sum of another and a drop. This bounds the energy norm by which
// that moves the solution: no more than that of the roundings themselves, with 0 elsewhere.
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

// What does not depend on the fixed values.
struct reduced_model_data::set_up {
  std::once_flag has_solver;
  std::optional<engine> solver;
  std::once_flag has_response;
  std::optional<response_operator> response;
  std::once_flag has_local;
  std::optional<local_fluxes> local;
  std::once_flag has_carrier;
  std::optional<load_carrier> carrier;
};

reduced_model_data::reduced_model_data(model_parts parts, int threads)
    : parts_(std::move(parts)),
      threads_(threads),
      shares_(parts_.zones),
      sizes_(aggregate_sizes(aggregates())),
      coarse_(make_network(numbering(parts_.reduced.graph), parts_.reduced.weight(), signs::any)),
      bounds_(choose_bounds()),
      format_(coarse_, bounds_->paths(), parts_.response, parts_.format),
      fixed_rounding_(rounding_of_fixed_sums(net())),
      shared_(std::make_shared<set_up>()) {}

reduced_model_data::reduced_model_data(model_parts parts, const reduced_model_data& other)
    : reduced_model_data(std::move(parts), other.threads_) {
  shared_ = other.shared_;
}

std::unique_ptr<const answer_bounds> reduced_model_data::choose_bounds() const {
  if (parts_.measured) return dense_bounds(coarse_, *parts_.measured, parts_.response);
  if (parts_.response_risk == 0)
    return interval_bounds(coarse_, parts_.response, parts_.gap, !net().is_signed());
  return solved_bounds({net(), parts_.zones, coarse_, parts_.response, parts_.gap,
                        parts_.terminal_count > 0 || !coarse_.is_signed(),
                        [this]() -> const response_operator& { return large_response(); }});
}

const engine& reduced_model_data::shared_solver() const {
  std::call_once(shared_->has_solver,
                 [this] { shared_->solver.emplace(net(), static_cast<unsigned>(threads_)); });
  return *shared_->solver;
}

const engine& reduced_model_data::large_solver() const {
  std::call_once(has_large_solver_, [this] { large_solver_.emplace(shared_solver(), net()); });
  return *large_solver_;
}

const response_operator& reduced_model_data::large_response() const {
  std::call_once(shared_->has_response,
                 [this] { shared_->response.emplace(shared_solver(), parts_.zones); });
  return *shared_->response;
}

const local_fluxes& reduced_model_data::local() const {
  std::call_once(shared_->has_local,
                 [this] { shared_->local.emplace(net(), parts_.zones, threads_); });
  return *shared_->local;
}

const load_carrier& reduced_model_data::carrier() const {
  std::call_once(shared_->has_carrier,
                 [this] { shared_->carrier.emplace(net(), *parts_.basis, local()); });
  return *shared_->carrier;
}

large_solution reduced_model_data::solve_large(const values& load, double tolerance,
                                               double value_tolerance, values guess) const {
  values potential = std::move(guess);
  std::vector<refined> task{{&load, &potential}};
  refinement_goal goal{tolerance, value_tolerance};
  goal.bounds_values = value_tolerance < infinity || !bounds_->is_local();
  std::optional<engine> with_drops;
  if (parts_.large.plain().has_drops()) with_drops.emplace(large_solver(), parts_.large.plain());
  refine((with_drops ? *with_drops : large_solver()).inner(), task, goal);
  task[0].load = task[0].potential = nullptr;
  return {std::move(potential), std::move(task[0])};
}

small_solution reduced_model_data::solve_small(const values& load) const {
  small_solution found = bounds_->solve(load);
  const values before = found.potential;
  coarse_.remove_means(found.potential, sizes_);

  // The shift is a constant, which has no norm, but for its rounding.
  values rounding(before.size());
  for (index a = 0; a < coarse_.size(); ++a)
    rounding[a] = found.potential[a] == before[a] ? 0 : DBL_EPSILON * std::abs(found.potential[a]);
  wide square = 0;
  coarse_.rows().each_edge([&](index /*e*/, index a, index b, double weight) {
    const wide change = wide{rounding[a]} + rounding[b];
    if (change != 0) square += change * change * std::abs(weight);
  });
  if (square != 0) found.error = widen(found.error + root(square));
  found.max_error = 2 * found.max_error + largest_magnitude(rounding, 1);
  return found;
}

// The reduced graph's own miss is judged as for a load that is spread by the shares. The basis adds
// to that. If the two do not lie apart, the bound for all loads is the sharper.
error_bounds reduced_model_data::error_by_basis(const small_solution& small,
                                                carried_load carried) const {
  const basis_bounds& basis = parts_.basis->bounds;
  wide totals = 0;  // the norm of the rounding of the loads that were solved for
  for (index a = 0; a < coarse_.size(); ++a) {
    if (!coarse_.is_fixed(a) && carried.loads[a].error_bound() > 0)
      totals += bounds_->paths().reach(a) * carried.loads[a].error_bound();
  }
  const double own = bounds_->bound(small, {std::move(carried.loads), 0, {}, {}}).upper;
  if (own == 0 && carried.rest == 0 && carried.rounding == 0) return {};
  if (!(basis.mean_error < 1)) return {0, infinity, infinity};
  const wide_interval size = bounds_->norm_of(small.potential);
  const wide known = widen(own + carried.rounding + basis.mean_error * size.upper);
  const wide stretch = 1 / (1 - wide{basis.mean_error});
  const wide upper = widen((known + basis.of_rest * carried.rest) * stretch);

  const wide by_means =
      narrow(size.lower - known * stretch) / (basis.norm_factor + basis.error * stretch);
  const wide least = narrow(std::max(carried.least_norm, by_means));
  const wide drift = root(parts_.response.upper) * (small.error + 2 * totals) +
                     parts_.response.upper * carried.rounding;
  const wide relative =
      std::min(all_loads_error(basis, parts_.response, coarse_.has_fixed()) + drift / least,
               std::min(known / least + basis.error, upper / least) * stretch);
  return {0, round_up(upper), round_up(widen(relative))};
}

reduced_answer reduced_model_data::answer(const values& load, bool covers_format,
                                          std::optional<bool> balance) const {
  std::optional<carried_load> carried;
  if (parts_.basis) carried = carrier().carry(load);
  if (balance && !(carried && carried->is_plainly_valid)) net().check_load(load, *balance);
  load_parts parts = carried ? load_parts{carried->loads, 0, {}, {}}
                     : bounds_->is_local()
                         ? local().split(load)
                         : load_parts{balanced_load(net(), load).totals(aggregates()), 0, {}, {}};
  values totals;
  take_centres(parts.totals, totals, 1);
  coarse_.impose(totals, 0);
  const small_solution small = solve_small(totals);
  const values& y = small.potential;

  error_bounds error{0, infinity, infinity};
  if (bounds_->is_local())
    error = carried ? error_by_basis(small, std::move(*carried))
                    : bounds_->bound(small, std::move(parts));
  // With negative weights the local flux counts over the gap, and with a basis it is rough. A solve
  // is then far sharper.
  const bool is_loose = (net().is_signed() || carried) && error.upper > 0;
  if (!bounds_->is_local() || (covers_format && is_loose))
    error = best_of(error, measured_error(y, solve_large(load, judging_tolerance, infinity)));
  error = with_drift(error,
                     fixed_rounding_ + (covers_format ? format_.drift(y, totals, small.error) : 0));

  reduced_answer found{{y.begin(), y.end()}, {totals.begin(), totals.end()}, error};
  if (parts_.offsets) found.flows = flows_under(load);
  return found;
}

std::vector<double> reduced_model_data::flows_under(const values& load) const {
  std::call_once(has_flows_, [this] { flows_.emplace(coarse_); });
  values totals;
  take_centres(balanced_load(net(), load).totals(aggregates()), totals, 1);
  values potential;
  values flows = flows_->under(totals, potential).value;
  add_multiple(flows, 1, parts_.offsets.value());
  return {flows.begin(), flows.end()};
}

error_bounds reduced_model_data::measured_error(const values& y,
                                                const large_solution& exact) const {
  const balls means = shares_.means_of(aggregates(), exact.potential);
  const double largest = largest_magnitude(exact.potential, threads_);
  const bool is_zero = largest == 0 && error_bounds_of(exact.solved.bounds).upper == 0;
  if (is_zero && largest_magnitude(y, 1) == 0) return {};
  const double of_drops = parts_.large.plain().has_drops() ? 2 * DBL_EPSILON : 0;
  values miss(y.size());
  values radii(y.size());  // for the rounding of the means, of the shares and of the drops
  for (index a = 0; a < coarse_.size(); ++a) {
    ball own = means[a].negated();
    own.add({y[a], 0, 0});
    miss[a] = own.centre();
    radii[a] = own.error_bound() + (2 * shares_.radius[shares_.leader[a]] + of_drops) * largest;
  }
  const wide slack = widen(bounds_->means_of_error(exact.solved) + bounds_->norm_for_radii(radii));
  const wide_interval norm = within(bounds_->norm_of(miss), slack);
  const certificate& c = exact.solved.bounds;
  return {round_down(norm.lower), round_up(norm.upper),
          round_up(widen(norm.upper / narrow(c.solution.lower * (1 - 4 * c.rounding))))};
}

reduced_answer answer_load(const reduced_model_data& model, const values& load, bool balance) {
  const default_rounding guard;
  values spare;
  return model.answer(model.parts().large.unchecked_load(load, spare), false, balance);
}

reduced_network with_fixed_values(const reduction& found, const reduced_model_data& model,
                                  const values& given) {
  const default_rounding guard;
  model_parts parts = model.parts();
  parts.large = parts.large.with_fixed(given);
  const network& net = parts.large.net();
  const partition& aggregates = model.aggregates();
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
  reduction changed = found;
  changed.conditions = parts.reduced.conditions;
  changed.loads.clear();
  changed.variations.clear();
  partition all{parts.large.extended(aggregates.of, none), aggregates.count};
  return {std::move(changed), std::move(all),
          std::make_shared<const reduced_model_data>(std::move(parts), model)};
}

const network& large_network(const reduced_model_data& model) {
  return model.parts().large.plain();
}

index terminal_count(const reduced_model_data& model) {
  return model.parts().terminal_count;
}

void prepare_answers(const reduced_model_data& model) {
  const default_rounding guard;
  if (model.parts().basis) model.carrier();
}

sparse_rows basis_matrix(const reduced_model_data& model) {
  if (!model.parts().basis) throw input_error("this model was made without a basis");
  const sparse_basis& basis = *model.parts().basis;
  sparse_rows rows{basis.aggregates.count};
  std::vector<indices> orders;
  for (const indices& own : basis.columns) {
    indices& order = orders.emplace_back(singletons(count_of(own)).of);
    std::sort(order.begin(), order.end(), [&](index p, index q) { return own[p] < own[q]; });
  }
  for (const index i : model.parts().large.extended(singletons(model.net().size()).of, none)) {
    for (index k = 0; i != none && k < basis.width(basis.aggregates.of[i]); ++k) {
      const index a = basis.aggregates.of[i];
      const index node = basis.columns[a][orders[a][k]];
      const double entry = basis.row_of(i)[orders[a][k]];
      if (node == basis.aggregates.count || entry == 0) continue;
      rows.columns.push_back(node);
      rows.entries.push_back(entry);
    }
    rows.offsets.push_back(rows.entries.size());
  }
  return rows;
}

interval miss_of(const reduced_model_data& model, const std::vector<double>& potential,
                 const values& exact) {
  const default_rounding guard;
  values miss;
  take_centres(model.shares().means_of(model.aggregates(), model.parts().large.restricted(exact)),
               miss, 1);
  for (std::size_t a = 0; a < miss.size(); ++a) miss[a] -= potential[a];
  const wide_interval norm = model.bounds().norm_of(miss);
  return {round_down(norm.lower), round_up(norm.upper)};
}

}  // namespace hypercircle::detail
