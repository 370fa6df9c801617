// What reshaping costs, and what it gains.

#include "harness.hpp"

namespace bench {
namespace {

struct study : instance {
  study(const std::string& source, const std::string& load_file)
      : instance(source), aggregate(load.size()) {
    if (load.empty()) return;
    if (load_file.empty()) {
      hc::smooth_load(graph, weight(), load.data());
    } else {
      load = hc::read_vectors(data_file("loads/" + load_file), hc::vertex_names(load.size()))
                 .columns[0];
    }
  }

  numbers exact(const numbers& f) const {
    numbers potential(f.size());
    hc::direct_solve(graph, weight(), f.data(), potential.data());
    return potential;
  }

  double galerkin_error(const numbers& solution) const {
    numbers error(load.size());
    hc::galerkin_solution(graph, weight(), load.data(), aggregate.data(), error.data());
    for (std::size_t i = 0; i < error.size(); ++i) error[i] -= solution[i];
    return hc::energy_norm(graph, weight(), error.data());
  }

  std::size_t reshape(std::size_t limit) {
    hc::reshape_options options;
    options.max_aggregates = limit;
    return hc::reshape(graph, weight(), load.data(), aggregate.data(), hc::discard{}, options)
        .aggregates;
  }

  std::vector<std::size_t> aggregate;
};

}  // namespace

void compare_with_matching() {
  print_heading("Aggregates for the error of three rounds of matching",
                {"Graph", "Matching", "Adaptive"});
  using input = std::pair<std::string, std::string>;
  for (const auto& [source, load_file] : {input{"barth5.mtx", "barth5_smooth.txt"},
                                          {"power.mtx", "power_smooth.txt"},
                                          {"vsp_p0291_seymourl_iiasa.mtx", "vsp_smooth.txt"},
                                          {"spe10_layer85.mtx", "spe10_layer85_wells.csv"},
                                          {"ford2.mtx", ""},
                                          {"wing.graph", ""},
                                          {"grid:200x200", ""},
                                          {"grid:30x30x30", ""}}) {
    study s(source, load_file);
    if (s.load.empty()) continue;
    const numbers solution = s.exact(s.load);
    const std::size_t matched =
        hc::hierarchy(s.graph, s.weight()).aggregates(s.graph, 3, s.aggregate.data());
    const double goal = s.galerkin_error(solution);
    std::size_t low = 1;
    std::size_t high = matched;
    while (high - low > 1) {
      const std::size_t middle = (low + high) / 2;
      s.reshape(middle);
      (s.galerkin_error(solution) <= goal ? high : low) = middle;
    }
    print_row({s.name, std::to_string(matched), std::to_string(high)});
  }
}

void measure_adapt() {
  print_heading("Compute seconds of adapt to 1,000 aggregates on grid:1000x1000",
                {"Load", "Solve", "Adapt", "Solves"});
  for (const std::string load : {"smooth", "random", "dipole:1,1000000"}) {
    const auto runs = medians(
        {[&] { return run_program("solve grid:1000x1000 --rhs " + load); },
         [&] { return run_program("adapt grid:1000x1000 --max-aggregates 1000 --rhs " + load); }},
        3);
    print_row({load, figure(runs[0].figures.at(1)), figure(runs[1].figures.at(1)),
               figure(runs[1].figures[1] / runs[0].figures[1])});
  }
}

void measure_paper() {
  print_heading("The paper's algorithm from level 7, to one aggregate for 22 vertices",
                {"Graph", "Space", "Compute seconds", "Peak MB"});
  using input = std::pair<std::string, int>;
  for (const std::string space : {"saddle", "tree"}) {
    for (const input& run : {input{data_file("graphs/barth5.mtx"), 700},
                             {data_file("graphs/vsp_p0291_seymourl_iiasa.mtx"), 480},
                             {"grid:150x150", 1020},
                             {"grid:474x474", 10200}}) {
      if (run.first.empty()) continue;
      const outcome result = run_apart([&] {
        return run_program(
            "adapt '" + run.first +
            "' --rhs smooth --mark mean --split unmatch --start-level 7 --estimator " + space +
            " --max-aggregates " + std::to_string(run.second));
      });
      print_row({run.first.substr(run.first.rfind('/') + 1), space, figure(result.figures.at(1)),
                 figure(result.peak_bytes / 1e6)});
    }
  }
}

}  // namespace bench
