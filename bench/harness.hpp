// Timing in child processes, so that each run starts with fresh memory and may fail or hang alone.

#ifndef HYPERCIRCLE_BENCH_HARNESS_HPP
#define HYPERCIRCLE_BENCH_HARNESS_HPP

#include <functional>
#include <hypercircle.hpp>
#include <string>
#include <vector>

#include "tables.hpp"

namespace bench {

namespace hc = hypercircle;
using numbers = std::vector<double>;

struct outcome {
  numbers figures;
  double peak_bytes = 0;
  std::string failure;  ///< empty if the run ended well
};

/// A virtual machine may hand idle memory back to its host, and then takes a hundred times longer
/// to touch it again. So that this falls on no run, each is preceded by touching so many bytes.
inline std::size_t warmed_bytes = std::size_t{1500} << 20;

outcome run_apart(const std::function<numbers()>& work, unsigned limit_seconds = 600);

/// Runs the works in turn, `rounds` times, and returns each figure's median. One that fails, or
/// whose first figure is over 5 (seconds), is not repeated.
std::vector<outcome> medians(const std::vector<std::function<numbers()>>& works, int rounds,
                             unsigned limit_seconds = 600);

/// While one exists, a process spins on each core that this one may use.
class busy_cores {
 public:
  busy_cores();
  ~busy_cores();
  busy_cores(const busy_cores&) = delete;
  busy_cores& operator=(const busy_cores&) = delete;

 private:
  std::vector<int> children_;
};

/// Runs the program, and returns its seconds.read and seconds.compute.
numbers run_program(const std::string& arguments, const char* program = HYPERCIRCLE_PROGRAM);

/// Those that match the pattern in HYPERCIRCLE_GRAPHS, if that is set.
std::vector<std::string> chosen_graphs(std::vector<std::string> all);

/// The graphs on which the solver's speed is judged, chosen so.
std::vector<std::string> speed_graphs();

/// A generated graph, a family, or a file in the graphs folder of HYPERCIRCLE_DATA_DIR. Any may
/// follow the word "shuffled".
struct instance {
  explicit instance(const std::string& source);
  auto weight() const { return get(boost::edge_weight, graph); }
  numbers random_load(std::uint64_t seed = 1) const;

  std::string name;
  hc::compact_graph graph;  ///< empty if the file is not there
  numbers load;
};

std::string data_file(const std::string& name);

void compare_with_peers();
void compare_with_release();
void compare_threads();
void compare_threads_when_busy();
void compare_update();
void compare_many_loads();
void compare_without_factor();
void compare_time_steps();
void measure_definite();
void measure_scaling();
void compare_certify();
void measure_bandwidth();
void measure_reading();
void measure_adapt();
void measure_paper();
void measure_sharpness();
void compare_with_matching();
void measure_reduction();
void measure_reduction_cost();
void measure_wells();
void measure_coarsening_cost();
void measure_any_size();
void measure_basis();
void measure_basis_cost();
void measure_rasters();
void measure_all_resistances();
void compare_eigenpairs();

}  // namespace bench

#endif
