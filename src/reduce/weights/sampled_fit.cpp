#include "linear/conjugate_gradients.hpp"
#include "reduce/weights/edge_fit.hpp"
#include "reduce/weights/sample_fit.hpp"

namespace hypercircle::detail {
namespace {

// Samples are drawn from a positive graph. A first few, from the summed weights, give a better one.
constexpr std::size_t first_samples = 32;
constexpr int first_positive_steps = 6;
constexpr int later_positive_steps = 3;

// Each sample gives a node one equation, and it should have several for each of its weights.
constexpr std::size_t least_samples = 96;
constexpr std::size_t samples_for_a_weight = 6;

// A solve's error may lie all in one direction, which has about one over the root of the number of
// nodes of a sample's norm. It is kept to this fraction of the tolerance there.
constexpr double sample_accuracy = 0.4;

// Among very many nodes, the worst may stay as it is for some rounds while most improve. Positive
// weights soon reach their limit.
constexpr round_limits signed_rounds_of_samples{1.6, 6};
constexpr round_limits positive_rounds_of_samples{1.6, 3};

constexpr int most_least_squares_steps = 36;

// Smooth samples, and those from a check, count by this much beside random ones.
constexpr double emphasis_on_smooth = 1;
constexpr double emphasis_on_errors = 0.5;
constexpr double most_local_emphasis = 8;

// In a round, a node gets at most about this many times the usual number of new edges.
constexpr std::size_t most_over_usual = 2;

// At the limit on edges, a round exchanges this fraction of them, and each later one fewer.
constexpr double first_exchanged_fraction = 0.2;
constexpr double fall_of_exchange = 0.65;
constexpr double least_exchanged_fraction = 0.02;

// An estimate lies somewhat inside the bound that a check will find.
constexpr double worth_a_check = 0.9;

// With no place that stands out, the worst error is at most about this many times the root mean
// square.
constexpr double worst_over_mean = 12;

// Each check takes an equal part of the risk.
constexpr int most_checks = 24;
constexpr int final_checks = 2;

bool are_same(const arc_list& a, const arc_list& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](const arc& x, const arc& y) {
    return x.from == y.from && x.to == y.to && x.weight == y.weight;
  });
}

class sampled_edge_fit final : public edge_fit {
 public:
  sampled_edge_fit(const sampled_response& sampled, const sparsity_goal& goal, double risk,
                   const heartbeat& beat)
      : sampled_(sampled),
        response_(sampled.as_operator()),
        goal_(goal),
        risk_(risk / most_checks),

        source_(response_.summed().graph()),
        fit_(response_.size(), response_.ground(), edge_list(data_of(source_)), response_.threads(),
             beat) {
    draw_samples(first_samples);
    fit_.fit_positive(first_positive_steps);
    source_ = fit_.graph();
    fit_.clear_samples();
    draw_samples(least_samples);
    for (const branch& b : grow_forest(data_of(source_), [](index, index) { return true; })) {
      if (b.parent == none) continue;
      tree_.push_back({std::min(b.vertex, b.parent), std::max(b.vertex, b.parent), 0});
    }
    std::sort(tree_.begin(), tree_.end(), is_before);
    if (edges().size() > goal.max_edges) fit_.set_edges(strongest(goal.max_edges));
    fit_.fit_positive(later_positive_steps);
    first_ = edges();
  }

  const arc_list& edges() const override { return fit_.edges(); }

  double error() override {
    last_ = sampled_.estimate(edges(), data_of(source_), goal_.tolerance, random_);
    if (distance_from_one(last_.estimate) <= worth_a_check * goal_.tolerance)
      last_ = check(edges(), true);
    if (!last_.gave_up) return distance_from_one(last_.bound);
    return distance_from_one(last_.estimate) / worth_a_check;
  }

  double widespread_error(double error) const override {
    return std::min(error, worst_over_mean * fit_.relative_error());
  }

  bool extend(std::size_t count) override {
    if (++rounds_ + final_checks == most_checks) return false;
    if (rounds_ == 1) add_emphasised(panel_of([this] { return node_noise(); }), emphasis_on_smooth);
    add_emphasised(std::move(last_.samples), emphasis_on_errors);
    fit_.limit_last_samples(most_local_emphasis);
    draw_samples(samples_for_a_weight * count / response_.size());
    const bool is_full = static_cast<double>(edges().size()) >
                         (1 - first_exchanged_fraction / 2) * static_cast<double>(goal_.max_edges);
    arc_list pairs = promising_pairs();
    arc_list chosen =
        is_full ? strongest(static_cast<std::size_t>((1 - exchanged_) * static_cast<double>(count)))
                : edges();
    if (is_full) exchanged_ = std::max(fall_of_exchange * exchanged_, least_exchanged_fraction);
    const std::size_t added = count - std::min(count, chosen.size());
    thin_out(pairs, data_of(source_), most_over_usual * added / response_.size() + 1);
    keep_largest(pairs, added);
    for (const arc& e : pairs) chosen.push_back({e.from, e.to, 0});
    fit_.set_edges(std::move(chosen));
    fit_.fit_least_squares(most_least_squares_steps, goal_.positive);
    return true;
  }

  // Only a finite interval shows a graph to be definite. Without one, the first positive graph is
  // the safer result.
  fitted_edges checked(arc_list best) {
    const bool is_known = !last_.gave_up && are_same(best, edges());
    const interval response = is_known ? last_.bound : check(best, false).bound;
    if (response.upper < infinity || are_same(best, first_))
      return {std::move(best), {response, sampled_response_risk}};
    return {first_, {check(first_, false).bound, sampled_response_risk}};
  }

 private:
  response_check check(const arc_list& given, bool may_give_up) {
    return sampled_.check(given, goal_.tolerance, risk_, may_give_up);
  }

  std::vector<response_sample> panel_of(const std::function<values()>& draw_load) const {
    std::vector<response_sample> samples(panel_lanes);
    for (response_sample& sample : samples) sample.load = draw_load();
    const double fraction = sample_accuracy * std::min(goal_.tolerance, 0.25);
    response_.apply(samples, std::max(fraction / std::sqrt(response_.size()), 1e-13));
    return samples;
  }

  void draw_samples(std::size_t count) {
    double rounding = 0;
    const auto draw = [&] { return random_edge_load(data_of(source_), random_, rounding); };
    while (fit_.random_count() < count) fit_.add_samples(panel_of(draw), true);
  }

  // Noise on the nodes raises smooth means. The few smooth directions matter most to users, and
  // would count for little among all the others.
  values node_noise() {
    values load(response_.size());
    for (double& x : load) x = random_.uniform() - 0.5;
    response_.balance(load);
    return load;
  }

  // Each gets `emphasis` times the norm of a random sample.
  void add_emphasised(std::vector<response_sample> samples, double emphasis) {
    for (response_sample& sample : samples) {
      const auto scale =
          static_cast<double>(emphasis * root(response_.size() / dot(sample.load, sample.means)));
      for (values* part : {&sample.load, &sample.means}) {
        for (double& x : *part) x = std::isnormal(scale) ? scale * x : 0;
      }
    }
    fit_.add_samples(samples, false);
  }

  // Each has its gain as its weight.
  arc_list promising_pairs() {
    const values resistances = fit_.resistances(edges());
    const std::vector<near_pair> near =
        near_pairs(data_of(graph_of_arcs(response_.size(), with_leverages(edges(), resistances))),
                   resistances, response_.ground(), random_);
    const values gains = fit_.gains(near);
    arc_list pairs(near.size());
    for (std::size_t k = 0; k < pairs.size(); ++k)
      pairs[k] = {near[k].from, near[k].to, goal_.positive ? gains[k] : std::abs(gains[k])};
    return pairs;
  }

  arc_list strongest(std::size_t count) const {
    return strongest_edges(edges(), fit_.resistances(edges()), tree_, count);
  }

  const sampled_response& sampled_;
  const response_operator& response_;
  sparsity_goal goal_;
  double risk_;
  random_source random_{1};  // for the fit
  compact_graph source_;     // of the random loads
  sample_fit fit_;
  arc_list tree_;
  arc_list first_;
  response_check last_;
  int rounds_ = 0;
  double exchanged_ = first_exchanged_fraction;
};

}  // namespace

fitted_edges fit_to_samples(const large_solver& solver, const coarse_space& space,
                            const sparsity_goal& goal, const reduction_visitor& visitor,
                            std::size_t most_calls) {
  const sampled_response sampled(solver, space, visitor);
  if (!sampled.basis().is_definite) refuse_indefinite_matrix();
  const network& summed = sampled.as_operator().summed();
  if (summed.rows().edge_count() == 0) return {{}, {{1, 1}, sampled_response_risk}};
  reduction_progress shown{reduction_stage::weights, summed.rows().edge_count(), 0, 1};
  bool go_on = true;
  const reduction_visitor tell = [&](const reduction_progress& now) {
    shown = now;
    return go_on = (!visitor || call_out(visitor, shown)) && go_on;
  };
  // A little is left for the rounding of whatever takes these edges.
  const sparsity_goal within{0.999 * goal.tolerance, goal.max_edges, goal.positive};
  sampled_edge_fit rounds(sampled, within, sampled_response_risk / static_cast<double>(most_calls),
                          [&] { tell(shown); });
  const round_limits& limits =
      goal.positive ? positive_rounds_of_samples : signed_rounds_of_samples;
  fitted_edges fitted = rounds.checked(best_of_rounds(rounds, summed.size(), within, limits, tell));
  if (std::any_of(fitted.edges.begin(), fitted.edges.end(),
                  [](const arc& e) { return e.weight < 0; }))
    fitted.response.gap = sampled.basis().gap;
  return fitted;
}

}  // namespace hypercircle::detail
