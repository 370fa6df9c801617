#include <hypercircle/aggregation/connectivity.hpp>
#include <hypercircle/aggregation/galerkin.hpp>

#include "adapt/estimator.hpp"
#include "adapt/loop.hpp"

namespace hypercircle::detail {
namespace {

// Below this relative error the indicators are rounding noise, and splitting gains nothing.
constexpr double resolved = 1e-12;

class reshaping_estimator final : public aggregate_estimator {
 public:
  reshaping_estimator(galerkin_estimator& galerkin, double tolerance,
                      const reshaping_watcher& visitor, aggregation_state& state)
      : galerkin_(galerkin), tolerance_(tolerance), visitor_(visitor), state_(state) {}

  std::optional<stop_reason> estimate() override {
    state_.steps = estimates_++;
    galerkin_.estimate(state_);
    const bool go_on = !visitor_ || call_out(visitor_, state_);
    if (state_.error.relative_upper <= tolerance_) return stop_reason::tolerance;
    if (!go_on) return stop_reason::visitor;
    if (state_.error.relative_upper <= resolved) return stop_reason::nothing_to_split;
    return {};
  }
  values indicators() override { return galerkin_.totals(); }
  const values& guide(index aggregate) override { return galerkin_.guide_for(aggregate); }

 private:
  galerkin_estimator& galerkin_;
  double tolerance_;
  const reshaping_watcher& visitor_;
  aggregation_state& state_;
  std::size_t estimates_ = 0;
};

partition first_aggregates(const network& net, partition parts, const reshape_options& options,
                           splitting_rules& rules) {
  if (options.start_from_map) {
    if (options.start_level)
      throw input_error("start either from a level or from given aggregates, not both");
    if (parts.of.size() != net.size())
      throw input_error("starting from the aggregate map needs one that can be read");
    require_connected(net, parts);
  } else {
    parts = net.components();
    if (options.start_level)
      parts.count = static_cast<index>(rules.matchings.emplace(net).aggregates(
          net.graph(), *options.start_level, parts.of.data()));
  }
  if (net.has_fixed() || !options.keep.empty()) {
    parts = separate_fixed(net, parts);
    for (const std::size_t v : options.keep) {
      if (v >= net.size())
        throw input_error("vertex " + std::to_string(v) +
                          " is to be kept, but is not in the graph");
      parts.of[v] = parts.count++;
    }
    parts = parts_within(net.skeleton(), parts);
  }
  parts = with_whole_groups(net, std::move(parts));
  if (parts.count > options.max_aggregates) {
    throw input_error(
        "the start already has " + std::to_string(parts.count) +
        " aggregates, above the limit of " + std::to_string(options.max_aggregates) +
        "; components, kept vertices and groups of fixed vertices each need their own");
  }
  return parts;
}

}  // namespace

aggregation_state reshape_network(const engine& fine, const std::vector<values>& loads,
                                  partition start, const reshape_options& options,
                                  const reshaping_watcher& visitor) {
  if (std::vector<values> own; fine.net().translates_loads()) {
    const engine plain(fine, fine.net().translate(own = loads));
    return reshape_network(plain, own, std::move(start), options, visitor);
  }
  fine.net().require_positive("reshaping");
  fine.net().require_no_drops("reshaping");
  check_tolerance(options.tolerance);
  if (!options.mark || !options.split)
    throw input_error("reshaping needs a marking rule and a splitting rule");
  galerkin_estimator galerkin(fine, loads, options);
  splitting_rules rules{options.mark, options.split, options.max_aggregates};
  aggregation_state state;
  state.parts = first_aggregates(fine.net(), std::move(start), options, rules);
  reshaping_estimator estimator(galerkin, options.tolerance, visitor, state);
  state.stopped_by = adapt_aggregates(fine.net(), state.parts, estimator, std::move(rules));
  return state;
}

}  // namespace hypercircle::detail
