// Runs the named benchmarks, and prints Markdown tables.

#include <iostream>
#include <map>

#include "harness.hpp"

int main(int argc, char** argv) {
  const std::map<std::string, void (*)()> parts{{"peers", bench::compare_with_peers},
                                                {"threads", bench::compare_threads},
                                                {"busy", bench::compare_threads_when_busy},
                                                {"update", bench::compare_update},
                                                {"steps", bench::compare_time_steps},
                                                {"many", bench::compare_many_loads},
                                                {"no-factor", bench::compare_without_factor},
                                                {"definite", bench::measure_definite},
                                                {"scaling", bench::measure_scaling},
                                                {"certify", bench::compare_certify},
                                                {"bandwidth", bench::measure_bandwidth},
                                                {"reading", bench::measure_reading},
                                                {"adapt", bench::measure_adapt},
                                                {"paper", bench::measure_paper},
                                                {"sharpness", bench::measure_sharpness},
                                                {"release", bench::compare_with_release},
                                                {"matching", bench::compare_with_matching},
                                                {"basis", bench::measure_basis},
                                                {"basis-cost", bench::measure_basis_cost},
                                                {"rasters", bench::measure_rasters},
                                                {"resistances", bench::measure_all_resistances},
                                                {"eigenpairs", bench::compare_eigenpairs},
                                                {"reduction", bench::measure_reduction},
                                                {"wells", bench::measure_wells},
                                                {"coarsening-cost", bench::measure_coarsening_cost},
                                                {"any-size", bench::measure_any_size},
                                                {"reduction-cost", bench::measure_reduction_cost}};
  try {
    for (int k = 1; k < argc; ++k) {
      const auto part = parts.find(argv[k]);
      if (part == parts.end())
        throw std::runtime_error(std::string("there is no benchmark ") + argv[k]);
      part->second();
    }
  } catch (const std::exception& e) {
    std::cerr << e.what() << '\n';
    return 1;
  }
}
