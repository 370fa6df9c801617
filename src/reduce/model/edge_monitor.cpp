#include "reduce/model/edge_monitor.hpp"

#include <numeric>
#include <set>

#include "reduce/model/reduced_model.hpp"

namespace hypercircle::detail {
namespace {

// A certified solve costs about as much as so many products with a row of factors.
constexpr std::size_t most_rows_of_factors = 100;

constexpr double monitor_tolerance = 1e-9;

}  // namespace

edge_monitor::edge_monitor(engine solver, arc_list lines)
    : solver_(std::move(solver)), lines_(std::move(lines)) {
  if (lines_.size() > most_rows_of_factors) return;
  const index size = solver_.net().size();
  factors_.resize(lines_.size());
  errors_.resize(lines_.size());
  const auto keep = [&](std::size_t k, const values& factors, double error) {
    factors_[k] = factors;
    errors_[k] = error + (size + 2.0) * DBL_EPSILON * largest_magnitude(factors, 1);
  };
  find_transfer_factors(solver_, lines_, monitor_tolerance, keep);
  driven_ = flows_on(solver_, lines_, values(size, 0.0));
}

line_fluxes edge_monitor::flows_under(const values& load) const {
  if (lines_.size() > most_rows_of_factors) return flows_on(solver_, lines_, load);
  double load_size = 0;
  for (const double x : load) load_size += std::abs(x);
  line_fluxes flows = driven_;
  for (std::size_t k = 0; k < lines_.size(); ++k) {
    const double flow = std::inner_product(load.begin(), load.end(), factors_[k].begin(), 0.0);
    const double radius =
        safety_factor * errors_[k] * load_size + static_cast<double>(load.size()) * DBL_MIN;
    flows.value[k] += flow;
    flows.lower[k] = just_below(flows.lower[k] + just_below(flow - radius));
    flows.upper[k] = just_above(flows.upper[k] + just_above(flow + radius));
  }
  return flows;
}

std::vector<monitored_edge> checked_edges(const network& net, std::vector<monitored_edge> edges) {
  std::set<vertex_pair> shorts;
  for (const auto& [i, j] : net.shorts()) shorts.insert(std::minmax(i, j));
  for (monitored_edge& e : edges) {
    if (e.source >= net.size() || e.target >= net.size())
      throw input_error("an end of a listed edge is not in the graph", error_code::unknown_vertex);
    const auto [i, j] = vertex_pair(e.source, e.target);
    const index place = net.rows().find_arc(i, j);
    if (!e.weight && shorts.count(std::minmax(i, j)) > 0) e.weight = infinity;
    if (!e.weight && place != none) e.weight = net.rows().weights[place];
    if (!e.weight)
      throw input_error("no edge joins vertices " + net.name(i) + " and " + net.name(j));
    if (!(*e.weight > -infinity) || !std::isfinite(e.offset))
      throw input_error("the edge from " + net.name(i) + " to " + net.name(j) +
                        " needs numbers for its weight and its offset");
  }
  return edges;
}

arc_list lines_of(const std::vector<monitored_edge>& checked) {
  arc_list lines;
  for (const monitored_edge& e : checked)
    lines.push_back(
        {static_cast<index>(e.source), static_cast<index>(e.target), e.weight.value_or(0)});
  return lines;
}

monitored_answer answer_monitored(const reduced_model_data& model, const values& given,
                                  bool balance, bool has_offsets) {
  const default_rounding guard;
  const load_map& large = model.parts().large;
  values spare;
  const values& load = large.load_beside_sources(given, spare);
  model.net().check_load(load, balance);
  const line_fluxes flows = model.monitor().flows_under(large.extended(load, 0));
  monitored_answer answer;
  for (std::size_t k = 0; k < flows.value.size(); ++k) {
    const double flow = flows.value[k];
    const double offset = has_offsets ? model.parts().monitored[k].offset : 0;
    // The weight of a whole edge may be a rounded sum, and so may a fixed value.
    const double weight = model.parts().monitored[k].weight.value_or(0);
    const wide by_weight = 2 * large.plain().weight_rounding() * wide{std::abs(flow)};
    const wide by_fixed =
        model.fixed_rounding() == 0 ? 0 : model.fixed_rounding() * root(wide{std::abs(weight)});
    const wide radius = std::max(flows.upper[k] - flow, flow - flows.lower[k]);
    answer.flows.push_back(flow + offset);
    answer.errors_upper.push_back(round_up(
        safety_factor * (radius + by_weight + by_fixed + DBL_EPSILON * std::abs(flow + offset))));
  }
  return answer;
}

}  // namespace hypercircle::detail
