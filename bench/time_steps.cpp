// A time loop, whose loads come one at a time, under each method and beside Eigen's LDLT.

#include <Eigen/SparseCholesky>

#include "harness.hpp"

namespace bench {
namespace {

constexpr std::size_t step_count = 100;

// Backward Euler for diffusion, with a fixed source. Each capacity over the step is `leak`.
template <class Step>
void march(const instance& problem, double leak, const Step& step) {
  numbers u(problem.load.size(), 0.0);
  numbers load = u;
  for (std::size_t k = 0; k < step_count; ++k) {
    for (std::size_t i = 0; i < u.size(); ++i) load[i] = leak * u[i] + problem.load[i];
    step(load, u);
  }
}

numbers time_our_steps(const instance& problem, double leak, const hc::solve_options& options) {
  hc::boundary<hc::compact_graph> conditions;
  for (std::size_t i = 0; i < problem.load.size(); ++i) conditions.leaks.emplace_back(i, leak);
  return {seconds([&] {
    const hc::solver solver(problem.graph, hc::with_boundary(problem.weight(), conditions));
    march(problem, leak, [&](const numbers& load, numbers& u) {
      if (!solver.solve(load.data(), u.data(), options).converged)
        throw std::runtime_error("not converged");
    });
  })};
}

numbers time_eigen_steps(const instance& problem, double leak) {
  const auto size = static_cast<int>(problem.load.size());
  std::vector<Eigen::Triplet<double>> entries;
  entries.reserve(problem.load.size() + 4 * num_edges(problem.graph));
  for (int i = 0; i < size; ++i) entries.emplace_back(i, i, leak);
  for (const auto& e : boost::make_iterator_range(edges(problem.graph))) {
    const auto i = static_cast<int>(source(e, problem.graph));
    const auto j = static_cast<int>(target(e, problem.graph));
    const double weight = get(problem.weight(), e);
    entries.insert(entries.end(),
                   {{i, i, weight}, {j, j, weight}, {i, j, -weight}, {j, i, -weight}});
  }
  Eigen::SparseMatrix<double> matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return {seconds([&] {
    const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factor(matrix);
    march(problem, leak, [&](const numbers& load, numbers& u) {
      Eigen::VectorXd::Map(u.data(), size) = factor.solve(Eigen::VectorXd::Map(load.data(), size));
    });
  })};
}

}  // namespace

void compare_time_steps() {
  print_heading("Seconds for 100 time steps on grid:300x300, set-up included",
                {"Capacity over step", "Guess", "Automatic", "Multilevel", "Direct", "Eigen's LDLT",
                 "Over the better", "Over Eigen"});
  const instance problem("grid:300x300");
  warmed_bytes = std::size_t{200} << 20;
  for (const double leak : {1.0, 1e-2, 1e-4}) {
    for (const bool use_guess : {false, true}) {
      const auto by = [&](hc::solve_method method) {
        hc::solve_options options;
        options.use_guess = use_guess;
        options.method = method;
        return [&problem, leak, options] { return time_our_steps(problem, leak, options); };
      };
      numbers time;
      for (const outcome& run :
           medians({by(hc::solve_method::automatic), by(hc::solve_method::multilevel),
                    by(hc::solve_method::direct), [&] { return time_eigen_steps(problem, leak); }},
                   3))
        time.push_back(run.figures.at(0));
      print_row({figure(leak), use_guess ? "yes" : "no", figure(time[0]), figure(time[1]),
                 figure(time[2]), figure(time[3]), figure(time[0] / std::min(time[1], time[2])),
                 figure(time[0] / time[3])});
    }
  }
}

}  // namespace bench
