// One panel of loads, through the factor to their certificates. Each lane gets
// the bits that it would get alone.

#ifndef HYPERCIRCLE_SRC_SOLVE_PANEL_RUN_HPP
#define HYPERCIRCLE_SRC_SOLVE_PANEL_RUN_HPP

#include "solve/refinement.hpp"

namespace hypercircle::detail {

// The energy is summed plainly over so many rows, and those sums without error.
inline constexpr index plain_rows = 64;

// high + low is the sum, but for the second order in the rounding.
template <class Row>
struct lane_sums {
  Row high{};
  Row low{};

  // Returns what the leading part lost.
  [[gnu::always_inline]] Row add(const Row& term) {
    const Row sum = high + term;
    const Row part = sum - high;
    const Row lost = (high - (sum - part)) + (term - part);
    high = sum;
    low += lost;
    return lost;
  }
};

template <class Row>
class panel_run : public inner_solver::workspace {
 public:
  // loads.at(i) is the row of loads at vertex i. loads.place(rows) puts each in its vertex's row.
  template <class Loads>
  void run(const ordered_matrix& matrix, const substitution& passes, const network& net,
           double fixed_scale, const Loads& loads) {
    m_ = &matrix;
    load_.resize(matrix.size());
    x_.resize(matrix.size() + 1);
    x_.back() = Row{};
    sums_ = {};
    run_rows<Row>([&] {
      gather(loads);
      balance();
      push_fixed_values(net, fixed_scale);
    });
    passes.solve_in_order(x_.data());
    run_rows<Row>([&] {
      centre(net, fixed_scale);
      sweep();
    });
  }

  const Row& potential_at(index i) const { return x_[m_->row[i]]; }

  void write_potentials(double* const* vectors, std::size_t count) const {
    run_rows<Row>([&] { from_rows(x_.data(), m_->row.data(), m_->row.size(), vectors, count); });
  }

  // For a walk through the vertices that is now at i.
  void prefetch(std::size_t i) const {
    if (i + 8 >= m_->row.size()) return;
    __builtin_prefetch(&x_[m_->row[i + 8]]);
    __builtin_prefetch(reinterpret_cast<const char*>(&x_[m_->row[i + 8]] + 1) - 1);
  }

  // Returns the largest potential.
  double conclude(const network& net, const certificate_basis& basis, std::size_t k,
                  refined& task) const;

 private:
  using role = ordered_matrix::role;

  struct totals {
    Row load_size{};   // its 1-norm on the rows that are not fixed
    Row lost{};        // by adding a group's loads: in the dual norm,
    Row lost_value{};  // over d,
    Row lost_size{};   // and in the 1-norm
    Row largest{};
    lane_sums<Row> energy;
    lane_sums<Row> negative;  // its part on the negative weights
    Row square{};             // sum of r^2 y / d
    Row ratio{};              // the largest r / d
    Row product{};
    Row product_radius{};
    index most_terms = 0;
    bool is_homogeneous = true;
  };

  template <class Loads>
  void gather(const Loads& loads) {
    const index* const row = m_->row.data();
    loads.place(row, m_->row.size(), load_.data());
    for (const index i : m_->followers) load_[row[i]] = loads.at(m_->leader[row[i]]);
    for (const index i : m_->followers) {
      lane_sums<Row> group{load_[row[i]]};
      const Row lost = magnitude(group.add(loads.at(i)));
      load_[row[i]] = group.high;
      if (m_->roles[row[i]] == role::fixed) continue;
      sums_.lost += std::sqrt(m_->energy_weight[row[i]]) * lost;
      sums_.lost_value += m_->value_weight[row[i]] * lost;
      sums_.lost_size += lost;
    }
  }

  // The means over the vertices of each floating component, for term(row). That is also called for
  // the other rows.
  template <class Term>
  void find_means(array<Row>& means, const Term& term) {
    parts_.assign(m_->component_sizes.size(), {});
    for (const auto& [c, begin, end] : m_->runs) {
      lane_sums<Row> own = parts_[c];
      for (index r = begin; r < end; ++r) {
        const Row value = term(r);
        if (c > 0) own.add(value);
      }
      parts_[c] = own;
    }
    means.resize(parts_.size());
    for (std::size_t c = 0; c < means.size(); ++c)
      means[c] = (1 / m_->component_sizes[c]) * (parts_[c].high + parts_[c].low);
  }

  // A mean that is below the rounding of the loads may stay in them. The sweep still counts it.
  void balance() {
    Row size{};
    find_means(shift_, [&](index r) {
      const Row load = load_[r];
      if (m_->roles[r] != role::fixed) size += magnitude(load);
      x_[r] = m_->roles[r] == role::free ? load : Row{};
      return load;
    });
    sums_.load_size = size + sums_.lost_size;
    const Row rounding = (unit_roundoff / static_cast<double>(m_->row.size())) * size;
    for (const auto& [c, begin, end] : m_->runs) {
      if (c == 0) continue;
      const Row shift = where_larger(shift_[c], rounding);
      if (is_zero(shift)) continue;
      for (index r = begin; r < end; ++r) {
        if (m_->roles[r] == role::free) x_[r] -= m_->members[r] * shift;
      }
    }
  }

  void push_fixed_values(const network& net, double scale) {
    for (index r = 0; net.has_fixed() && scale != 0 && r < m_->size(); ++r) {
      if (m_->roles[r] != role::fixed || net.fixed_value(m_->leader[r]) == 0) continue;
      sums_.is_homogeneous = false;
      m_->arcs.neighbours(r, [&, value = net.fixed_value(m_->leader[r])](index s, double weight) {
        if (s < m_->size() && m_->roles[s] == role::free) x_[s] = x_[s] + weight * value;
      });
    }
  }

  void centre(const network& net, double scale) {
    find_means(level_, [&](index r) { return m_->members[r] * x_[r]; });
    Row largest{};
    for (const auto& [c, begin, end] : m_->runs) {
      const Row level = level_[c];
      for (index r = begin; r < end; ++r) {
        x_[r] = m_->roles[r] == role::fixed ? Row{} + scale * net.fixed_value(m_->leader[r])
                                            : x_[r] - level;
        largest = larger(largest, magnitude(x_[r]));
      }
    }
    sums_.largest = largest;
  }

  // The mean of the load is off by a few roundings of itself, by the second order in its sum, and
  // by what the groups lost.
  void sweep() {
    const ordered_matrix& m = *m_;
    const double order = m.size() * DBL_EPSILON;
    const Row of_sum = order * order * sums_.load_size + 2 * sums_.lost_size;
    totals own = sums_;  // A local copy can stay in registers.
    for (index first = 0; first < m.size(); first += plain_rows) {
      const index last = std::min(first + plain_rows, m.size());
      Row energy{};
      for (index r = first; r < last; ++r) sweep_row(r, of_sum, energy, own);
      own.energy.add(0.5 * energy);  // Each edge was met from both ends.
      own.most_terms = std::max(own.most_terms, 2 * (m.arcs.offsets[last] - m.arcs.offsets[first]));
    }
    for (const auto& [r, s, weight] : m.negative) {
      const Row drop = x_[r] - x_[s];
      own.negative.add(-weight * drop * drop);
    }
    sums_ = own;
  }

  [[gnu::always_inline]] void sweep_row(index r, const Row& of_sum, Row& energy,
                                        totals& own) const {
    const ordered_matrix& m = *m_;
    const index* const target = m.arcs.targets.data();
    const double* const weight = m.arcs.weights.data();
    const Row* const x = x_.data();
    const index c = m.component[r];
    const Row spread = m.members[r] * shift_[c];
    Row sum = load_[r] - spread;
    Row moved = magnitude(load_[r]) + magnitude(spread);
    const Row here = x[r];
    for (index a = m.arcs.offsets[r]; a < m.arcs.offsets[r + 1]; ++a) {
      const Row difference = x[target[a]] - here;
      const Row flux = weight[a] * difference;
      sum += flux;
      moved += magnitude(flux);
      energy += magnitude(flux * difference);
    }
    if (!m.leak_sizes.empty()) energy += m.leak_sizes[r] * here * here;
    if (m.roles[r] == role::fixed) return;
    const double terms = m.arcs.degree(r) + 8.0;
    Row radius = terms * unit_roundoff * moved + (terms + m.members[r]) * DBL_MIN;
    if (c > 0) radius += m.members[r] / m.component_sizes[c] * of_sum;
    const Row size = magnitude(sum) + radius;
    own.square += m.energy_weight[r] * (size * size);
    own.ratio = larger(own.ratio, m.value_weight[r] * size);
    own.product += here * sum;
    own.product_radius += magnitude(here) * (radius + m.size() * DBL_EPSILON * size);
  }

  const ordered_matrix* m_ = nullptr;
  array<Row> load_;
  array<Row> x_;
  array<lane_sums<Row>> parts_;
  array<Row> shift_;  // the load's mean on each floating component, after a zero for the others
  array<Row> level_;
  totals sums_;
};

template <class Row>
double panel_run<Row>::conclude(const network& net, const certificate_basis& basis, std::size_t k,
                                refined& task) const {
  const double energy = lane(sums_.energy.high, k) + lane(sums_.energy.low, k);
  const double largest = lane(sums_.largest, k);
  const double square = lane(sums_.square, k) + DBL_MIN * m_->weight_sum;
  task.bounds = {};
  task.max_error = infinity;
  if (!is_in_safe_range(energy) || !is_in_safe_range(largest) || !(square < 1e290)) return 0;

  // This covers the rounding of any sum of terms that are not negative.
  const double margin = 1 + 4 * (net.size() + 16.0) * DBL_EPSILON;
  const double share = (sums_.most_terms + 16.0) * DBL_EPSILON + (margin - 1) * (margin - 1);
  const wide norm = root(energy);
  const double slack =
      margin * (lane(sums_.product_radius, k) + largest * lane(sums_.lost_size, k)) +
      net.size() * DBL_MIN;
  const wide negative = root(lane(sums_.negative.high, k) + lane(sums_.negative.low, k));
  const double underflow = static_cast<double>(m_->negative.size()) * DBL_MIN;
  sweep_sums sums{{norm * (1 - share), norm * (1 + share)}, {}, {}, net.weight_rounding()};
  sums.t.norm = margin * (std::sqrt(square) + lane(sums_.lost, k));
  sums.t.with_v = {lane(sums_.product, k) - wide{slack}, lane(sums_.product, k) + wide{slack}};
  task.bounds = certificate_of(
      basis, {sums_.is_homogeneous, lane(sums_.load_size, k) == 0}, sums,
      {narrow(negative * (1 - share) - root(underflow)), negative * (1 + share) + root(underflow)});

  // On a floating component both v and the error are measured from their means.
  const bool floats = m_->component_sizes.size() > 1;
  const certificate& c = task.bounds;
  wide miss = c.error.upper * basis.sqrt_resistance;
  if (!c.is_signed) {
    const double ratio = lane(sums_.ratio, k) + lane(sums_.lost_value, k) + DBL_MIN;
    miss = std::min(miss, wide{m_->largest_y} * ratio * (floats ? 2 * margin : margin));
  }
  const double mean = floats ? (16 * DBL_EPSILON + (margin - 1) * (margin - 1)) * largest : 0;
  task.max_error =
      round_up(widen(miss + mean + (c.rounding > 0 ? c.drift() * basis.sqrt_resistance : 0)));
  return largest;
}

template <class Row>
panel_run<Row>& run_in(std::unique_ptr<inner_solver::workspace>& work) {
  if (dynamic_cast<panel_run<Row>*>(work.get()) == nullptr)
    work = std::make_unique<panel_run<Row>>();
  return static_cast<panel_run<Row>&>(*work);
}

}  // namespace hypercircle::detail

#endif
