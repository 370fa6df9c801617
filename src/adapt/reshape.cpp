#include <hypercircle/aggregation/connectivity.hpp>
#include <hypercircle/aggregation/galerkin.hpp>

#include "adapt/estimator.hpp"
#include "adapt/splitter.hpp"

namespace hypercircle::detail {
namespace {

// Below this relative error the indicators are rounding noise, and splitting gains nothing.
constexpr double resolved = 1e-12;

class reshaper {
 public:
  reshaper(const engine& fine, const std::vector<values>& loads, const reshape_options& options)
      : net_(fine.net()),
        options_(options),
        judge_(fine, loads, options),
        splitter_(net_, options.mark, options.split, options.max_aggregates) {}

  aggregation_state run(partition start,
                        const std::function<bool(const aggregation_state&)>& visitor) {
    state_.parts = first_aggregates(std::move(start));
    for (;; ++state_.steps) {
      judge_.estimate(state_);
      const bool go_on = !visitor || call_out(visitor, state_);
      if (state_.error.relative_upper <= options_.tolerance) return finish(stop_reason::tolerance);
      if (!go_on) return finish(stop_reason::visitor);
      if (state_.error.relative_upper <= resolved) return finish(stop_reason::nothing_to_split);
      if (state_.parts.count == options_.max_aggregates) return finish(stop_reason::max_aggregates);
      const auto guide = [&](index a) -> const values& { return judge_.guide_for(a); };
      if (!splitter_.split_some(state_.parts, judge_.totals(), guide))
        return finish(splitter_.was_cramped() ? stop_reason::max_aggregates
                                              : stop_reason::nothing_to_split);
    }
  }

 private:
  aggregation_state finish(stop_reason reason) {
    state_.stopped_by = reason;
    return std::move(state_);
  }

  partition first_aggregates(partition parts) const {
    if (options_.start_from_map) {
      if (options_.start_level)
        throw input_error("start either from a level or from given aggregates, not both");
      if (parts.of.size() != net_.size())
        throw input_error("starting from the aggregate map needs one that can be read");
      require_connected(net_, parts);
    } else {
      parts = net_.components();
      if (options_.start_level)
        parts.count = static_cast<index>(
            splitter_.matchings().aggregates(net_.graph(), *options_.start_level, parts.of.data()));
    }
    if (net_.has_fixed() || !options_.keep.empty()) {
      parts = separate_fixed(net_, parts);
      for (const std::size_t v : options_.keep) {
        if (v >= net_.size())
          throw input_error("vertex " + std::to_string(v) +
                            " is to be kept, but is not in the graph");
        parts.of[v] = parts.count++;
      }
      parts = parts_within(net_.skeleton(), parts);
    }
    parts = with_whole_groups(net_, std::move(parts));
    if (parts.count > options_.max_aggregates) {
      throw input_error(
          "the start already has " + std::to_string(parts.count) +
          " aggregates, above the limit of " + std::to_string(options_.max_aggregates) +
          "; components, kept vertices and groups of fixed vertices each need their own");
    }
    return parts;
  }

  const network& net_;
  const reshape_options& options_;
  galerkin_estimator judge_;
  splitter splitter_;
  aggregation_state state_;
};

}  // namespace

aggregation_state reshape_network(const engine& fine, const std::vector<values>& loads,
                                  partition start, const reshape_options& options,
                                  const std::function<bool(const aggregation_state&)>& visitor) {
  if (std::vector<values> own; fine.net().translates_loads()) {
    const engine plain(fine, fine.net().translate(own = loads));
    return reshape_network(plain, own, std::move(start), options, visitor);
  }
  fine.net().require_positive("reshaping");
  fine.net().require_no_drops("reshaping");
  check_tolerance(options.tolerance);
  if (!options.mark || !options.split)
    throw input_error("reshaping needs a marking rule and a splitting rule");
  return reshaper(fine, loads, options).run(std::move(start), visitor);
}

}  // namespace hypercircle::detail
