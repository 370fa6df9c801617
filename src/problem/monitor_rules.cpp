#include "problem/monitor_rules.hpp"

#include <set>

#include "io/circuits/circuits.hpp"
#include "io/circuits/line_limits.hpp"

namespace hypercircle::detail {

void monitor_by_default(const graph_file& source, const network& net,
                        const std::vector<values>& hours, reduction_options& options) {
  if (!source.power_case || !options.terminals.empty()) return;
  monitor_lines_at_risk(source, engine(net, {options.threads, options.method}, false), hours,
                        options);
}

void monitor_listed(const graph_file& source, const indices& ends, reduction_options& options) {
  options.monitored_by = monitor_rule::listed;
  if (source.power_case) options.demands = bus_demands(source);
  const parallel_lines parallel(source);
  std::set<std::size_t> taken;
  for (std::size_t k = 0; k + 1 < ends.size(); k += 2) {
    const std::vector<std::size_t> lines = parallel.between(ends[k], ends[k + 1]);
    if (!source.power_case || lines.empty()) {
      options.monitor.push_back({ends[k], ends[k + 1]});
      continue;
    }
    for (const std::size_t line : lines) {
      if (taken.insert(line).second) options.monitor.push_back(monitored_line(source, line));
    }
  }
}

arc_list lines_named(const graph_file& source, const network& net, const indices& ends) {
  std::vector<monitored_edge> edges;
  std::map<vertex_pair, std::vector<std::size_t>> mentions;
  for (std::size_t k = 0; k + 1 < ends.size(); k += 2) {
    mentions[std::minmax(ends[k], ends[k + 1])].push_back(edges.size());
    edges.push_back({ends[k], ends[k + 1]});
  }
  const parallel_lines parallel(source);
  for (const auto& [pair, places] : mentions) {
    const std::vector<std::size_t> lines = parallel.between(pair.first, pair.second);
    if (lines.size() == places.size()) {
      for (std::size_t k = 0; k < lines.size(); ++k)
        edges[places[k]].weight = source.lines[lines[k]].weight;
    } else if (lines.size() > 1 && places.size() > 1) {
      throw input_error(counted(lines.size(), "line") + " join " + net.name(pair.first) + " and " +
                        net.name(pair.second) + "; list that pair once for all, or once for each");
    }
  }
  return lines_of(checked_edges(net, std::move(edges)));
}

}  // namespace hypercircle::detail
