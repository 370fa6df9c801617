#include <hypercircle/detail/graph/assembly.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "arithmetic/sums.hpp"

namespace hypercircle {
namespace detail {
namespace {

struct assembler {
  symmetrize rule;
  const vertex_namer& name;
  signs allowed;
  double asymmetry;
  const values& noise;
  assembly_counts counts;
  double sum_rounding = 0;       // the largest relative error of any sum of repeats
  double combined_rounding = 0;  // and of any two directions combined

  void check(index i, index j, double weight) const {
    if (!is_usable_weight(weight, allowed)) refuse_weight(weight, name(i), name(j));
  }

  double add_up(const std::pair<index, double>* repeats, std::size_t count) {
    deep_sum sum;
    for (std::size_t k = 0; k < count; ++k) sum.add(repeats[k].second);
    return rounded_weight(sum, sum_rounding);
  }

  // Sorts each row in place, drops loops and zeros, and adds repeats. Repeats are added smallest
  // first, so that both ends of an edge arrive at the same sum.
  void tidy(adjacency& rows) {
    std::vector<std::pair<index, double>> row;
    index out = 0;
    for (index i = 0, begin = 0; i < rows.size(); ++i) {
      row.clear();
      for (index a = begin; a < rows.offsets[i + 1]; ++a) {
        check(i, rows.targets[a], rows.weights[a]);
        if (rows.targets[a] == i) {
          ++counts.loops;
        } else if (rows.weights[a] == 0) {
          ++counts.zeros;
        } else {
          row.emplace_back(rows.targets[a], rows.weights[a]);
        }
      }
      if (!std::is_sorted(row.begin(), row.end())) std::sort(row.begin(), row.end());
      for (std::size_t first = 0, last = 0; first < row.size(); first = last) {
        const index j = row[first].first;
        while (last < row.size() && row[last].first == j) ++last;
        const double weight =
            last == first + 1 ? row[first].second : add_up(&row[first], last - first);
        counts.repeats += last - first - 1;
        check(i, j, weight);
        if (weight == 0) continue;
        rows.targets[out] = j;
        rows.weights[out++] = weight;
      }
      begin = std::exchange(rows.offsets[i + 1], out);
    }
    rows.targets.resize(out);
    rows.weights.resize(out);
  }

  bool is_noise(index i, index j, double weight) const {
    return !noise.empty() && std::abs(weight) <= std::min(noise[i], noise[j]);
  }

  void add_lone_arc(adjacency& rows, index i, index j, double weight) {
    if (!is_noise(i, j, weight)) return rows.add_arc(j, weight);
    counts.zeros += i < j ? 1 : 0;
  }

  double combine(index i, index j, double forward, double backward) {
    if (i < j) ++counts.two_way;
    if (i < j && forward != backward) ++counts.disagreeing;
    if (rule == symmetrize::max || (forward == backward && rule != symmetrize::sum))
      return std::max(forward, backward);
    if (rule != symmetrize::refuse || is_noise(i, j, forward - backward) ||
        std::abs(forward - backward) <= asymmetry * std::abs(forward / 2 + backward / 2)) {
      const double share = rule == symmetrize::sum ? 1 : 0.5;
      deep_sum sum;
      for (const double weight : {std::min(forward, backward), std::max(forward, backward)}) {
        sum.add(share * weight);
        // Halving a subnormal number rounds, and weights that cancel magnify their own rounding.
        if (share * weight / share != weight) sum.add_radius(DBL_TRUE_MIN);
        sum.add_radius(std::abs(weight) * sum_rounding);
      }
      const double weight = rounded_weight(sum, combined_rounding);
      check(i, j, weight);
      return weight;
    }
    throw opposite_arcs_disagree("the edge from " + name(i) + " to " + name(j) + " has weight " +
                                 to_text(forward) + ", but " + to_text(backward) +
                                 " in the other direction");
  }

  adjacency merge(const adjacency& forward, const adjacency& backward) {
    adjacency rows;
    rows.offsets.reserve(forward.offsets.size());
    rows.targets.reserve(2 * forward.targets.size());
    rows.weights.reserve(2 * forward.targets.size());
    for (index i = 0; i < forward.size(); ++i) {
      index a = forward.offsets[i];
      index b = backward.offsets[i];
      while (a < forward.offsets[i + 1] || b < backward.offsets[i + 1]) {
        const index j = a < forward.offsets[i + 1] ? forward.targets[a] : none;
        const index k = b < backward.offsets[i + 1] ? backward.targets[b] : none;
        if (j < k) {
          add_lone_arc(rows, i, j, forward.weights[a++]);
        } else if (k < j) {
          add_lone_arc(rows, i, k, backward.weights[b++]);
        } else {
          const double weight = combine(i, j, forward.weights[a++], backward.weights[b++]);
          if (weight != 0) rows.add_arc(j, weight);
        }
      }
      check_graph_size(0, rows.targets.size());
      rows.end_row();
    }
    return rows;
  }
};

// Most rows that programs hand over ascend, and have only positive weights.
bool is_tidy(const adjacency& rows) {
  for (index i = 0; i < rows.size(); ++i) {
    std::size_t least = 0;
    for (index a = rows.offsets[i]; a < rows.offsets[i + 1]; ++a) {
      const index j = rows.targets[a];
      if (j < least || j == i || !(rows.weights[a] > 0 && rows.weights[a] < infinity)) return false;
      least = std::size_t{j} + 1;
    }
  }
  return true;
}

bool is_symmetric(const adjacency& rows) {
  indices next(rows.offsets.begin(), rows.offsets.end() - 1);
  for (index i = 0; i < rows.size(); ++i) {
    // The arcs of i to lower vertices have all been paired by now, unless one has no opposite.
    for (index a = next[i]; a < rows.offsets[i + 1]; ++a) {
      const index j = rows.targets[a];
      const index b = next[j]++;
      if (j < i || b == rows.offsets[j + 1] || rows.targets[b] != i ||
          rows.weights[b] != rows.weights[a])
        return false;
    }
  }
  return true;
}

// A counting sort. each_arc(visit) calls visit(from, to, weight) for every arc, and is run twice.
template <class EachArc>
adjacency sort_into_rows(std::size_t vertex_count, std::size_t arc_count, EachArc each_arc) {
  adjacency rows{indices(vertex_count + 2, 0), indices(arc_count), values(arc_count)};
  each_arc([&](index from, index /*to*/, double /*weight*/) { ++rows.offsets[from + 2]; });
  std::partial_sum(rows.offsets.begin(), rows.offsets.end(), rows.offsets.begin());
  each_arc([&](index from, index to, double weight) {
    const index a = rows.offsets[from + 1]++;
    rows.targets[a] = to;
    rows.weights[a] = weight;
  });
  rows.offsets.pop_back();
  return rows;
}

adjacency transposed(const adjacency& rows) {
  return sort_into_rows(rows.size(), rows.targets.size(), [&](auto visit) {
    for (index i = 0; i < rows.size(); ++i) {
      rows.neighbours(i, [&](index j, double weight) { visit(j, i, weight); });
    }
  });
}

}  // namespace

index graph_data::find_arc(index i, index j) const {
  const index* end = targets.data() + offsets[i + 1];
  const index* found = std::lower_bound(targets.data() + offsets[i], end, j);
  return found != end && *found == j ? static_cast<index>(found - targets.data()) : none;
}

index graph_data::find_edge(index i, index j) const {
  if (j < i) std::swap(i, j);
  const index a = find_arc(i, j);
  return a == none ? none : first_edge[i] + (a - first_upper_arc(i));
}

void check_graph_size(std::size_t vertex_count, std::size_t arc_count) {
  if (vertex_count > most_vertices || arc_count > 2 * most_edges) {
    throw input_error("the graph is past the limit of 2 billion vertices and 2 billion edges");
  }
}

void refuse_weight(double weight, const std::string& from, const std::string& to) {
  throw input_error("the edge between " + from + " and " + to + " has weight " + to_text(weight) +
                        "; weights must be finite and not negative",
                    weight < 0 ? error_code::negative_weight : error_code::bad_weight);
}

void require_positive(const graph_data& graph, const std::string& task, const vertex_namer& name) {
  if (!graph.may_be_negative) return;
  graph.each_edge([&](index /*e*/, index i, index j, double weight) {
    if (is_usable_weight(weight)) return;
    throw input_error(task + " needs positive weights, but the edge between " + name(i) + " and " +
                          name(j) + " has weight " + to_text(weight),
                      error_code::needs_positive_weights);
  });
}

adjacency rows_of(std::size_t vertex_count, arc_list&& arcs) {
  check_graph_size(vertex_count, arcs.size());
  const arc_list consumed = std::move(arcs);
  return sort_into_rows(vertex_count, consumed.size(), [&](auto visit) {
    for (const arc& a : consumed) visit(a.from, a.to, a.weight);
  });
}

compact_graph assemble(adjacency rows, symmetrize rule, const vertex_namer& name,
                       assembly_counts* counts, signs allowed, double asymmetry,
                       const values& noise) {
  const default_rounding guard;
  assembler work{rule, name, allowed, asymmetry, noise, {}};
  if (!is_tidy(rows)) work.tidy(rows);
  if (rule != symmetrize::sum && is_symmetric(rows)) {
    work.counts.two_way = rows.targets.size() / 2;
  } else {
    rows = work.merge(rows, transposed(rows));
  }
  if (counts != nullptr) *counts = work.counts;

  return from_tidy_rows(std::move(rows), std::max(work.sum_rounding, work.combined_rounding),
                        allowed == signs::any);
}

symmetrize rule_for_matrix(symmetrize rule, adjacency& rows,
                           const std::function<bool(index)>& is_dirichlet_row) {
  if (rule != symmetrize::mean) return rule;
  for (std::size_t a = 0; a < rows.targets.size(); ++a) {
    if (!is_dirichlet_row || !is_dirichlet_row(rows.targets[a])) rows.weights[a] /= 2;
  }
  return symmetrize::sum;
}

compact_graph from_tidy_rows(adjacency rows, double weight_rounding, bool may_be_negative) {
  auto data = std::make_shared<graph_data>();
  static_cast<adjacency&>(*data) = std::move(rows);
  data->weight_rounding = weight_rounding;
  data->may_be_negative = may_be_negative;
  data->first_edge.assign(data->offsets.size(), 0);
  for (index i = 0, edges = 0; i < data->size(); ++i) {
    data->neighbours(i, [&](index j, double /*weight*/) { edges += j > i ? 1 : 0; });
    data->first_edge[i + 1] = edges;
  }
  return graph_access::wrap(std::move(data));
}

compact_graph graph_of_arcs(std::size_t vertex_count, arc_list arcs, signs allowed) {
  return assemble(rows_of(vertex_count, std::move(arcs)), symmetrize::refuse, name_by_number,
                  nullptr, allowed);
}

arc_list edge_list(const graph_data& graph) {
  arc_list edges;
  graph.each_edge([&](index /*e*/, index a, index b, double weight) {
    edges.push_back({a, b, weight});
  });
  return edges;
}

compact_graph quotient_of(const graph_data& graph, const partition& aggregates) {
  const signs allowed = graph.may_be_negative ? signs::any : signs::positive;
  // Where most edges cross, as when a few vertices are merged, whole rows are cheaper than a list.
  if (aggregates.count > graph.size() / 2) {
    adjacency rows = sort_into_rows(aggregates.count, graph.targets.size(), [&](auto visit) {
      for (index i = 0; i < graph.size(); ++i) {
        graph.neighbours(i, [&](index j, double weight) {
          if (aggregates.of[i] != aggregates.of[j])
            visit(aggregates.of[i], aggregates.of[j], weight);
        });
      }
    });
    rows.targets.resize(rows.offsets.back());
    rows.weights.resize(rows.offsets.back());
    return assemble(std::move(rows), symmetrize::refuse, name_by_number, nullptr, allowed);
  }
  arc_list crossing;
  graph.each_edge([&](index /*e*/, index i, index j, double weight) {
    const index a = aggregates.of[i];
    const index b = aggregates.of[j];
    if (a != b) crossing.push_back({std::min(a, b), std::max(a, b), weight});
  });
  return graph_of_arcs(aggregates.count, std::move(crossing), allowed);
}

compact_graph reweighted(const compact_graph& g, const values& edge_weights) {
  auto data = std::make_shared<graph_data>(data_of(g));
  indices next = data->offsets;
  data->weight_rounding = 0;
  data_of(g).each_edge([&](index e, index i, index j, double /*weight*/) {
    data->weights[next[i]++] = data->weights[next[j]++] = edge_weights[e];
  });
  return graph_access::wrap(std::move(data));
}

values edge_weights(const graph_data& graph) {
  values weights(graph.edge_count());
  graph.each_edge([&](index e, index /*i*/, index /*j*/, double weight) { weights[e] = weight; });
  return weights;
}

}  // namespace detail

compact_graph::compact_graph(std::size_t vertex_count, const std::vector<weighted_edge>& edges) {
  detail::arc_list arcs;
  arcs.reserve(edges.size());
  for (const weighted_edge& e : edges) {
    const auto [low, high] = std::minmax(e.source, e.target);
    if (high >= vertex_count) {
      throw input_error("an edge ends at vertex " + std::to_string(high) + ", but the graph has " +
                        std::to_string(vertex_count) + " vertices");
    }
    arcs.push_back({static_cast<detail::index>(low), static_cast<detail::index>(high), e.weight});
  }
  *this = detail::assemble(detail::rows_of(vertex_count, std::move(arcs)));
}

}  // namespace hypercircle
