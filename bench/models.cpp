// Reduced models with a basis: their guarantee for all loads, and what they cost.

#include "harness.hpp"

namespace bench {
namespace {

using hc::detail::values;

values random_dipole(hc::detail::index size, hc::detail::random_source& random) {
  values load(size, 0.0);
  load[random.below(size)] += 1;
  load[random.below(size)] -= 1;
  return load;
}

template <class Work>
double median_seconds(const Work& work) {
  numbers times;
  for (int k = 0; k < 9; ++k) times.push_back(seconds(work));
  std::sort(times.begin(), times.end());
  return times[4];
}

// The seconds of a solve, of reduce, and of the answers for a dipole and for a load everywhere.
numbers time_model(bool has_basis) {
  const instance problem("grid:1000x1000");
  numbers potential(problem.load.size());
  const double solving = median_seconds(
      [&] { hc::solve(problem.graph, problem.weight(), problem.load.data(), potential.data()); });
  hc::reduction_options options;
  options.max_aggregates = 200;
  options.basis = has_basis;
  std::optional<hc::reduced_model<hc::compact_graph>> model;
  const double reducing = seconds([&] {
    model = hc::reduce(problem.graph, problem.weight(), hc::no_loads{}, hc::discard{}, options);
  });
  hc::detail::random_source random(1);
  const values point = random_dipole(hc::detail::count_of(potential), random);
  return {solving, reducing, median_seconds([&] { model->solve(point.data()); }),
          median_seconds([&] { model->solve(problem.load.data()); }),
          has_basis ? model->basis->all_loads_error_upper : HUGE_VAL};
}

}  // namespace

void measure_basis() {
  print_heading("250 aggregates; the worst of 20 random dipoles, in percent",
                {"Graph", "Entries a vertex", "Guaranteed for all loads", "True", "With totals"});
  for (const std::string source : {"barth5.mtx", "power.mtx", "spe10_layer85.mtx", "ford2.mtx",
                                   "wing.graph", "PGPgiantcompo.graph"}) {
    const instance problem(source);
    if (problem.load.empty()) continue;
    const hc::detail::network net(problem.graph);
    hc::reduction_options options;
    options.max_aggregates = 250;
    const auto plain = reduce_with_guarantee(net, {}, {options, {}});
    options.basis = true;
    const auto model = reduce_with_guarantee(net, {}, {options, {}});
    hc::detail::random_source random(1);
    std::array<double, 2> worst{};
    for (int k = 0; k < 20; ++k) {
      const values load = random_dipole(net.size(), random);
      values u(net.size());
      hc::solve(problem.graph, problem.weight(), load.data(), u.data());
      for (const auto* one : {&model, &plain}) {
        const double miss =
            error_of_means(*one->answers, answer_load(*one->answers, load, false).potential, u)
                .upper;
        double& own = worst.at(one == &model ? 0 : 1);
        own = std::max(own, miss / energy_norm_of(net, u));
      }
    }
    const hc::basis_report basis = model.result.basis.value();
    print_row({problem.name, figure(static_cast<double>(basis.entries) / net.size()),
               figure(100 * basis.all_loads_error_upper), figure(100 * worst[0]),
               figure(100 * worst[1])});
  }
}

void measure_basis_cost() {
  print_heading(
      "200 aggregates on grid:1000x1000; all but the bound in solves",
      {"Basis", "reduce", "A point load", "A load everywhere", "Peak GB", "For all loads"});
  for (const bool has_basis : {false, true}) {
    const outcome run = run_apart([has_basis] { return time_model(has_basis); });
    const numbers& times = run.figures;
    print_row({has_basis ? "yes" : "no", figure(times.at(1) / times[0]),
               figure(times[2] / times[0]), figure(times[3] / times[0]),
               figure(run.peak_bytes / 1e9), figure(times[4])});
  }
}

}  // namespace bench
