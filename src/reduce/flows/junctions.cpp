// A junction is a vertex of aggregate a that touches two others, b and c. If it goes over to b, its
// flux to c leaves the interface (a, c) for (b, c). With no load there, the true flows change by a
// circulation round that triangle, and the reduced graph's do not change. The error is a
// circulation too, so such moves take away what no positive weights could.

#include "reduce/flows/flow_fit.hpp"

#include <map>

namespace hypercircle::detail {
namespace {

constexpr int most_junction_sweeps = 10;

// A move must gain this fraction of the squared error, and the square of the load that it takes
// along.
constexpr double least_gain = 1e-4;

// A hub has a move for each aggregate that it touches, and each costs all its edges.
constexpr std::size_t most_touched = 7;

// A vertex stays if a search through so many does not show its aggregate connected without it.
constexpr std::size_t longest_detour = 200;

class junction_mover {
 public:
  junction_mover(const network& net, const flow_targets& targets, flow_fit& fit,
                 coarse_space& space)
      : net_(net),
        samples_(targets.samples),
        fit_(fit),
        interfaces_(data_of(fit.interfaces)),
        of_(space.aggregates.of),
        weight_(space.weight),
        is_closed_(space.aggregates.count, 0),
        sharers_(space.aggregates.count, 0),
        stays_(net.size(), 0),
        seen_(net.size(), 0) {
    for (const std::size_t v : targets.keep) is_closed_[of_[v]] = 1;
    for (const auto& [i, j] : net.shorts()) stays_[i] = stays_[j] = 1;
    for (index i = 0; i < net.size(); ++i) {
      if (net.is_fixed(i)) is_closed_[of_[i]] = 1;
      if (weight_[i] > 0) ++sharers_[of_[i]];
      if (net.leak(i) != 0) stays_[i] = 1;
    }
  }

  /// Returns the fall of the squared error.
  double sweep() {
    double gain = 0;
    indices others;
    for (index v = 0; v < net_.size(); ++v) {
      if (stays_[v] != 0 || is_closed_[of_[v]] != 0) continue;
      others.clear();
      net_.rows().neighbours(v, [&](index j, double /*weight*/) {
        if (of_[j] != of_[v]) others.push_back(of_[j]);
      });
      std::sort(others.begin(), others.end());
      others.erase(std::unique(others.begin(), others.end()), others.end());
      if (others.size() > 1 && others.size() <= most_touched) gain += move_to_best(v, others);
    }
    return gain;
  }

 private:
  using changes = std::map<index, panel>;  // of the error on some interfaces

  double move_to_best(index v, const indices& others) {
    if (weight_[v] > 0 && sharers_[of_[v]] == 1) return 0;
    double loads = 0;
    for (std::size_t k = 0; k < samples_.size(); ++k)
      loads += std::pow(fit_.scales[k] * samples_[k].load[v], 2);
    double best_gain = least_gain * fit_.relative_error * fit_.relative_error + loads;
    index best = none;
    changes best_changes;
    for (const index b : others) {
      std::optional<changes> proposal = is_closed_[b] != 0 ? std::nullopt : changes_for(v, b);
      if (const double gain = proposal ? gain_of(*proposal) : 0; gain > best_gain) {
        best_gain = gain;
        best = b;
        best_changes = std::move(*proposal);
      }
    }
    if (best == none || !is_connected_without(v)) return 0;
    for (const auto& [e, change] : best_changes) {
      for (std::size_t p = 0; p < change.size(); ++p) fit_.residuals[p][e] += change[p];
    }
    if (weight_[v] > 0) {
      --sharers_[of_[v]];
      ++sharers_[best];
    }
    of_[v] = best;
    return best_gain;
  }

  // Nothing, if the move would make a new interface. A load at v is taken to cross (a, b).
  std::optional<changes> changes_for(index v, index b) const {
    const index a = of_[v];
    changes proposal;
    bool is_possible = true;
    net_.rows().neighbours(v, [&](index j, double weight) {
      const index c = of_[j];
      if (c == a || c == b) return;
      is_possible = is_possible && interfaces_.find_arc(b, c) != none;
      if (!is_possible) return;
      panel flux(fit_.residuals.size(), panel_row{});
      for (std::size_t k = 0; k < samples_.size(); ++k) {
        const values& u = samples_[k].potential;
        flux[k / panel_lanes].set(k % panel_lanes, fit_.scales[k] * (weight * (u[v] - u[j])));
      }
      for (const auto& [from, to] : {std::pair(a, c), std::pair(c, b), std::pair(b, a)}) {
        panel& change = proposal[interfaces_.find_edge(from, to)];
        change.resize(flux.size(), panel_row{});
        for (std::size_t p = 0; p < flux.size(); ++p) change[p] += (from < to ? 1 : -1) * flux[p];
      }
    });
    return is_possible ? std::optional(std::move(proposal)) : std::nullopt;
  }

  double gain_of(const changes& proposal) const {
    double gain = 0;
    for (const auto& [e, change] : proposal) {
      for (std::size_t p = 0; p < change.size(); ++p)
        gain -= (change[p] * (change[p] + 2 * fit_.residuals[p][e])).sum();
    }
    return gain;
  }

  bool is_connected_without(index v) {
    indices wanted;
    net_.skeleton().neighbours(v, [&](index j, double /*weight*/) {
      if (of_[j] == of_[v]) wanted.push_back(j);
    });
    if (wanted.empty()) return false;
    const auto is_seen = [&](index j) { return seen_[j] != 0; };
    indices reached{v, wanted[0]};
    seen_[v] = seen_[wanted[0]] = 1;
    for (std::size_t k = 1; k < std::min(reached.size(), longest_detour); ++k) {
      net_.skeleton().neighbours(reached[k], [&](index j, double /*weight*/) {
        if (of_[j] == of_[v] && std::exchange(seen_[j], 1) == 0) reached.push_back(j);
      });
    }
    const bool is_connected = std::all_of(wanted.begin(), wanted.end(), is_seen);
    for (const index j : reached) seen_[j] = 0;
    return is_connected;
  }

  const network& net_;
  const std::vector<flow_sample>& samples_;
  flow_fit& fit_;
  const graph_data& interfaces_;
  indices& of_;
  const values& weight_;
  std::vector<char> is_closed_;  // for each aggregate
  indices sharers_;              // how many of its vertices have a share
  std::vector<char> stays_;      // for each vertex
  std::vector<char> seen_;       // zero between searches
};

}  // namespace

void move_junctions(const network& net, const flow_targets& targets, flow_fit& fit,
                    coarse_space& space) {
  if (fit.residuals.empty() || fit.relative_error < 1e-4) return;
  junction_mover mover(net, targets, fit, space);
  for (int sweep = 0; sweep < most_junction_sweeps; ++sweep) {
    const double gain = mover.sweep();
    const double square = fit.relative_error * fit.relative_error;
    fit.relative_error = std::sqrt(std::max(square - gain, 0.0));
    if (gain <= 0.01 * square) return;
  }
}

}  // namespace hypercircle::detail
