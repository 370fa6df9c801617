// The two ways into a panel and out of it: by a vector for each load, and by aggregates.

#include "solve/panel_run.hpp"

namespace hypercircle::detail {
namespace {

// Eight vertices at a time fill a line of the cache in each vector.
template <class Row>
void scatter_potentials(const panel_run<Row>& solved, index size, refined* tasks,
                        std::size_t count) {
  constexpr index run = 8;
  std::array<double*, lanes_in<Row>> to{};
  for (std::size_t k = 0; k < count; ++k) {
    tasks[k].potential->resize(size);
    to[k] = tasks[k].potential->data();
  }
  run_rows<Row>([&] {
    for (index first = 0; first < size; first += run) {
      const index last = std::min(first + run, size);
      for (index i = first; i < last; ++i) solved.prefetch(i);
      for (std::size_t k = 0; k < count; ++k) {
        for (index i = first; i < last; ++i) to[k][i] = lane(solved.potential_at(i), k);
      }
    }
  });
}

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
                          refined* first, std::size_t count, double* largest,
                          std::unique_ptr<workspace>& work) const {
  const auto through = [&](auto zero, std::size_t from, std::size_t lanes) {
    using row_type = decltype(zero);
    std::array<const double*, lanes_in<row_type>> loads{};
    for (std::size_t k = 0; k < loads.size(); ++k)
      loads[k] = first[from + std::min(k, lanes - 1)].load->data();
    panel_run<row_type>& panel = run_in<row_type>(work);
    panel.run(matrix_, passes_, net, fixed_scale, [&](index i) {
      return row_of<row_type>([&](std::size_t k) { return loads[k][i]; });
    });
    scatter_potentials(panel, net.size(), first + from, lanes);
    for (std::size_t k = 0; k < lanes; ++k)
      largest[from + k] = panel.conclude(net, basis, k, first[from + k]);
  };
  if (count > 2 && has_wide_registers()) return through(lane_row<8>{}, 0, count);
  if (count > 2) return through(panel_row{}, 0, count);
  for (std::size_t k = 0; k < count; ++k) through(0.0, k, 1);
}

void direct_method::solve(const network& net, const certificate_basis& basis,
                          aggregate_panel& given, std::unique_ptr<workspace>& work) const {
  panel_run<panel_row>& solved = run_in<panel_row>(work);
  solved.run(matrix_, passes_, net, 0,
             [&](index i) { return given.shares[i] * given.loads[given.aggregates.of[i]]; });
  enclose_means(solved, given);
  for (std::size_t k = 0; k < panel_lanes; ++k) {
    refined task;
    solved.conclude(net, basis, k, task);
    given.bounds[k] = task.bounds;
  }
}

}  // namespace hypercircle::detail
