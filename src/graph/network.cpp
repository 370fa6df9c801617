#include <hypercircle/detail/graph/network.hpp>

#include <hypercircle/detail/graph/components.hpp>
#include <map>

#include "arithmetic/sums.hpp"

namespace hypercircle::detail {
namespace {

compact_graph with_sizes(const graph_data& graph) {
  adjacency rows = graph;
  for (double& weight : rows.weights) weight = std::abs(weight);
  return from_tidy_rows(std::move(rows), graph.weight_rounding, false);
}

compact_graph with_infinite_edges(const graph_data& graph, const graph_data& shorts) {
  adjacency rows;
  rows.offsets.reserve(graph.offsets.size());
  rows.targets.reserve(graph.targets.size() + shorts.targets.size());
  rows.weights.reserve(rows.targets.capacity());
  for (index i = 0; i < graph.size(); ++i) {
    index a = graph.offsets[i];
    const auto copy_below = [&](index limit) {
      for (; a < graph.offsets[i + 1] && graph.targets[a] <= limit; ++a) {
        if (graph.targets[a] < limit) rows.add_arc(graph.targets[a], graph.weights[a]);
      }
    };
    shorts.neighbours(i, [&](index j, double /*count*/) {
      copy_below(j);
      rows.add_arc(j, infinity);
    });
    copy_below(none);
    rows.end_row();
  }
  return from_tidy_rows(std::move(rows), 0, false);
}

}  // namespace

compact_graph graph_of_shorts(index size, const std::vector<vertex_pair>& shorts) {
  arc_list arcs;
  for (const auto& [a, b] : shorts) arcs.push_back({std::min(a, b), std::max(a, b), 1});
  return graph_of_arcs(size, std::move(arcs));
}

network::network(compact_graph graph, const numbered_boundary& conditions, vertex_namer name)
    : graph_(std::move(graph)),
      skeleton_(graph_),
      name_(std::move(name)),
      shorts_(conditions.shorts),
      matrix_form_{{}, {}, {}, conditions.dirichlet_rows, conditions.is_negated},
      drops_(conditions.drops),
      weight_rounding_(rows().weight_rounding) {
  const default_rounding guard;
  is_signed_ = rows().may_be_negative && std::any_of(rows().weights.begin(), rows().weights.end(),
                                                     [](double w) { return w < 0; });
  if (is_signed_) skeleton_ = with_sizes(rows());
  for (const arc& drop : drops_) shorts_.emplace_back(drop.from, drop.to);
  if (has_shorts()) join_shorts();
  if (has_drops()) find_offsets(conditions);
  components_ = connected_parts(skeleton());
  floats_.assign(components_.count, 1);
  component_size_.assign(components_.count, components_.count == 1 ? size() : 0);
  for (index i = 0; components_.count > 1 && i < size(); ++i) ++component_size_[components_.of[i]];
  if (!conditions.fixed.empty()) fix(conditions.fixed);
  if (!conditions.dirichlet_rows.empty()) fix_dirichlet_rows();
  if (!conditions.references.empty()) find_references(conditions);
  add_leaks(conditions.leaks);
  if (!(weight_rounding_ < 1e-3))
    throw input_error("parallel edges cancel or underflow, and doubles cannot hold their sum");
}

void network::join_shorts() {
  const compact_graph shorts = graph_of_shorts(size(), shorts_);
  skeleton_ = with_infinite_edges(skeleton(), data_of(shorts));
  const partition groups = connected_parts(data_of(shorts));
  indices first(groups.count, none);
  leader_.resize(size());
  for (index i = 0; i < size(); ++i)
    leader_[i] = first[groups.of[i]] = std::min(first[groups.of[i]], i);
}

void network::fix(const vertex_values& fixed) {
  is_fixed_.resize(size(), 0);
  fixed_value_.resize(size(), 0.0);
  for (const auto& [i, value] : fixed) {
    if (!std::isfinite(value))
      throw input_error("vertex " + name_(i) + " is fixed at " + to_text(value));
    const index lead = leader(i);
    if (is_fixed(lead) && fixed_value_[lead] != value) {
      const index other = std::find_if(fixed.begin(), fixed.end(), [&](const auto& entry) {
                            return leader(entry.first) == lead;
                          })->first;
      throw input_error((other == i ? "vertex " + name_(i) + " is fixed at both "
                                    : "vertices " + name_(other) + " and " + name_(i) +
                                          " are merged, but fixed at ") +
                        to_text(fixed_value_[lead]) + " and " + to_text(value));
    }
    is_fixed_[lead] = std::max<char>(is_fixed_[lead], 1);
    is_fixed_[i] = dirichlet;
    fixed_value_[lead] = value;
    floats_[components_.of[i]] = 0;
  }
  for (index i = 0; has_shorts() && i < size(); ++i) {
    if (is_fixed_[i] == 0 && is_fixed(leader_[i])) is_fixed_[i] = 1;
    fixed_value_[i] = fixed_value_[leader_[i]];
  }
}

void network::find_references(const numbered_boundary& conditions) {
  std::map<index, int> times_fixed;
  for (const index i : conditions.references) times_fixed[i] = 0;
  for (const auto& fixed : conditions.fixed) {
    if (const auto own = times_fixed.find(fixed.first); own != times_fixed.end()) ++own->second;
  }
  for (const auto& [i, times] : times_fixed) {
    if (times == 1) references_.push_back(i);
  }
}

void network::add_leaks(vertex_values leaks) {
  const signs allowed = rows().may_be_negative ? signs::any : signs::positive;
  const auto check = [&](index i, double value) {
    if (!is_usable_weight(value, allowed)) refuse_weight(value, name_(i), "ground");
  };
  for (const auto& [i, value] : leaks) check(i, value);
  if (!std::is_sorted(leaks.begin(), leaks.end())) std::sort(leaks.begin(), leaks.end());
  for (std::size_t k = 0; k < leaks.size();) {
    auto [i, value] = leaks[k++];
    if (k < leaks.size() && leaks[k].first == i) {
      deep_sum sum({value, 0, 0});
      while (k < leaks.size() && leaks[k].first == i) sum.add(leaks[k++].second);
      check(i, value = rounded_weight(sum, weight_rounding_));
    }
    if (value == 0) continue;
    leak_.resize(size(), 0.0);
    leak_[i] = value;
    is_signed_ = is_signed_ || value < 0;
    floats_[components_.of[i]] = 0;
  }
}

numbered_boundary network::conditions() const {
  numbered_boundary result{{}, {}, shorts_};
  result.references = references_;
  for (index i = 0; (has_fixed() || has_leaks()) && i < size(); ++i) {
    if (is_dirichlet(i)) result.fixed.emplace_back(i, fixed_value(i));
    if (leak(i) != 0) result.leaks.emplace_back(i, leak(i));
  }
  return result;
}

numbered_boundary network::homogeneous_conditions() const {
  numbered_boundary result = conditions();
  for (auto& fixed : result.fixed) fixed.second = 0;
  return result;
}

network network::with(compact_graph graph, const numbered_boundary& conditions) const {
  network result(std::move(graph), conditions, name_);
  result.weight_rounding_ = std::max(result.weight_rounding_, weight_rounding_);
  return result;
}

network network::with(compact_graph graph) const {
  return with(std::move(graph), stated_conditions());
}

network network::without_references() const {
  if (references_.empty()) return *this;
  numbered_boundary others = stated_conditions();
  const auto is_reference = [&](const auto& fixed) {
    return std::binary_search(references_.begin(), references_.end(), fixed.first);
  };
  others.fixed.erase(std::remove_if(others.fixed.begin(), others.fixed.end(), is_reference),
                     others.fixed.end());
  return with(graph_, others);
}

network network::magnitudes() const {
  if (!is_signed_) return *this;
  numbered_boundary sizes = conditions();
  for (auto& leak : sizes.leaks) leak.second = std::abs(leak.second);
  return with(with_sizes(rows()), sizes);
}

double cancellation(const network& sizes, const network& sum) {
  double most = 1;
  sizes.rows().each_edge([&](index /*e*/, index a, index b, double size) {
    const index found = sum.rows().find_arc(a, b);
    most = std::max(most, found == none ? infinity : size / std::abs(sum.rows().weights[found]));
  });
  for (index a = 0; a < sizes.size(); ++a) {
    if (sizes.leak(a) > 0) most = std::max(most, sizes.leak(a) / std::abs(sum.leak(a)));
  }
  return most;
}

network network::contracted(const partition& parts, bool keep_fixed) const {
  numbered_boundary coarse;
  for (index i = 0; (has_fixed() || has_leaks()) && i < size(); ++i) {
    if (keep_fixed && is_fixed(i)) coarse.fixed.emplace_back(parts.of[i], fixed_value(i));
    if (leak(i) != 0) coarse.leaks.emplace_back(parts.of[i], leak(i));
  }
  for (const auto& [a, b] : shorts_) {
    if (parts.of[a] != parts.of[b]) coarse.shorts.emplace_back(parts.of[a], parts.of[b]);
  }
  network result(quotient_of(rows(), parts), coarse);
  // Weights of both signs may cancel, which magnifies the rounding that they already had.
  const double growth = is_signed_ && weight_rounding_ > 0
                            ? cancellation(magnitudes().contracted(parts, false), result)
                            : 1;
  result.weight_rounding_ += 1.01 * growth * weight_rounding_;
  return result;
}

partition network::groups() const {
  partition result{indices(size()), 0};
  for (index i = 0; i < size(); ++i)
    result.of[i] = leader(i) == i ? result.count++ : result.of[leader(i)];
  return result;
}

void network::require_positive(const std::string& task) const {
  if (!is_signed_) return;
  detail::require_positive(rows(), task, name_);
  const auto i = static_cast<index>(std::min_element(leak_.begin(), leak_.end()) - leak_.begin());
  throw input_error(task + " needs positive weights, but vertex " + name_(i) + " has the leak " +
                        to_text(leak_[i]),
                    error_code::needs_positive_weights);
}

void network::require_plain(const std::string& task) const {
  require_positive(task);
  require_no_drops(task);
  if (!has_shorts()) return;
  throw input_error(task + " cannot take merged vertices, such as " + name_(shorts_[0].first) +
                        " and " + name_(shorts_[0].second),
                    error_code::needs_no_shorts);
}

double network::absolute_diagonal(index i) const {
  double sum = std::abs(leak(i));
  rows().neighbours(i, [&](index /*j*/, double weight) { sum += std::abs(weight); });
  return sum;
}

double network::diagonal(index i) const {
  double sum = leak(i);
  rows().neighbours(i, [&](index /*j*/, double weight) { sum += weight; });
  return sum;
}

}  // namespace hypercircle::detail
