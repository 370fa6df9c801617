// The loads that a fit to flows works with. The error is linear in a load and its fixed values, so
// the given loads' mean and a few principal components have the same sum of squares as all of them.

#include "reduce/flows/flow_fit.hpp"

#include <hypercircle/graph/generators.hpp>

#include "linear/conjugate_gradients.hpp"
#include "linear/dense.hpp"

namespace hypercircle::detail {
namespace {

constexpr std::size_t most_components = 47;  // with the mean, three panels
constexpr std::size_t regularising_count = 16;

// More loads than this are first mixed into so many, with random signs.
constexpr std::size_t most_mixtures = 256;

// A component below this fraction of the largest is rounding, or too small to matter.
constexpr double least_component = 1e-6;

// A regularising load varies at each vertex as the given loads do, and by these fractions of their
// mean there and of the typical vertex's variation.
constexpr double variation_of_mean = 0.1;
constexpr double variation_everywhere = 0.05;

using load_column = Eigen::Map<const dense_vector>;

load_column column_of(const values& x) {
  return {x.data(), static_cast<Eigen::Index>(x.size())};
}

dense_matrix deviations(const values* first, const values* last, const dense_vector& mean) {
  const auto count = static_cast<std::size_t>(last - first);
  const auto columns = static_cast<Eigen::Index>(std::min(count, most_mixtures));
  dense_matrix all = dense_matrix::Zero(mean.size(), columns);
  random_source random(1);
  for (Eigen::Index k = 0; first + k != last; ++k) {
    const double sign = count > most_mixtures && random.below(2) == 0 ? -1 : 1;
    all.col(k % columns) += sign * (column_of(first[k]) - mean);
  }
  return all;
}

// The loads that belong to phase shifts are the same in every load, and no sign of what may vary.
dense_vector regularising_sizes(dense_vector mean, const dense_matrix& deviation, std::size_t count,
                                const std::vector<weighted_edge>& line_offsets) {
  for (const auto& [from, to, offset] : line_offsets) {
    mean(static_cast<Eigen::Index>(from)) += offset;
    mean(static_cast<Eigen::Index>(to)) -= offset;
  }
  const double unit =
      unit_for(std::max(mean.lpNorm<Eigen::Infinity>(), deviation.lpNorm<Eigen::Infinity>()));
  dense_vector squares = (unit * deviation).rowwise().squaredNorm() / static_cast<double>(count) +
                         (unit * variation_of_mean * mean).cwiseAbs2();
  const double typical = squares.mean() > 0 ? squares.mean() : 1;
  return (squares.array() + variation_everywhere * variation_everywhere * typical).sqrt() / unit;
}

values regularising_load(const network& net, const values& sizes, random_source& random) {
  values load(net.size());
  for (double& x : load) x = random.below(2) == 0 ? -1 : 1;
  net.remove_means(load, sizes);
  for (index i = 0; i < net.size(); ++i) load[i] *= sizes[i];
  return load;
}

void solve_samples(const engine& solver, flow_sample* first, flow_sample* last,
                   double fixed_scale) {
  std::vector<refined> tasks;
  for (flow_sample* sample = first; sample != last; ++sample) {
    solver.net().remove_means(sample->load);
    tasks.push_back({&sample->load, &sample->potential});
  }
  refine(solver.inner(), tasks, energy_goal(sample_tolerance, fixed_scale));
}

values masses_of(const network& net, const reduction_options& options) {
  values masses(options.capacities.begin(), options.capacities.end());
  masses.resize(net.size(), 1.0);
  const double unit = unit_for(largest_magnitude(masses, 1));
  for (double& mass : masses) mass *= unit;
  return masses;
}

}  // namespace

flow_targets targets_for(const engine& solver, const partition& aggregates, const values* first,
                         const values* last, const reduction_options& options) {
  const network& net = solver.net();
  const auto count = static_cast<std::size_t>(last - first);
  dense_vector mean = dense_vector::Zero(net.size());
  for (const values* load = first; load != last; ++load)
    mean += column_of(*load) / static_cast<double>(count);
  const dense_matrix deviation = deviations(first, last, mean);

  std::vector<flow_sample> samples;
  const auto add = [&](const dense_vector& load) {
    samples.push_back({values(load.data(), load.data() + load.size()), {}});
  };
  // Leaks get no offsets, so their weights must carry the mean.
  if (!options.offsets.value_or(false) || net.has_leaks()) add(mean);
  const std::size_t means = samples.size();
  const dense_matrix components =
      principal_components(deviation, most_components, least_component) /
      std::sqrt(static_cast<double>(count));
  for (Eigen::Index k = 0; k < components.cols(); ++k) add(components.col(k));
  const dense_vector sizes = regularising_sizes(mean, deviation, count, options.line_offsets);
  const values at_vertices(sizes.data(), sizes.data() + sizes.size());
  random_source random(2);
  for (std::size_t k = 0; k < regularising_count; ++k)
    samples.push_back({regularising_load(net, at_vertices, random), {}, sample_role::other_loads});
  solve_samples(solver, samples.data(), samples.data() + means, 1);
  solve_samples(solver, samples.data() + means, samples.data() + samples.size(), 0);

  for (flow_sample& held : held_samples(solver, aggregates, options.keep))
    samples.push_back(std::move(held));
  return {std::move(samples), masses_of(net, options), options.keep};
}

}  // namespace hypercircle::detail
