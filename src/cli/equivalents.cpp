#include "cli/equivalents.hpp"

#include "io/circuits/circuits.hpp"

namespace hypercircle::cli {
namespace {

// Each terminal stands for its own aggregate, and the first vertex for any other.
std::vector<std::size_t> stand_ins(const detail::partition& parts,
                                   const std::vector<std::size_t>& terminals) {
  std::vector<std::size_t> vertex(parts.count);
  for (std::size_t v = parts.of.size(); v-- > 0;) vertex[parts.of[v]] = v;
  for (const std::size_t v : terminals) vertex[parts.of[v]] = v;
  return vertex;
}

}  // namespace

bool wants_equivalent(const job& j, const std::string& path) {
  if (!detail::names_case(path) && !detail::names_netlist(path)) return false;
  if (j.loads.size() > 1)
    throw input_error(path + ": this format holds one load, but there are " +
                      std::to_string(j.loads.size()) + "; write .mtx, and --reduced-rhs");
  if (detail::names_case(path)) detail::check_case_output(path, j.net().has_leaks());
  return true;
}

reduced_format format_of(const std::string& path) {
  if (detail::names_case(path) || detail::names_netlist(path)) return reduced_format::circuit;
  return detail::names_matrix(path) ? reduced_format::matrix_market : reduced_format::graph;
}

values terminal_load(job& j, const detail::reduced_network& model, const values& load) {
  const equivalent_loads found = find_ward_loads(*model.answers, load, true);
  if (found.converged) {
    j.notes.push_back({note_code::information,
                       "the loads that are written give the terminals their present potentials"});
  } else {
    j.miss(
        "the loads that are written give the terminals their present potentials only to within " +
        detail::to_text(found.max_error_upper, 2));
  }
  return {found.load.begin(), found.load.end()};
}

void write_equivalent(const job& j, const std::string& path, const grounded_graph& reduced,
                      const detail::partition& parts, const std::vector<std::size_t>& terminals,
                      values load) {
  const physical_units& units = j.problem.file.units;
  load.resize(parts.count, 0.0);
  detail::circuit model{reduced, std::move(load), {}};
  if (units.base_power > 0) model.base_power = units.base_power;
  // Only a netlist's own names are sure to be good in another.
  const bool is_from_netlist = units.potential == "V";
  if (is_from_netlist) model.ground = parts.of[j.names.find("0").value_or(0)];
  if (!terminals.empty() && (is_from_netlist || detail::names_case(path))) {
    for (const std::size_t v : stand_ins(parts, terminals)) model.names.push_back(j.names[v]);
  }
  detail::names_case(path) ? write_matpower(path, model) : write_spice(path, model);
}

}  // namespace hypercircle::cli
