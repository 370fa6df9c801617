// The reduced graph's load c counts what the phase shifts push. A case holds the injections p that
// are really fed in, and offsets o on its branches, with c = p - div o.

#include <hypercircle/aggregation/galerkin.hpp>
#include <hypercircle/flux/spanning_forest.hpp>

#include "io/circuits/line_limits.hpp"
#include "io/circuits/netlist.hpp"
#include "io/circuits/reduced_circuit.hpp"

namespace hypercircle::detail {
namespace {

values outflow_of_offsets(const reduced_circuit& circuit) {
  values outflow(circuit.size(), 0.0);
  for (const circuit_branch& e : circuit.branches) {
    outflow[e.from] += e.offset;
    outflow[e.to] -= e.offset;
  }
  return outflow;
}

values without_shifts(const graph_file& source, values load) {
  for (const auto& [from, to, offset] : line_offsets(source)) {
    load[from] += offset;
    load[to] -= offset;
  }
  return load;
}

// A shift goes to the new branch between its ends. If there is none, a tree of them carries it.
void place_shifts(reduced_circuit& circuit, const values& injections) {
  const bool is_kron = circuit.terminal_count > 0;
  std::map<vertex_pair, circuit_branch*> branch_between;
  arc_list arcs;
  for (circuit_branch& e : circuit.branches) {
    if (e.line == none && branch_between.emplace(std::minmax(e.from, e.to), &e).second)
      arcs.push_back({e.from, e.to, std::abs(e.weight)});
  }
  const auto push = [&](index from, index to, double offset) {
    const auto found = branch_between.find(std::minmax(from, to));
    if (found != branch_between.end())
      found->second->offset += found->second->from == from ? offset : -offset;
  };
  double largest = 0;
  for (const auto& [from, to, offset] : line_offsets(circuit.source)) {
    if (!is_kron) push(circuit.aggregate_of[from], circuit.aggregate_of[to], offset);
    largest = std::max(largest, std::abs(offset));
  }
  values rest = outflow_of_offsets(circuit);
  for (index a = 0; a < circuit.size(); ++a) rest[a] = injections[a] - circuit.load[a] - rest[a];
  const forest tree = grow_forest(data_of(graph_of_arcs(circuit.size(), std::move(arcs))),
                                  [](index /*a*/, index /*b*/) { return true; });
  sweep_to_roots(tree, rest);
  const double noise = (is_kron ? 1e-7 : 1e-13) * largest;
  for (const branch& b : tree) {
    if (b.parent != none && std::abs(rest[b.vertex]) > noise)
      push(b.vertex, b.parent, rest[b.vertex]);
  }
}

class circuit_maker {
 public:
  circuit_maker(const reduced_network& model, const graph_file& source, notes& remarks)
      : found_(model.result),
        model_(*model.answers),
        remarks_(remarks),
        made_{source,
              found_.conditions,
              model.aggregates.of,
              {},
              static_cast<index>(found_.terminal_count)} {
    for (const std::size_t v : found_.representatives)
      made_.stand_ins.push_back(static_cast<index>(v));
  }

  reduced_circuit make(const write_options& options, bool has_offsets) {
    made_.names = aggregate_names(found_, made_.source, options);
    made_.keeps_names = options.keep_names;
    made_.capacities = found_.capacities;
    made_.couplings = found_.couplings;
    made_.time = found_.time;
    const bool is_own = options.load.empty();
    const std::vector<double>& given = is_own ? made_.source.load : options.load;
    if (has_offsets && (is_own || options.is_dispatch)) shifts_ = made_.source.flux_offsets;
    add_branches(has_offsets);

    values load(given.begin(), given.end());
    const equivalent_loads written = written_loads(model_, load);
    if (!written.converged) remarks_.push_back({note_code::imprecise, ward_miss_text(written)});
    made_.load.assign(written.load.begin(), written.load.end());
    for (index a = 0; !has_offsets && found_.flows && a < made_.size(); ++a)
      made_.load[a] += found_.flows->offset_loads[a];
    made_.potential.assign(written.potential.begin(), written.potential.end());
    if (has_offsets && made_.source.power_case) add_monitored_lines(load);
    if (std::any_of(shifts_.begin(), shifts_.end(), [](double x) { return x != 0; }))
      separate_shifts(std::move(load));
    return std::move(made_);
  }

 private:
  bool is_kron() const { return made_.terminal_count > 0; }

  void add_branches(bool has_offsets) {
    const bool keeps_lines = is_kron() && !is_passive_part(made_.source);
    if (keeps_lines) add_kept_lines();
    const auto add = [&](index e, index a, index b, double weight) {
      const bool is_fitted = has_offsets && found_.flows;
      made_.branches.push_back({a, b, weight, is_fitted ? found_.flows->interfaces[e].offset : 0});
    };
    if (!keeps_lines) return data_of(found_.graph).each_edge(add);
    for (const auto& [a, b, weight] : found_.equivalent_edges)
      add(none, static_cast<index>(a), static_cast<index>(b), weight);
  }

  void add_kept_lines() {
    const std::vector<char>& stays = made_.stays = staying_vertices(model_);
    const auto add = [&](index line, std::size_t i, std::size_t j, double weight) {
      const indices& of = made_.aggregate_of;
      if (stays[i] == 0 || stays[j] == 0 || of[i] == of[j]) return;
      const double offset = line < shifts_.size() ? shifts_[line] : 0;
      made_.branches.push_back({of[i], of[j], weight, offset, line});
    };
    const std::vector<weighted_edge>& lines = made_.source.lines;
    for (index k = 0; !made_.source.load.empty() && k < lines.size(); ++k)
      add(k, lines[k].source, lines[k].target, lines[k].weight);
    if (!made_.source.load.empty()) return;
    large_network(model_).rows().each_edge(
        [&](index /*e*/, index i, index j, double weight) { add(none, i, j, weight); });
  }

  // An edge that names no line stands for all between its ends.
  void add_monitored_lines(const values& load) {
    const graph_file& source = made_.source;
    monitored_lines made{
        engine(large_network(model_), {}, false), load, found_.shares, {}, found_.monitored_by};
    if (made.rule == monitor_rule::unset && !is_kron()) {
      made.edges = lines_at_risk(source, made.solver, {});
      made.rule = monitor_rule::can_overload;
    }
    const parallel_lines parallel(source);
    for (const monitored_edge& e : found_.monitored) {
      const bool is_named = e.line && *e.line < source.lines.size();
      for (const std::size_t line :
           is_named ? std::vector{*e.line} : parallel.between(e.source, e.target))
        made.edges.push_back(monitored_line(source, line));
    }
    for (monitored_edge& e : made.edges) e.offset = shifts_.empty() ? 0 : e.offset;
    made_.monitored = std::move(made);
  }

  void separate_shifts(values load) {
    const std::vector<double> fed =
        written_loads(model_, without_shifts(made_.source, std::move(load))).load;
    const values injections(fed.begin(), fed.end());
    if (!found_.flows) place_shifts(made_, injections);
    // Ward's two sets of loads differ by the solves' errors too, and the one for all counts.
    if (!is_kron()) return void(made_.load = injections);
    const values outflow = outflow_of_offsets(made_);
    for (index a = 0; a < made_.size(); ++a) made_.load[a] += outflow[a];
  }

  const reduction& found_;
  const reduced_model_data& model_;
  notes& remarks_;
  reduced_circuit made_;
  std::vector<double> shifts_;  // the offset of each of the source's lines, if the load counts them
};

}  // namespace

std::string ward_miss_text(const equivalent_loads& ward) {
  return "the loads that are written give the terminals their present potentials only to within " +
         to_text(ward.max_error_upper, 2);
}

reduced_circuit circuit_of(const reduced_network& model, const graph_file& source,
                           const write_options& options, bool has_offsets, notes& remarks) {
  return circuit_maker(model, source, remarks).make(options, has_offsets);
}

reduced_circuit circuit_of(const grounded_graph& reduced, const network& net,
                           const partition& aggregates, const graph_file& source,
                           const values& load, bool has_offsets) {
  reduced_circuit made{source, reduced.conditions, aggregates.of, indices(aggregates.count)};
  for (index i = net.size(); i-- > 0;) made.stand_ins[aggregates.of[i]] = i;
  data_of(reduced.graph).each_edge([&](index /*e*/, index a, index b, double weight) {
    made.branches.push_back({a, b, weight});
  });
  made.load = coarse_load(net, aggregates, load);
  made.potential.assign(aggregates.count, 0.0);
  if (!has_offsets || line_offsets(source).empty()) return made;
  const values injections = coarse_load(net, aggregates, without_shifts(source, load));
  place_shifts(made, injections);
  made.load = injections;
  return made;
}

}  // namespace hypercircle::detail
