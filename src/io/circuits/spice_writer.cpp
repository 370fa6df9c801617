// A reduced graph as a SPICE netlist.

#include "arithmetic/floating_point.hpp"
#include "io/circuits/circuits.hpp"
#include "io/text/output_file.hpp"

namespace hypercircle::detail {

void write_spice(const std::string& path, const circuit& model) {
  const default_rounding guard;
  const graph_data& graph = data_of(model.graph.graph);
  const boundary<compact_graph>& conditions = model.graph.conditions;
  const auto node = [&](std::size_t i) {
    return i == model.ground ? "0" : model.names.empty() ? std::to_string(i + 1) : model.names[i];
  };
  output_file out(path);
  out << "* An equivalent at DC, made by hypercircle\n";
  if (std::any_of(graph.weights.begin(), graph.weights.end(), [](double w) { return w < 0; }) ||
      std::any_of(conditions.leaks.begin(), conditions.leaks.end(),
                  [](const auto& leak) { return leak.second < 0; }))
    out << signed_netlist_mark << "\n";
  // Every node gets a source, so that they appear in order and none is lost.
  for (index i = 0; i < graph.size(); ++i) {
    if (i != model.ground) out << "I" << i + 1 << " 0 " << node(i) << " " << model.load[i] << "\n";
  }
  for (const auto& [i, volts] : conditions.fixed) {
    if (i != model.ground) out << "V" << i + 1 << " " << node(i) << " 0 " << volts << "\n";
  }
  graph.each_edge([&](index e, index i, index j, double weight) {
    out << "R" << e + 1 << " " << node(i) << " " << node(j) << " " << 1 / weight << "\n";
  });
  for (const auto& [i, leak] : conditions.leaks) {
    if (i != model.ground) out << "Rleak" << i + 1 << " " << node(i) << " 0 " << 1 / leak << "\n";
  }
  out << ".op\n.end\n";
  out.commit();
}

}  // namespace hypercircle::detail
