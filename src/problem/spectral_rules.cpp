#include "problem/spectral_rules.hpp"

#include "io/circuits/circuits.hpp"

namespace hypercircle::detail {

void take_own_capacities(const graph_file& source, const network& net, eigen_options& options,
                         notes& remarks) {
  if (options.normalized || !options.capacities.empty()) return;
  const auto refuse = [](const std::string& cause) {
    throw input_error(cause + ", but modes are found only for positive capacitors to ground",
                      error_code::not_in_time);
  };
  if (source.inductive_line > 0)
    refuse("line " + std::to_string(source.inductive_line) +
           " of the netlist has an inductor, or a parasitic element");
  netlist_capacitors found = capacitors_under(net, source);
  for (const auto& [from, to, farads] : found.others)
    refuse("the netlist has a capacitor of " + to_text(farads) + " F between " +
           source.names[from] + " and " + source.names[to]);
  if (found.to_ground.empty()) return;
  options.capacities = std::move(found.to_ground);
  remarks.push_back(
      {note_code::assumed, "took the netlist's capacitors to ground as the capacities"});
}

void note_separate_circuits(const network& given, notes& remarks) {
  const network net = given.without_references();
  std::size_t floating = 0;
  for (index c = 0; c < net.components().count; ++c) floating += net.floats(c) ? 1U : 0U;
  const std::size_t circuits = floating + (floating < net.components().count ? 1 : 0);
  if (circuits < 2) return;
  remarks.push_back({note_code::floating_component,
                     "the graph has " + std::to_string(circuits) +
                         " parts that nothing joins; sums of resistances are taken within each"});
}

void note_zero_eigenvalues(const eigen_result& found, const eigen_settings& options,
                           notes& remarks) {
  if (options.with_zeros && found.zero_eigenvalues > 0)
    remarks.push_back({note_code::floating_component,
                       "the graph has more floating components than eigenpairs were asked for, "
                       "so all are zero, and " +
                           std::to_string(found.zero_eigenvalues) +
                           " of the components have none"});
  if (options.with_zeros || found.zero_eigenvalues < 2) return;
  remarks.push_back(
      {note_code::floating_component,
       "the graph has " + std::to_string(found.zero_eigenvalues) +
           " floating components, and an eigenvalue of zero for each; those are left out"});
}

}  // namespace hypercircle::detail
