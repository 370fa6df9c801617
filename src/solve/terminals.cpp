// Terminals that are single vertices share one network, so k of them need k - 1 solves, and each
// pair's potential is a difference of two. A region changes the network while it is in use, so its
// pairs get a set-up and a solve each.

#include <hypercircle/solve/terminals.hpp>

#include <map>

#include "solve/currents.hpp"
#include "solve/resistance.hpp"

namespace hypercircle::detail {
namespace {

// Potentials are held for so many terminals at once, or so many numbers, whichever is less.
constexpr std::size_t most_held_terminals = 1024;
constexpr std::size_t most_held_numbers = std::size_t{1} << 29;

using terminal_pair = std::pair<std::size_t, std::size_t>;

class terminal_driver {
 public:
  terminal_driver(const network& net, const std::vector<indices>& terminals,
                  const terminal_options& options, terminal_maps& maps,
                  const solve_counter& counter)
      : net_(net),
        terminals_(terminals),
        options_(options),
        maps_(maps),
        counter_(counter),
        allowed_(std::sqrt(options.tolerance)),
        pairs_(options.pairs) {
    for (std::size_t a = 0; options.pairs.empty() && !options.one_to_all && a < terminals.size();
         ++a) {
      for (std::size_t b = a + 1; b < terminals.size(); ++b) pairs_.emplace_back(a, b);
    }
    result_.resistances.assign(options.one_to_all ? terminals.size() : pairs_.size(),
                               {infinity, infinity});
    maps.summed.assign(maps.wants_currents ? net.size() : 0, 0.0);
    maps.largest = maps.summed;
    maps.potential.assign(maps.wants_potential ? net.size() : 0, 0.0);
  }

  terminal_result run() {
    options_.one_to_all ? drive_each_against_all() : drive_pairs();
    const double top = largest_magnitude(maps_.summed, 1);
    const auto additions = static_cast<double>(result_.resistances.size() + 2);
    result_.summed_error_upper =
        round_up(widen(summed_error_ + wide{additions * DBL_EPSILON} * top));
    result_.converged = result_.largest_error_upper <= allowed_ && top < infinity;
    for (const interval& r : result_.resistances) {
      result_.converged =
          result_.converged && (r.lower == infinity || is_narrow(r, options_.tolerance));
    }
    return std::move(result_);
  }

 private:
  void drive_pairs() {
    std::vector<char> is_point;
    for (const indices& region : terminals_) {
      is_point.push_back(
          std::all_of(region.begin(), region.end(),
                      [&](index i) { return net_.leader(i) == net_.leader(region[0]); })
              ? 1
              : 0);
    }
    std::vector<std::size_t> between_points;
    for (std::size_t k = 0; k < pairs_.size(); ++k) {
      const auto [a, b] = pairs_[k];
      if (terminals_[a].empty() || terminals_[b].empty()) continue;
      if (is_point[a] != 0 && is_point[b] != 0 && !maps_.wants_potential) {
        between_points.push_back(k);
        continue;
      }
      numbered_boundary conditions = net_.homogeneous_conditions();
      conditions.merge(terminals_[a]);
      conditions.merge(terminals_[b]);
      drive_alone(net_.with(net_.graph(), conditions), terminals_[a][0], terminals_[b][0], k);
    }
    if (between_points.empty()) return;
    const engine solver(net_, {options_.threads, options_.method}, terminals_.size() < panel_lanes);
    maps_.wants_currents ? drive_in_batches(solver, between_points)
                         : measure(solver, between_points);
  }

  // A terminal that is shorted to the driven one is a part of it, and is not grounded.
  void drive_each_against_all() {
    numbered_boundary in_use = net_.homogeneous_conditions();
    for (const indices& region : terminals_) in_use.merge(region);
    const network merged = net_.with(net_.graph(), in_use);
    for (std::size_t k = 0; k < terminals_.size(); ++k) {
      if (terminals_[k].empty()) continue;
      numbered_boundary conditions = in_use;
      for (const indices& other : terminals_) {
        if (!other.empty() && merged.leader(other[0]) != merged.leader(terminals_[k][0]))
          conditions.fixed.emplace_back(other[0], 0);
      }
      drive_alone(net_.with(net_.graph(), conditions), terminals_[k][0], none, k);
    }
  }

  // The target is `none` for the ground.
  void drive_alone(network posed, index source, index target, std::size_t k) {
    if (counter_)
      call_out([&](std::size_t done) { counter_(done, result_.resistances.size()); }, k);
    if (circuit_of(posed, source) != (target == none ? none : circuit_of(posed, target))) return;
    const engine solver(std::move(posed), {options_.threads, options_.method});
    const engine::parts& parts = solver.inner();
    values load(net_.size(), 0.0);
    load[source] += 1;
    if (target != none) load[target] -= 1;
    values v;
    std::vector<refined> tasks{{&load, &v}};
    const bool wants_values = maps_.wants_currents || maps_.wants_potential;
    refinement_goal goal =
        energy_goal(std::min(wants_values ? options_.tolerance : 1,
                             tolerance_for_energy(parts.net, options_.tolerance)),
                    0);
    goal.bounds_values = maps_.wants_potential;
    if (maps_.wants_potential) goal.value_tolerance = default_value_factor * options_.tolerance;
    refine(parts, tasks, goal);
    result_.resistances[k] = resistance_of(parts, tasks[0], options_.tolerance);
    if (maps_.wants_potential) keep_potential(parts.net, tasks[0], target);
    if (!maps_.wants_currents) return;
    const current_meter meter(parts.net, parts.threads);
    std::vector<driven_potential> potentials(2);
    potentials[0] = meter.take(parts, tasks[0], 0, allowed_);
    add_currents(meter, potentials, {{0, 1}});
  }

  void keep_potential(const network& posed, const refined& task, index target) {
    maps_.potential = *task.potential;
    maps_.potential_error = task.max_error;
    const index circuit = target == none ? none : circuit_of(posed, target);
    if (circuit == none) return;
    const double level = maps_.potential[target];
    for (index i = 0; i < posed.size(); ++i)
      maps_.potential[i] -= posed.components().of[i] == circuit ? level : 0;
    maps_.potential_error = round_up(widen(
        2 * wide{task.max_error} + wide{DBL_EPSILON} * largest_magnitude(maps_.potential, 1)));
  }

  // The pairs' terminals as vertices, each once, and the pairs as positions among them.
  indices points_of(const std::vector<std::size_t>& chosen, std::vector<vertex_pair>& ends) const {
    indices points;
    indices position(terminals_.size(), none);
    const auto place = [&](std::size_t terminal) {
      if (position[terminal] == none) {
        position[terminal] = count_of(points);
        points.push_back(terminals_[terminal][0]);
      }
      return position[terminal];
    };
    for (const std::size_t k : chosen) {
      const index first = place(pairs_[k].first);
      ends.emplace_back(first, place(pairs_[k].second));
    }
    return points;
  }

  void record(const std::vector<std::size_t>& chosen, const std::vector<vertex_pair>& ends,
              std::size_t points, const std::vector<interval>& among) {
    for (std::size_t p = 0; p < chosen.size(); ++p) {
      const std::size_t a = std::min(ends[p].first, ends[p].second);
      const std::size_t b = std::max(ends[p].first, ends[p].second);
      result_.resistances[chosen[p]] =
          a == b ? interval{} : among[a * points - a * (a + 1) / 2 + (b - a - 1)];
    }
  }

  // A pair on its own needs only half the digits, so that is the cheaper way for a few.
  void measure(const engine& solver, const std::vector<std::size_t>& chosen) {
    std::vector<vertex_pair> ends;
    const indices points = points_of(chosen, ends);
    if (options_.pairs.empty() ||
        (chosen.size() > 3 * points.size() && points.size() <= most_held_terminals)) {
      return record(chosen, ends, points.size(),
                    solver.terminal_resistances(points, options_.tolerance, counter_));
    }
    for (auto& [a, b] : ends) std::tie(a, b) = std::pair{points[a], points[b]};
    const std::vector<interval> found = solver.resistances(ends, options_.tolerance, counter_);
    for (std::size_t p = 0; p < chosen.size(); ++p) result_.resistances[chosen[p]] = found[p];
  }

  // Where not all potentials can be held, a batch is the pairs between two runs of terminals.
  void drive_in_batches(const engine& solver, const std::vector<std::size_t>& chosen) {
    const std::size_t held =
        std::clamp<std::size_t>(most_held_numbers / net_.size(), 2, most_held_terminals);
    const std::size_t run = terminals_.size() <= held ? held : held / 2;
    std::map<terminal_pair, std::vector<std::size_t>> batches;
    for (const std::size_t k : chosen)
      batches[std::minmax({pairs_[k].first / run, pairs_[k].second / run})].push_back(k);

    const current_meter meter(solver.net(), solver.inner().threads);
    for (const auto& entry : batches) {
      std::vector<vertex_pair> ends;
      const indices points = points_of(entry.second, ends);
      std::vector<driven_potential> potentials(points.size());
      const auto take = [&](std::size_t t, const refined& task) {
        potentials[t] = meter.take(solver.inner(), task, 0, allowed_ / 2);
      };
      record(entry.second, ends, points.size(),
             resistances_among(solver, points, options_.tolerance, counter_, take));
      const auto is_apart = [&](const vertex_pair& p) {
        return circuit_of(net_, points[p.first]) != circuit_of(net_, points[p.second]);
      };
      ends.erase(std::remove_if(ends.begin(), ends.end(), is_apart), ends.end());
      add_currents(meter, potentials, ends);
    }
  }

  void add_currents(const current_meter& meter, const std::vector<driven_potential>& potentials,
                    const std::vector<vertex_pair>& pairs) {
    meter.add(potentials, pairs, maps_.summed, maps_.largest);
    for (const auto& [a, b] : pairs) {
      const wide error = wide{potentials[a].current_error} + potentials[b].current_error;
      summed_error_ = widen(summed_error_ + error);
      result_.largest_error_upper = std::max(result_.largest_error_upper, round_up(widen(error)));
    }
  }

  const network& net_;
  const std::vector<indices>& terminals_;
  const terminal_options& options_;
  terminal_maps& maps_;
  const solve_counter& counter_;
  double allowed_;  // the error in any one pair's currents
  std::vector<terminal_pair> pairs_;
  wide summed_error_ = 0;
  terminal_result result_;
};

}  // namespace

terminal_result drive_terminals(const network& net, const std::vector<indices>& terminals,
                                const terminal_options& options, terminal_maps& maps,
                                const solve_counter& counter) {
  if (net.translates_loads())
    return drive_terminals(net.with(net.graph(), net.conditions()), terminals, options, maps,
                           counter);
  const default_rounding guard;
  check_tolerance(options.tolerance);
  if (options.one_to_all && !options.pairs.empty())
    throw input_error("one-to-all drives every terminal, so it takes no pairs");
  for (const auto& [a, b] : options.pairs) {
    if (std::max(a, b) >= terminals.size())
      throw input_error("a pair names terminal " + std::to_string(std::max(a, b)) +
                        ", but there are " + std::to_string(terminals.size()));
  }
  return terminal_driver(net.without_references(), terminals, options, maps, counter).run();
}

}  // namespace hypercircle::detail
