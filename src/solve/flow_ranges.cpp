// The largest flow h'x over lowest <= x <= highest with a given sum s is a knapsack: fill the
// vertices in the order of their factors. For any price p it is at most
//
//     p s  +  the sum of max((h_i - p) lowest_i, (h_i - p) highest_i),
//
// and equal to that if p is the factor of the vertex that is filled last.

#include <hypercircle/solve/transfer_factors.hpp>

#include "arithmetic/sums.hpp"

namespace hypercircle::detail {
namespace {

// How far the loads of one component may go from a base load. Both ends are rounded outward.
struct load_box {
  struct side {
    index vertex;
    double below;  // at most 0
    double above;
  };

  // Bounds sign h'x for factors that are within `error` of h.
  double largest(const values& h, double sign, double error) const {
    const double price = price_for(h, sign);
    double sum = price * -base_sum.centre();
    double size = std::abs(sum);
    double slack = std::abs(price) * base_sum.error_bound();
    for (const auto& [i, below, above] : sides) {
      const double gain = sign * h[i] - price;
      const double term = gain == 0 ? 0 : gain * (gain > 0 ? above : below);
      sum += term;
      size += std::abs(term);
      slack += error == 0 ? 0 : error * std::max(above, -below);
    }
    const double terms = static_cast<double>(sides.size()) + 4;
    return just_above(sum + safety_factor * (slack + terms * (DBL_EPSILON * size + DBL_MIN)));
  }

  // Any price gives a bound, and 0 gives the one that asks for no balance.
  double price_for(const values& h, double sign) const {
    std::vector<std::pair<double, double>> offers;
    double needed = -base_sum.centre();
    for (const auto& [i, below, above] : sides) {
      offers.emplace_back(sign * h[i], above - below);
      needed -= below;
    }
    if (!(needed >= 0 && needed < infinity)) return 0;
    std::sort(offers.begin(), offers.end(), std::greater<>());
    for (const auto& [factor, amount] : offers) {
      if ((needed -= amount) <= 0) return factor;
    }
    return 0;
  }

  std::vector<side> sides;  // of the vertices that can move at all
  ball base_sum{0, 0, 0};
};

// Writes the base load too: the one within the limits that is nearest to zero.
std::vector<load_box> boxes_of(const network& net, const values& lowest, const values& highest,
                               values& base) {
  std::vector<load_box> boxes(net.components().count);
  for (index i = 0; i < net.size(); ++i) {
    if (!(lowest[i] <= highest[i] && lowest[i] < infinity && highest[i] > -infinity))
      throw input_error("no load lies between the limits of vertex " + net.name(i));
    base.push_back(std::clamp(0.0, lowest[i], highest[i]));
    load_box& box = boxes[net.components().of[i]];
    box.base_sum.add({base[i], 0, 0});
    if (lowest[i] < highest[i])
      box.sides.push_back({i, just_below(lowest[i] - base[i]), just_above(highest[i] - base[i])});
  }
  return boxes;
}

}  // namespace

std::vector<interval> find_flow_ranges(const engine& solver, const arc_list& lines,
                                       const values& lowest, const values& highest,
                                       double tolerance) {
  const default_rounding guard;
  const network& net = solver.net();
  if (net.translates_loads() && !net.stated_conditions().dirichlet_rows.empty())
    throw input_error("ranges of flows need plain loads, and these would hold fixed values too");
  values base;
  const std::vector<load_box> boxes = boxes_of(net, lowest, highest, base);
  const line_fluxes flows = flows_on(solver, lines, base);
  std::vector<interval> ranges(lines.size(), {-infinity, infinity});
  find_transfer_factors(
      solver, lines, tolerance, [&](std::size_t k, const values& h, double error) {
        const index component = net.components().of[lines[k].from];
        // Lines of both signs may cancel, and so leave the ends of one in two components.
        const bool is_cut = lines[k].weight != 0 && net.components().of[lines[k].to] != component;
        if (!(error < infinity) || is_cut) return;
        ranges[k] = {just_below(flows.lower[k] - boxes[component].largest(h, -1, error)),
                     just_above(flows.upper[k] + boxes[component].largest(h, 1, error))};
      });
  return ranges;
}

}  // namespace hypercircle::detail
