#include "solve/currents.hpp"

#include "multilevel/lanes.hpp"

namespace hypercircle::detail {
namespace {

// No solve in doubles is asked for more.
constexpr double finest_current_solve = 1e-14;

}  // namespace

// Eight vertices side by side, a few of their edges at a time. Each potential's fluxes are found
// once, and each pair then costs a difference of vectors. The larger of inflow and outflow is half
// of the sum of the fluxes' sizes plus the size of their sum.
class current_meter::tile {
 public:
  static constexpr index width = 8;

  tile(const current_meter& meter, const std::vector<driven_potential>& potentials,
       const std::vector<vertex_pair>& pairs)
      : meter_(meter),
        potentials_(potentials),
        pairs_(pairs),
        flux_(potentials.size(), edge_rows{}),
        net_flux_(potentials.size()),
        gross_(pairs.size()) {}

  void run(index first, index last, values& summed, values& largest) {
    const network& net = meter_.net_;
    for (index lane = 0; lane < width; ++lane) {
      const index i = first + lane;
      const bool leads = i < last && net.leader(i) == i;
      cursors_[lane] = {leads ? i : none, leads ? net.rows().offsets[i] : 0};
    }
    std::fill(net_flux_.begin(), net_flux_.end(), row{});
    std::fill(gross_.begin(), gross_.end(), row{});
    while (take_edges()) add_fluxes();

    row sum{};
    row most{};
    for (std::size_t p = 0; p < pairs_.size(); ++p) {
      const row twice = gross_[p] + gap(net_flux_[pairs_[p].first], net_flux_[pairs_[p].second]);
      sum += twice;
      most = row::each([&](std::size_t k) { return std::max(most.at[k], twice.at[k]); });
    }
    for (index i = first; i < last; ++i) {
      for (index member = net.leader(i) == i ? i : none; member != none;
           member = meter_.next(member)) {
        summed[member] += sum.at[i - first] / 2;
        largest[member] = std::max(largest[member], most.at[i - first] / 2);
      }
    }
  }

 private:
  static constexpr std::size_t depth = 8;
  using row = lanes<double, width>;
  using edge_rows = std::array<row, depth>;

  static row gap(const row& a, const row& b) {
    return row::each([&](std::size_t k) { return std::abs(a.at[k] - b.at[k]); });
  }

  // A group's arcs, member by member; each member's leak comes after its edges.
  arc next_arc(vertex_pair& cursor) const {
    const network& net = meter_.net_;
    const graph_data& rows = net.rows();
    for (auto& [i, a] = cursor; i != none;) {
      if (a < rows.offsets[i + 1]) {
        ++a;
        return {i, rows.targets[a - 1], rows.weights[a - 1]};
      }
      const index done = std::exchange(i, meter_.next(i));
      if (i != none) a = rows.offsets[i];
      if (net.leak(done) != 0) return {done, none, net.leak(done)};
    }
    return {0, 0, 0};
  }

  bool take_edges() {
    bool has_any = false;
    for (std::size_t k = 0; k < arcs_.size(); ++k) {
      arcs_[k] = next_arc(cursors_[k % width]);
      has_any = has_any || arcs_[k].weight != 0;
      if (k + 1 == width && !has_any) break;
    }
    return has_any;
  }

  void add_fluxes() {
    for (std::size_t t = 0; t < potentials_.size(); ++t) {
      const values& v = potentials_[t].potential;
      for (std::size_t k = 0; !v.empty() && k < arcs_.size(); ++k) {
        const arc& e = arcs_[k];
        flux_[t][k / width].at[k % width] = e.weight * (v[e.from] - (e.to == none ? 0 : v[e.to]));
      }
      for (const row& flux : flux_[t]) net_flux_[t] += flux;
    }
    for (std::size_t p = 0; p < pairs_.size(); ++p) {
      const edge_rows& a = flux_[pairs_[p].first];
      const edge_rows& b = flux_[pairs_[p].second];
      row sum = gross_[p];
      for (std::size_t slot = 0; slot < depth; ++slot) sum += gap(a[slot], b[slot]);
      gross_[p] = sum;
    }
  }

  const current_meter& meter_;
  const std::vector<driven_potential>& potentials_;
  const std::vector<vertex_pair>& pairs_;
  std::array<vertex_pair, width> cursors_{};  // a member, and its next arc
  std::array<arc, depth * width> arcs_{};
  std::vector<edge_rows> flux_;
  std::vector<row> net_flux_;
  std::vector<row> gross_;
};

current_meter::current_meter(const network& net, int threads) : net_(net), threads_(threads) {
  if (net.has_shorts()) next_member_.assign(net.size(), none);
  for (index i = count_of(next_member_); i-- > 0;) {
    if (net.leader(i) != i) next_member_[i] = std::exchange(next_member_[net.leader(i)], i);
  }
  for (index lead = 0; lead < net.size(); ++lead) {
    double sum = 0;
    double terms = 0;
    for (index i = net.leader(lead) == lead ? lead : none; i != none; i = next(i)) {
      sum += std::abs(net.leak(i));
      terms += net.rows().degree(i) + 1;
      net.rows().neighbours(
          i, [&](index j, double weight) { sum += net.is_level(i, j) ? 0 : std::abs(weight); });
    }
    gain_ = std::max(gain_, sum);
    terms_ = std::max(terms_, terms);
  }
  gain_ = 1.01 * std::sqrt(gain_);  // which covers the rounding of the sums and of the weights
}

// The sizes of the potential's own fluxes sum to at most gain |v|, and each is off by the rounding
// of its weight and by that of the sums that it goes through.
double current_meter::current_error(const certificate& c) const {
  const wide error = error_bounds_of(c).upper;
  if (error == 0 && c.solution.upper == 0) return 0;
  const wide rounding = 2 * net_.weight_rounding() + (terms_ + 8) * DBL_EPSILON;
  return round_up(
      widen(gain_ * (error + rounding * (c.solution.upper + error)) + (terms_ + 8) * DBL_TRUE_MIN));
}

driven_potential current_meter::take(const engine::parts& parts, refined task, double fixed_scale,
                                     double allowed) const {
  std::vector<refined> tasks{std::move(task)};
  const certificate& c = tasks[0].bounds;
  if (!(current_error(c) <= allowed)) {
    const auto needed = static_cast<double>(allowed / (2 * wide{gain_} * c.solution.upper));
    tasks[0].iterations = 0;
    refine(parts, tasks, energy_goal(std::max(finest_current_solve, needed), fixed_scale));
  }
  return {std::move(*tasks[0].potential), current_error(c)};
}

void current_meter::add(const std::vector<driven_potential>& potentials,
                        const std::vector<vertex_pair>& pairs, values& summed,
                        values& largest) const {
  const auto parts = static_cast<index>(net_.size() > 4 * chunk_rows ? threads_ : 1);
  std::vector<tile> tiles(parts, tile(*this, potentials, pairs));
  const index share = net_.size() / parts + 1;
  for_tasks(threads_, parts, [&](std::size_t k) {
    const auto work = [&](index begin, index end) {
      for (index i = begin; i < end; i += tile::width)
        tiles[k].run(i, std::min(end, i + tile::width), summed, largest);
    };
    const index begin = static_cast<index>(k) * share;
    run_chunk(work, begin, std::min(net_.size(), begin + share));
  });
}

}  // namespace hypercircle::detail
