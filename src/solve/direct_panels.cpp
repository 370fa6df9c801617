// The two ways into a panel and out of it: by a vector for each load, and by aggregates.

#include "solve/panel_run.hpp"

namespace hypercircle::detail {
namespace {

template <class Row>
struct loads_in_vectors {
  std::array<const double*, lanes_in<Row>> vectors;

  Row at(index i) const {
    return row_of<Row>([&](std::size_t k) { return vectors[k][i]; });
  }
  void place(const index* row, std::size_t size, Row* rows) const {
    to_rows(vectors.data(), row, size, rows);
  }
};

struct loads_on_aggregates {
  const aggregate_panel& given;

  panel_row at(index i) const { return given.shares[i] * given.loads[given.aggregates.of[i]]; }
  void place(const index* row, std::size_t size, panel_row* rows) const {
    for (index i = 0; i < size; ++i) rows[row[i]] = at(i);
  }
};

// Each product is rounded once, and their sum only in the second order.
void enclose_means(const panel_run<panel_row>& solved, aggregate_panel& given) {
  const indices& of = given.aggregates.of;
  array<lane_sums<panel_row>> sums(given.aggregates.count, lane_sums<panel_row>{});
  panel sizes(given.aggregates.count, panel_row{});
  run_rows<panel_row>([&] {
    for (index i = 0; i < count_of(of); ++i) {
      solved.prefetch(i);
      const panel_row term = given.shares[i] * solved.potential_at(i);
      sums[of[i]].add(term);
      sizes[of[i]] += magnitude(term);
    }
  });
  const double order = count_of(of) * DBL_EPSILON;
  for (std::size_t k = 0; k < panel_lanes; ++k) {
    given.means[k].resize(sums.size());
    for (std::size_t a = 0; a < sums.size(); ++a)
      given.means[k][a] = {sums[a].high[k], sums[a].low[k],
                           (DBL_EPSILON + order * order) * sizes[a][k] + DBL_MIN};
  }
}

}  // namespace

void direct_method::solve(const network& net, const certificate_basis& basis, double fixed_scale,
                          const double* const* loads, std::size_t count, const placer& place,
                          std::unique_ptr<workspace>& work) const {
  const auto through = [&](auto zero, std::size_t from, std::size_t lanes) {
    using row_type = decltype(zero);
    loads_in_vectors<row_type> given{};
    for (std::size_t k = 0; k < lanes_in<row_type>; ++k)
      given.vectors[k] = loads[from + std::min(k, lanes - 1)];
    panel_run<row_type>& panel = run_in<row_type>(work);
    panel.run(matrix_, passes_, net, fixed_scale, given);
    std::array<double*, lanes_in<row_type>> potentials{};
    for (std::size_t k = 0; k < lanes; ++k) {
      refined task;
      const double largest = panel.conclude(net, basis, k, task);
      potentials[k] = place(from + k, task, largest);
    }
    panel.write_potentials(potentials.data(), lanes);
  };
  if (count > 2 && has_wide_registers()) return through(lane_row<8>{}, 0, count);
  if (count > 2) return through(panel_row{}, 0, count);
  for (std::size_t k = 0; k < count; ++k) through(0.0, k, 1);
}

void direct_method::solve(const network& net, const certificate_basis& basis,
                          aggregate_panel& given, std::unique_ptr<workspace>& work) const {
  panel_run<panel_row>& solved = run_in<panel_row>(work);
  solved.run(matrix_, passes_, net, 0, loads_on_aggregates{given});
  enclose_means(solved, given);
  for (std::size_t k = 0; k < panel_lanes; ++k) {
    refined task;
    solved.conclude(net, basis, k, task);
    given.bounds[k] = task.bounds;
  }
}

}  // namespace hypercircle::detail
