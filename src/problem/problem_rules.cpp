#include "problem/problem_rules.hpp"

#include <hypercircle/detail/aggregation/connectivity.hpp>

#include "arithmetic/rounding.hpp"
#include "io/circuits/matpower_case.hpp"
#include "io/text/table_writer.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::detail {

void note_floating(const network& net, notes& remarks) {
  const partition& components = net.components();
  std::size_t floating = 0;
  for (index c = 0; c < components.count; ++c) floating += net.floats(c) ? 1U : 0U;
  if (floating == 0 || floating == components.count) return;
  const auto first = std::find_if(components.of.begin(), components.of.end(),
                                  [&](index c) { return net.floats(c); });
  remarks.push_back(
      floating_note(floating, net.name(static_cast<index>(first - components.of.begin()))));
}

note floating_note(std::size_t count, const std::string& vertex) {
  return {note_code::floating_component,
          counted(count, "component is", "components are") +
              " floating, with no fixed vertex and no leak, such as that of vertex " + vertex +
              "; potentials there have mean zero"};
}

void check_given_load(const network& net, const values& load, bool balance,
                      const std::string& which, notes& remarks) {
  note_imbalance([&] { return net.check_load(load, balance); }, balance, which, remarks);
}

void note_imbalance(const std::function<double()>& check, bool balance, const std::string& which,
                    notes& remarks) {
  try {
    const double share = check();
    if (share <= 1e-15) return;
    remarks.push_back(
        {note_code::load_balanced,
         which + "removed the load's mean on floating components, where its sum was up to " +
             to_text(share, 2) + " of its 1-norm" + (balance ? "" : ", which is rounding")});
  } catch (const unbalanced_load& e) {
    throw unbalanced_load(which + e.what());
  }
}

std::string load_prefix(std::size_t load, std::size_t count) {
  return count > 1 ? "load " + std::to_string(load) + ": " : "";
}

note replaced_load_note(const graph_file& file) {
  return {note_code::load_replaced,
          "the given load, in " + file.units.flux + ", takes the place of the file's own load" +
              (file.units.base_power > 0 ? " and of its phase shifts" : "")};
}

arc_list edges_of(const graph_file& file, const network& net) {
  auto all = edge_list(net.rows());
  for (const auto& [a, b] : file.conditions.merged)
    all.push_back({static_cast<index>(a), static_cast<index>(b), HUGE_VAL});
  return all;
}

arc_list lines_of(const graph_file& file, const network& net) {
  arc_list all;
  for (const weighted_edge& e : file.lines)
    all.push_back({static_cast<index>(e.source), static_cast<index>(e.target), e.weight});
  return all.empty() ? edges_of(file, net) : all;
}

void add_flux_offsets(const graph_file& file, values& fluxes) {
  const default_rounding guard;
  for (std::size_t e = 0; e < file.flux_offsets.size(); ++e) fluxes[e] += file.flux_offsets[e];
}

void add_flux_offsets(const graph_file& file, line_fluxes& fluxes) {
  const default_rounding guard;
  add_flux_offsets(file, fluxes.value);
  for (std::size_t e = 0; e < file.flux_offsets.size(); ++e) {
    const double offset = file.flux_offsets[e];
    if (offset == 0) continue;
    fluxes.lower[e] = just_below(fluxes.lower[e] + offset);
    fluxes.upper[e] = just_above(fluxes.upper[e] + offset);
  }
}

partition checked_aggregates(const network& net, partition parts, bool splits, bool ignore_fixed,
                             notes& remarks) {
  if (!splits) {
    require_connected(net, parts, ignore_fixed);
    return parts;
  }
  partition pieces = parts_within(net.skeleton(), parts);
  if (pieces.count == parts.count) return parts;
  remarks.push_back({note_code::aggregates_split,
                     "split " + std::to_string(parts.count) + " aggregates into " +
                         std::to_string(pieces.count) + " connected ones, numbered anew"});
  return pieces;
}

std::vector<idle_branch> idle_branches(const graph_file& file) {
  std::vector<idle_branch> idle;
  if (!file.power_case) return idle;
  const case_table& table = file.power_case->tables.at("branch");
  const indices& live = file.power_case->branch_rows;
  for (index row = 0; row < count_of(table.lines); ++row) {
    const auto bus = [&](const case_column& end) {
      return number_text(table.numbers[row * table.width + end.place]);
    };
    if (!std::binary_search(live.begin(), live.end(), row))
      idle.push_back({row, bus(branch_from), bus(branch_to)});
  }
  return idle;
}

void note_lost_values(const std::vector<solve_result>& results, notes& remarks) {
  std::size_t most = 0;
  for (const solve_result& own : results) most = std::max(most, own.lost_values);
  if (most == 0) return;
  remarks.push_back({note_code::small_values_lost,
                     counted(most, "potential") +
                         " cannot be zero, but may be too small to have kept a digit or "
                         "even the sign; a factor keeps those down to about 1e-300"});
}

}  // namespace hypercircle::detail
