// The program on large maps: the cost of a current map, and the memory of a solve.

#include <filesystem>
#include <fstream>

#include "families.hpp"

namespace bench {
namespace {

// Writes the map, and terminals on it: squares of this side, with good land at their corners.
void write_landscape(std::size_t side, std::size_t terminals, std::size_t terminal_side) {
  run_apart([&] {
    const hc::raster map = habitat_map(side);
    hc::write_raster("bench_map.tif", map);
    hc::detail::random_source random(11);
    const auto room = static_cast<hc::detail::index>(side - terminal_side);
    std::ofstream out("bench_terminals.txt");
    for (std::size_t id = 1; id <= terminals;) {
      const std::size_t x = random.below(room);
      const std::size_t y = random.below(room);
      if (map.values[y * side + x] < 0.01) continue;
      for (std::size_t k = 0; k < terminal_side * terminal_side; ++k)
        out << id << ' ' << x + k % terminal_side << ' ' << y + k / terminal_side << '\n';
      ++id;
    }
    return numbers{};
  });
}

std::function<numbers()> computing(const std::string& arguments) {
  return [arguments] { return numbers{run_program(arguments)[1]}; };
}

}  // namespace

void measure_rasters() {
  warmed_bytes = std::size_t{4} << 30;
  print_heading("All pairs and their summed current", {"Side of the map", "Terminals", "Pairs",
                                                       "One solve, s", "Current map, s", "Solves"});
  for (const auto& [map_side, count, side] :
       {std::tuple{600U, 200U, 1U}, {2000U, 20U, 1U}, {2000U, 5U, 10U}}) {
    write_landscape(map_side, count, side);
    const auto runs = medians(
        {computing("solve bench_map.tif --rhs random"),
         computing(
             "resistance bench_map.tif --terminals bench_terminals.txt --current bench_out.tif")},
        3);
    const double one = runs[0].figures.at(0);
    const double all = runs[1].figures.at(0);
    print_row({std::to_string(map_side),
               std::to_string(count) + (side == 1 ? " cells" : " regions of 100 cells"),
               std::to_string(count * (count - 1) / 2), figure(one), figure(all),
               figure(all / one)});
  }

  print_heading("A solve on a map of 5,000 by 5,000, from and to TIFF", {"Flags", "Peak, GB"});
  write_landscape(5000, 0, 1);
  for (const std::string flags :
       {"--rhs random", "--across 0", "--across 0 --current bench_i.tif"}) {
    const outcome run = run_apart(computing("solve bench_map.tif -o bench_out.tif " + flags));
    print_row(
        {"`" + flags + "`", run.failure.empty() ? figure(run.peak_bytes / 1e9) : run.failure});
  }
  for (const char* name : {"bench_map.tif", "bench_terminals.txt", "bench_out.tif", "bench_i.tif"})
    std::filesystem::remove(name);
}

}  // namespace bench
