#include "problem/reduction_rules.hpp"

#include "io/text/tokens.hpp"
#include "reduce/reduced_model.hpp"

namespace hypercircle::detail {

void take_own_capacities(const graph_file& source, const network& net, reduction_options& options) {
  if (!options.capacities.empty() || source.capacities.empty()) return;
  options.capacities = source.capacities;
  bool are_everywhere = true;
  for (index i = 0; i < net.size(); ++i)
    are_everywhere = are_everywhere && (net.is_fixed(i) || source.capacities[i] > 0);
  if (!are_everywhere && options.terminals.empty() && options.shares.empty())
    options.shares.assign(net.size(), 1.0);
}

void note_reduction(const reduced_network& model, std::size_t load_count, notes& remarks) {
  const indices& of = model.aggregates.of;
  if (const auto idle = static_cast<std::size_t>(std::count(of.begin(), of.end(), none)); idle > 0)
    remarks.push_back({note_code::dropped, "gave no aggregate to " +
                                               counted(idle, "vertex", "vertices") +
                                               " in floating components with no load"});
  if (const auto& basis = model.result.basis; basis && basis->error_upper > default_basis_tolerance)
    remarks.push_back(
        {note_code::rough_basis, "with " + std::to_string(basis->entries / of.size()) +
                                     " entries a vertex, the basis has an error of up to " +
                                     to_text(basis->error_upper, 2)});
  if (model.result.flows && load_count <= 1)
    remarks.push_back({note_code::rough_fit,
                       std::string(load_count == 0 ? "with no loads" : "with only one load") +
                           " the fit to flows is rough, and other loads may miss by 10% or more"});
}

void add_reduction(picture& content, const reduced_network& model, const physical_units& units) {
  content.aggregates.clear();
  for (const index a : model.aggregates.of)
    content.aggregates.push_back(a == none ? no_aggregate : a);
  content.reduced = model.result.graph;
  if (!model.result.flows) return;
  const double unit = units.base_power > 0 ? units.base_power : 1;
  picture::comparison& flows = content.comparisons.emplace_back();
  flows.title = std::string("Interface flows") + (units.base_power > 0 ? ", in MW" : "");
  for (const auto& [exact, reduced] : model.result.flows->compared)
    flows.points.push_back({exact * unit, reduced * unit});
}

}  // namespace hypercircle::detail
