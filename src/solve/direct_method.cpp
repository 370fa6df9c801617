#include "solve/direct_method.hpp"

namespace hypercircle::detail {
namespace {

using row_role = ordered_matrix::role;

indices places_in(const indices& order) {
  indices place(order.size());
  for (index k = 0; k < count_of(order); ++k) place[order[k]] = k;
  return place;
}

}  // namespace

direct_method::direct_method(const network& net, grounded_factor& factor,
                             const direct_method* of_sizes)
    : passes_(factor.method.take_factor()) {
  arrange(net, factor);
  if (!net.is_signed()) {
    find_weights(passes_, singletons(matrix_.size()).of);
    return;
  }
  std::optional<substitution> own;
  if (of_sizes == nullptr) {
    grounded_factor sizes(net.magnitudes(), factor_kind::held, cholesky::default_flops, layout());
    sizes.compute_somehow();
    own.emplace(sizes.method.take_factor());
  }
  const substitution& passes = own ? *own : of_sizes->passes_;
  const indices place = places_in(passes.order());
  indices moved = passes_.order();
  for (index& group : moved) group = place[group];
  find_weights(passes, moved);
}

factor_layout direct_method::layout() const {
  factor_layout found{std::vector<char>(matrix_.size()), passes_.order()};
  for (index r = 0; r < matrix_.size(); ++r)
    found.is_held[found.order[r]] = matrix_.roles[r] == row_role::free ? 0 : 1;
  return found;
}

void direct_method::arrange(const network& net, const grounded_factor& factor) {
  ordered_matrix& m = matrix_;
  const indices& order = passes_.order();
  const indices place = places_in(order);
  const member_lists members(factor.groups);
  const index size = count_of(order);
  m.row.resize(net.size());
  for (index i = 0; i < net.size(); ++i) {
    m.row[i] = place[factor.groups.of[i]];
    if (net.leader(i) != i) m.followers.push_back(i);
  }
  indices floating(net.components().count, 0);
  for (index c = 0; c < net.components().count; ++c) {
    if (!net.floats(c)) continue;
    floating[c] = count_of(m.component_sizes);
    m.component_sizes.push_back(net.component_size(c));
  }
  m.arcs.targets.reserve(net.rows().targets.size() + (net.has_leaks() ? net.size() : 0));
  m.arcs.weights.reserve(m.arcs.targets.capacity());
  m.arcs.offsets.reserve(std::size_t{size} + 1);
  m.leak_sizes.assign(net.has_leaks() ? size : 0, 0.0);
  m.leader.resize(size);
  m.members.resize(size);
  m.component.resize(size);
  m.roles.resize(size);
  for (index r = 0; r < size; ++r) {
    const index* const first = members.vertices.data() + members.offsets[order[r]];
    const index* const last = first + members.size(order[r]);
    for (const index* i = first; i != last; ++i) {
      net.rows().neighbours(*i, [&](index j, double weight) {
        if (m.row[j] != r) m.arcs.add_arc(m.row[j], weight);
      });
      if (net.leak(*i) == 0) continue;
      m.arcs.add_arc(size, net.leak(*i));
      m.leak_sizes[r] += std::abs(net.leak(*i));
    }
    m.arcs.end_row();
    for (index a = m.arcs.offsets[r]; net.is_signed() && a < m.arcs.offsets[r + 1]; ++a) {
      if (m.arcs.weights[a] < 0 && m.arcs.targets[a] > r)
        m.negative.push_back({r, m.arcs.targets[a], m.arcs.weights[a]});
    }
    m.leader[r] = *first;
    m.members[r] = static_cast<double>(last - first);
    m.component[r] = floating[net.components().of[*first]];
    m.roles[r] = net.is_fixed(*first)            ? row_role::fixed
                 : factor.is_held[order[r]] != 0 ? row_role::grounded
                                                 : row_role::free;
    if (r == 0 || m.component[r] != m.component[r - 1]) m.runs.push_back({m.component[r], r, r});
    ++m.runs.back().end;
  }
}

// y solves for the diagonal. Whatever came out, d is then B y, rounded down.
void direct_method::find_weights(const substitution& of_sizes, const indices& place) {
  ordered_matrix& m = matrix_;
  values solved(m.size(), 0.0);
  for (index r = 0; r < m.size(); ++r) {
    if (m.roles[r] != row_role::free) continue;
    m.arcs.neighbours(r, [&](index /*s*/, double weight) { solved[place[r]] += std::abs(weight); });
  }
  of_sizes.solve_in_order(solved.data());
  values y(m.size() + 1, 0.0);
  for (index r = 0; r < m.size(); ++r) y[r] = m.roles[r] == row_role::free ? solved[place[r]] : 0;

  m.energy_weight.assign(m.size(), 0.0);
  m.value_weight = m.energy_weight;
  for (index r = 0; r < m.size(); ++r) {
    if (m.roles[r] != row_role::free) continue;
    double sum = 0;
    double moved = 0;
    m.arcs.neighbours(r, [&](index s, double weight) {
      const double flux = std::abs(weight) * (y[r] - y[s]);
      sum += flux;
      moved += std::abs(flux);
    });
    const double least = sum - (m.arcs.degree(r) + 8.0) * (DBL_EPSILON * moved + DBL_MIN);
    const bool holds = y[r] > 0 && is_in_safe_range(y[r]) && least > 0 && is_in_safe_range(least);
    m.value_weight[r] = holds ? (1 + 4 * DBL_EPSILON) / least : infinity;
    m.energy_weight[r] = holds ? y[r] * m.value_weight[r] + DBL_MIN : infinity;
    m.largest_y = std::max(m.largest_y, y[r]);
    m.weight_sum += m.energy_weight[r] + 1;
  }
}

void direct_method::run(std::vector<correction>& batch, std::unique_ptr<workspace>& /*work*/,
                        const iteration_watcher& watch) const {
  const ordered_matrix& m = matrix_;
  const auto correct = [&](auto zero, correction* first, std::size_t count) {
    using row_type = decltype(zero);
    array<row_type> x(m.size(), zero);
    for (std::size_t i = 0; i < m.row.size(); ++i) {
      if (m.roles[m.row[i]] != row_role::free) continue;
      x[m.row[i]] +=
          row_of<row_type>([&](std::size_t k) { return k < count ? (*first[k].vector)[i] : 0; });
    }
    passes_.solve_in_order(x.data());
    for (std::size_t i = 0; i < m.row.size(); ++i) {
      for (std::size_t k = 0; k < count; ++k) (*first[k].vector)[i] = lane(x[m.row[i]], k);
    }
  };
  if (batch.size() > 2) correct(panel_row{}, batch.data(), batch.size());
  for (correction& c : batch) {
    if (batch.size() <= 2) correct(0.0, &c, 1);
    c.iterations = 1;
    c.reached = true;
  }
  if (watch) watch(finest_reduction());
}

}  // namespace hypercircle::detail
