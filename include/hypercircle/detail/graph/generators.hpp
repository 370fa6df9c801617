// Generated graphs in parts, random numbers, and smoothed noise.

#ifndef HYPERCIRCLE_DETAIL_GRAPH_GENERATORS_HPP
#define HYPERCIRCLE_DETAIL_GRAPH_GENERATORS_HPP

#include <cstdint>
#include <hypercircle/detail/graph/network.hpp>
#include <string>

namespace hypercircle::detail {

bool names_generator(const std::string& text);

/// The side lengths if the description is of a grid, else nothing.
std::vector<index> grid_sides(const std::string& description);

/// The number of vertices of a grid, a path or a cycle, and else 0. Such a graph can be made in
/// parts: each edge comes once, in the part for one of its ends.
index grid_size(const std::string& description);
arc_list grid_arcs(const std::string& description, index first, index last);

/// Uniform numbers from the SplitMix64 sequence.
class random_source {
 public:
  explicit random_source(std::uint64_t seed) : state_(seed) {}
  std::uint64_t bits();
  double uniform();  ///< in [0, 1)
  void skip(std::uint64_t count) { state_ += count * 0x9e3779b97f4a7c15U; }
  index below(index limit) { return static_cast<index>(uniform() * limit); }

 private:
  std::uint64_t state_;
};

/// One Gauss-Seidel step on A x = 0 for each, with the sizes of the weights and without leaks.
void smooth_once(const adjacency& rows, std::vector<values>& all);

/// The parts of making smoothed noise that depend on how a graph is held.
struct noise_steps {
  std::function<void(values&)> remove_means;
  std::function<void(std::vector<values>&)> smooth;
  std::function<double(double)> total;  ///< of each process's part of a sum
};

/// For the `count` vertices from `first` on, of a graph that other processes may share.
std::vector<values> smoothed_noise(index first, index count, const noise_steps& on, int steps,
                                   const std::vector<std::uint64_t>& seeds);

/// Noise after Gauss-Seidel steps on A x = 0, balanced and scaled to a 2-norm of 1.
values smoothed_noise(const network& net, int steps, std::uint64_t seed);
std::vector<values> smoothed_noises(const network& net, int steps,
                                    const std::vector<std::uint64_t>& seeds);
inline constexpr int smooth_load_steps = 100;

}  // namespace hypercircle::detail

#endif
