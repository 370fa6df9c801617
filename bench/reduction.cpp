// How well reduced graphs answer, and what they cost.

#include <metis.h>

#include <array>

#include "harness.hpp"

namespace bench {
namespace {

using hc::detail::values;
using labels = std::vector<std::size_t>;

constexpr std::size_t aggregate_count = 180;

labels metis_partition(const hc::compact_graph& g) {
  const hc::detail::graph_data& rows = hc::detail::data_of(g);
  std::vector<idx_t> offsets(rows.offsets.begin(), rows.offsets.end());
  std::vector<idx_t> targets(rows.targets.begin(), rows.targets.end());
  std::vector<idx_t> part(rows.size());
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_CONTIG] = 1;
  auto size = static_cast<idx_t>(rows.size());
  idx_t constraints = 1;
  idx_t parts = aggregate_count;
  idx_t cut = 0;
  if (METIS_PartGraphKway(&size, &constraints, offsets.data(), targets.data(), nullptr, nullptr,
                          nullptr, &parts, nullptr, nullptr, options.data(), &cut,
                          part.data()) != METIS_OK)
    throw std::runtime_error("METIS failed");
  return {part.begin(), part.end()};
}

// Three smooth loads that are given, and three others.
struct reduction_study : instance {
  explicit reduction_study(const std::string& source) : instance(source), net(graph) {
    for (std::uint64_t seed = 1; seed <= 6 && !load.empty(); ++seed) {
      loads.push_back(smoothed_noise(net, hc::detail::smooth_load_steps, seed));
      solutions.push_back(solve_directly(net, loads.back()));
    }
  }

  std::vector<const double*> given() const {
    return {loads[0].data(), loads[1].data(), loads[2].data()};
  }

  // The largest true errors, in percent, on the given loads and on the others.
  template <class Answer>
  std::array<std::string, 2> errors(const hc::detail::reduced_network& norm, Answer answer) const {
    std::array<double, 2> worst{};
    for (std::size_t k = 0; k < loads.size(); ++k) {
      const double miss =
          error_of_means(*norm.answers, answer(loads[k]).potential, solutions[k]).upper;
      worst[k / 3] = std::max(worst[k / 3], miss / energy_norm_of(net, solutions[k]));
    }
    return {figure(100 * worst[0]), figure(100 * worst[1])};
  }

  // A reduction on the same zones measures their response, and so gives the norm.
  std::array<std::string, 2> errors_of(const labels& zones, hc::reduced_weights kind) const {
    hc::reduction_options options;
    options.use_zones = true;
    const auto norm =
        reduce_with_guarantee(net, {}, {options, {}, hc::detail::compress_labels(zones)});
    const hc::reduced_graph small =
        hc::reduce_graph(graph, weight(), given(), zones.data(), {kind});
    return errors(norm, [&](const values& f) {
      hc::reduced_answer answer{numbers(norm.aggregates.count), {}, {}};
      hc::direct_solve(small.graph, small.weight(),
                       hc::aggregate_sums(graph, zones.data(), f.data()).data(),
                       answer.potential.data());
      return answer;
    });
  }

  hc::detail::network net;
  std::vector<values> loads;
  std::vector<values> solutions;
};

// The seconds of reduce and of an answer to a new load, and the bound for that load.
numbers time_reduction(const std::string& source, std::size_t aggregates, unsigned threads) {
  const instance problem(source);
  hc::reduction_options options;
  options.max_aggregates = aggregates;
  options.threads = threads;
  std::optional<hc::reduced_model<hc::compact_graph>> model;
  const double reducing = seconds([&] {
    model = hc::reduce(problem.graph, problem.weight(), hc::no_loads{}, hc::discard{}, options);
  });
  numbers load(problem.load.size());
  hc::smooth_load(problem.graph, problem.weight(), load.data(), 4);
  numbers times;
  double bound = 0;
  for (int k = 0; k < 5; ++k)
    times.push_back(seconds([&] { bound = model->solve(load.data()).error.relative_upper; }));
  std::sort(times.begin(), times.end());
  return {reducing, times[2], bound, hc::detail::distance_from_one(model->response)};
}

numbers time_solve(const std::string& source) {
  const instance problem(source);
  numbers potential(problem.load.size());
  return {seconds(
      [&] { hc::solve(problem.graph, problem.weight(), problem.load.data(), potential.data()); })};
}

}  // namespace

void measure_reduction() {
  print_heading("180 aggregates; the worst of three smooth loads, in percent",
                {"Graph", "Response", "Edges an aggregate", "Guaranteed", "True",
                 "True, other loads", "METIS and sums", "Other loads", "Fitted", "Other loads"});
  for (const std::string source : {"barth5.mtx", "power.mtx", "spe10_layer85.mtx", "ford2.mtx",
                                   "wing.graph", "PGPgiantcompo.graph"}) {
    const reduction_study s(source);
    if (s.load.empty()) continue;
    hc::reduction_options options;
    options.max_aggregates = aggregate_count;
    const auto model =
        reduce_with_guarantee(s.net, {s.loads.begin(), s.loads.begin() + 3}, {options, {}});
    double guaranteed = 0;
    for (const hc::error_bounds& bounds : model.result.loads)
      guaranteed = std::max(guaranteed, bounds.relative_upper);
    const auto ours =
        s.errors(model, [&](const values& f) { return answer_load(*model.answers, f, false); });
    const auto summed = s.errors_of(metis_partition(s.graph), hc::reduced_weights::sum);
    labels zones(s.load.size());
    hc::reshape_options reshaping;
    reshaping.max_aggregates = aggregate_count;
    hc::reshape(s.graph, s.weight(), s.given(), zones.data(), hc::discard{}, reshaping);
    const auto fitted = s.errors_of(zones, hc::reduced_weights::fitted);
    const auto [lower, upper] = model.result.response;
    print_row({s.name, hc::detail::to_text(lower, 3) + " to " + hc::detail::to_text(upper, 4),
               figure(static_cast<double>(num_edges(model.result.graph)) / aggregate_count),
               figure(100 * guaranteed), ours[0], ours[1], summed[0], summed[1], fitted[0],
               fitted[1]});
  }
}

void measure_reduction_cost() {
  print_heading("reduce with no given load, beside one certified solve",
                {"Graph", "Aggregates", "Seconds", "Solves", "Speed-up on two threads",
                 "Memory over a solve's", "New load over a solve", "Its bound", "Response"});
  using input = std::pair<std::string, std::size_t>;
  for (const input& run : {input{"grid:1000x1000", 50},
                           {"grid:1000x1000", 200},
                           {"grid:1000x1000", 400},
                           {"ford2.mtx", 200},
                           {"ford2.mtx", 1000},
                           {"ford2.mtx", 2000},
                           {"ford2.mtx", 2001}}) {
    if (!hc::detail::names_generator(run.first) && data_file("graphs/" + run.first).empty())
      continue;
    const auto runs = medians({[&] { return time_solve(run.first); },
                               [&] { return time_reduction(run.first, run.second, 1); },
                               [&] { return time_reduction(run.first, run.second, 2); }},
                              3);
    const double solving = runs[0].figures.at(0);
    const numbers& ours = runs[1].figures;
    print_row({run.first, std::to_string(run.second), figure(ours.at(0)), figure(ours[0] / solving),
               figure(ours[0] / runs[2].figures.at(0)),
               figure(runs[1].peak_bytes / runs[0].peak_bytes), figure(ours[1] / solving),
               figure(ours[2]), figure(ours[3])});
  }
}

void measure_wells() {
  print_heading("Four pairs of wells on spe10_layer85, 250 aggregates",
                {"Seed", "Largest variation, %"});
  const instance problem("spe10_layer85.mtx");
  const auto size = static_cast<hc::detail::index>(problem.load.size());
  for (std::uint64_t seed = 1; size > 0 && seed <= 8; ++seed) {
    hc::detail::random_source random(seed);
    std::vector<numbers> loads(4, numbers(size, 0.0));
    std::vector<const double*> maps;
    for (numbers& load : loads) {
      load[random.below(size)] += 1;
      load[random.below(size)] -= 1;
      maps.push_back(load.data());
    }
    hc::reduction_options options;
    options.max_aggregates = 250;
    const numbers variations =
        hc::reduce(problem.graph, problem.weight(), maps, hc::discard{}, options).variations;
    print_row({std::to_string(seed),
               figure(100 * *std::max_element(variations.begin(), variations.end()))});
  }
}

void measure_coarsening_cost() {
  print_heading("coarsen, in certified solves", {"Graph", "To a tenth", "To a half"});
  for (const std::string source :
       {"grid:1000x1000", "powerlaw:1000000", "ford2.mtx", "PGPgiantcompo.graph"}) {
    if (!hc::detail::names_generator(source) && data_file("graphs/" + source).empty()) continue;
    const auto coarsening = [&](std::size_t parts) {
      const instance problem(source);
      return numbers{seconds([&] {
        hc::coarsen(problem.graph, problem.weight(), hc::discard{}, {problem.load.size() / parts});
      })};
    };
    const auto runs = medians({[&] { return time_solve(source); }, [&] { return coarsening(10); },
                               [&] { return coarsening(2); }},
                              3);
    const double solving = runs[0].figures.at(0);
    print_row(
        {source, figure(runs[1].figures.at(0) / solving), figure(runs[2].figures.at(0) / solving)});
  }
}

void measure_any_size() {
  print_heading(
      "A twentieth of the vertices as aggregates, beside one certified solve",
      {"Graph", "Aggregates", "Response", "Edges an aggregate", "Seconds", "Solves", "GB"});
  using input = std::pair<std::string, std::size_t>;
  for (const input& run :
       {input{"grid:500x600,decades=2", 15'000}, {"grid:1581x1897,decades=2", 150'000}}) {
    const auto reducing = [&] {
      const instance problem(run.first);
      hc::reduction_options options;
      options.max_aggregates = run.second;
      hc::reduction found;
      const double time = seconds([&] {
        found = hc::reduce(problem.graph, problem.weight(), hc::no_loads{}, hc::discard{}, options);
      });
      return numbers{time, found.response.lower, found.response.upper,
                     static_cast<double>(num_edges(found.graph))};
    };
    const auto runs = medians({[&] { return time_solve(run.first); }, reducing}, 3, 3600);
    const numbers& ours = runs[1].figures;
    print_row({run.first, std::to_string(run.second),
               hc::detail::to_text(ours.at(1), 3) + " to " + hc::detail::to_text(ours[2], 4),
               figure(ours[3] / static_cast<double>(run.second)), figure(ours[0]),
               figure(ours[0] / runs[0].figures.at(0)), figure(runs[1].peak_bytes / 1e9)});
  }
}

}  // namespace bench
