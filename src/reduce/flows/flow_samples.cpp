// The loads that a fit to flows works with. The error is linear in a load and its fixed values, so
// the given loads' mean and a few principal components have the same sum of squares as all of them.

#include "reduce/flows/flow_fit.hpp"

#include <hypercircle/detail/graph/components.hpp>
#include <hypercircle/graph/generators.hpp>

#include "linear/conjugate_gradients.hpp"
#include "linear/dense.hpp"

namespace hypercircle::detail {
namespace {

constexpr std::size_t most_components = 47;  // with the mean, three panels
constexpr std::size_t regularising_count = 16;
constexpr std::size_t held_count = 8;

// More loads than this are first mixed into so many, with random signs.
constexpr std::size_t most_mixtures = 256;

// A component below this fraction of the largest is rounding, or too small to matter.
constexpr double least_component = 1e-6;

// A regularising load varies at each vertex as the given loads do, and by these fractions of their
// mean there and of the typical vertex's variation.
constexpr double variation_of_mean = 0.1;
constexpr double variation_everywhere = 0.05;

constexpr double sample_tolerance = 1e-6;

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

// Wells may be run at fixed pressures, in which case one in tight rock takes little, and the others
// decide. So these samples hold each fixed aggregate, and each connected set of kept vertices, at a
// random level. The kept ones' rates are then their loads.
void add_held_samples(const engine& solver, const partition& aggregates,
                      const std::vector<std::size_t>& keep, std::vector<flow_sample>& samples) {
  const network& net = solver.net();
  std::vector<char> is_held(aggregates.count, 0);
  for (const std::size_t v : keep) is_held[aggregates.of[v]] = 1;
  const auto is_kept = [&](index i) { return is_held[aggregates.of[i]] != 0 && !net.is_fixed(i); };
  const partition wells = connected_parts(net.skeleton(), [&](index i, index j) {
    return (is_kept(i) && is_kept(j)) || aggregates.of[i] == aggregates.of[j];
  });
  indices first_member(aggregates.count, none);
  indices seen(net.components().count, none);
  bool drives_flow = false;
  numbered_boundary conditions{{}, net.conditions().leaks, net.shorts()};
  indices well_of;
  for (index i = 0; i < net.size(); ++i) {
    if (!is_kept(i) && !net.is_fixed(i)) continue;
    const index well =
        wells.of[first_member[aggregates.of[i]] = std::min(first_member[aggregates.of[i]], i)];
    const index before = std::exchange(seen[net.components().of[i]], well);
    drives_flow = drives_flow || (before != none && before != well);
    if (net.leader(i) != i) continue;
    conditions.fixed.emplace_back(i, 0);
    well_of.push_back(well);
  }
  if (!drives_flow) return;
  const engine held =
      keep.empty() ? solver
                   : engine(net.with(net.graph(), conditions),
                            {static_cast<unsigned>(solver.inner().threads), solver.inner().method});
  random_source random(3);
  for (std::size_t k = 0; k < held_count; ++k) {
    values level(wells.count);
    for (double& x : level) x = random.uniform();
    for (std::size_t f = 0; f < well_of.size(); ++f) conditions.fixed[f].second = level[well_of[f]];
    flow_sample sample{values(net.size(), 0.0), {}, sample_role::other_fixed_values};
    solve_samples(engine(held, net.with(net.graph(), conditions)), &sample, &sample + 1, 1);
    for (index i = 0; i < net.size(); ++i) {
      if (is_kept(i)) sample.load[i] = laplacian_at(net, net.rows(), sample.potential, i);
    }
    net.remove_means(sample.load);
    samples.push_back(std::move(sample));
  }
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

  add_held_samples(solver, aggregates, options.keep, samples);
  return {std::move(samples), masses_of(net, options), options.keep};
}

}  // namespace hypercircle::detail
