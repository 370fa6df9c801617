#include "problem/reduction_rules.hpp"

#include "io/text/tokens.hpp"
#include "reduce/reduced_model.hpp"

namespace hypercircle::detail {

void note_reduction(const reduced_network& model, std::size_t load_count, notes& remarks) {
  const indices& of = model.aggregates.of;
  if (const auto idle = static_cast<std::size_t>(std::count(of.begin(), of.end(), none)); idle > 0)
    remarks.push_back({note_code::dropped, "gave no aggregate to " +
                                               counted(idle, "vertex", "vertices") +
                                               " in floating components with no load"});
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
