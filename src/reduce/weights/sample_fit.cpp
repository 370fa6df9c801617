#include "reduce/weights/sample_fit.hpp"

#include "linear/conjugate_gradients.hpp"
#include "reduce/weights/star_blocks.hpp"

namespace hypercircle::detail {
namespace {

// The norm only weighs the residuals, so a digit or two of its solves are enough.
constexpr double norm_accuracy = 0.03;

constexpr double least_squares_reduction = 0.03;

// The factor is 1 for two edges whose differences are independent, and 2 if they go together.
constexpr double path_curvature = 1.5;

constexpr int rounds_of_cutting = 3;

// out += L(weight) y
template <class Weight>
void add_laplacian(const arc_list& edges, const Weight& weight, const panel& y, panel& out) {
  run_rows<panel_row>([&] {
    for (std::size_t e = 0; e < edges.size(); ++e) {
      const panel_row flux = weight(e) * (y[edges[e].from] - y[edges[e].to]);
      out[edges[e].from] += flux;
      out[edges[e].to] -= flux;
    }
  });
}

// For each pair, the sum over the lanes of the difference of x times that of y.
values difference_products(const arc_list& pairs, const panel& x, const panel& y) {
  values products(pairs.size());
  run_rows<panel_row>([&] {
    for (std::size_t e = 0; e < pairs.size(); ++e) {
      const auto [a, b, weight] = pairs[e];
      products[e] = ((x[a] - x[b]) * (y[a] - y[b])).sum();
    }
  });
  return products;
}

// Adds the Gram matrix of these samples' differences, to the lower triangle.
void add_gram(const arc_list& star, const std::vector<const panel*>& samples, dense_matrix& gram) {
  panel differences(star.size());
  run_rows<panel_row>([&] {
    for (const panel* y : samples) {
      for (index p = 0; p < count_of(star); ++p) {
        differences[p] = star[p].weight * ((*y)[star[p].from] - (*y)[star[p].to]);
        for (index q = 0; q <= p; ++q) gram(p, q) += (differences[p] * differences[q]).sum();
      }
    }
  });
}

// The Hessian has the entries G_ef D_ef, where D is the Gram matrix of the samples' differences
// across the edges, and G that of the edges' dipoles in the norm. Random samples stand in for G.
dense_matrix sampled_block(const arc_list& star, const std::vector<const panel*>& random,
                           const std::vector<const panel*>& others) {
  dense_matrix of_random = dense_matrix::Zero(count_of(star), count_of(star));
  add_gram(star, random, of_random);
  dense_matrix of_all = of_random;
  add_gram(star, others, of_all);
  return of_all.cwiseProduct(of_random) / static_cast<double>(random.size() * panel_lanes);
}

}  // namespace

sample_fit::sample_fit(index nodes, index ground, arc_list edges, int threads, heartbeat beat)
    : nodes_(nodes), ground_(ground), threads_(threads), beat_(std::move(beat)) {
  set_edges(std::move(edges));
}

void sample_fit::set_edges(arc_list edges) {
  edges_ = std::move(edges);
  std::sort(edges_.begin(), edges_.end(), is_before);
}

compact_graph sample_fit::graph() const {
  return graph_of_arcs(nodes_, edges_, signs::any);
}

void sample_fit::add_samples(const std::vector<response_sample>& samples, bool are_random) {
  for (std::size_t k = 0; k < samples.size(); ++k) {
    if (k % panel_lanes == 0)
      samples_.push_back({panel(nodes_, panel_row{}), panel(nodes_, panel_row{}), are_random});
    for (index a = 0; a < nodes_; ++a) {
      samples_.back().loads[a].set(k % panel_lanes, samples[k].load[a]);
      samples_.back().means[a].set(k % panel_lanes, samples[k].means[a]);
    }
  }
}

// In the order of the panels, whichever thread takes each.
template <class Term>
values sample_fit::summed(bool only_random, const Term& term) const {
  std::vector<const sample_panel*> chosen;
  for (const sample_panel& samples : samples_) {
    if (samples.is_random || !only_random) chosen.push_back(&samples);
  }
  values sum;
  std::vector<values> terms(static_cast<std::size_t>(threads_));
  for (std::size_t first = 0; first < chosen.size(); first += terms.size()) {
    beat_();
    const std::size_t count = std::min(terms.size(), chosen.size() - first);
    for_tasks(threads_, count, [&](std::size_t k) { terms[k] = term(*chosen[first + k]); });
    for (std::size_t k = 0; k < count; ++k)
      first + k == 0 ? sum.swap(terms[k]) : add_multiple(sum, 1, terms[k]);
  }
  return sum;
}

values sample_fit::squared_differences(const arc_list& pairs, bool only_random) const {
  return summed(only_random, [&](const sample_panel& samples) {
    return difference_products(pairs, samples.means, samples.means);
  });
}

void sample_fit::limit_last_samples(double ratio) {
  sample_panel& last = samples_.back();
  const values usual = squared_differences(edges_, true);
  const values last_squares = difference_products(edges_, last.means, last.means);
  double most = ratio;
  for (std::size_t e = 0; e < last_squares.size(); ++e)
    most = std::max(most, last_squares[e] / usual[e]);
  for (panel* part : {&last.loads, &last.means}) {
    for (panel_row& row : *part) row = std::sqrt(ratio / most) * row;
  }
}

std::size_t sample_fit::random_count() const {
  std::size_t count = 0;
  for (const sample_panel& samples : samples_) count += samples.is_random ? panel_lanes : 0;
  return count;
}

values sample_fit::resistances(const arc_list& pairs) const {
  values squares = squared_differences(pairs, true);
  const auto count = static_cast<double>(random_count());
  for (double& x : squares) x /= count;
  return squares;
}

void sample_fit::fit_positive(int steps) {
  const values exact = squared_differences(edges_, false);
  for (int step = 0;; ++step) {
    const panel_solver& solver = norm_.emplace(
        network(graph(), {ground_ == none ? vertex_values{} : vertex_values{{ground_, 0}}}));
    if (step == steps) return;
    const values fitted = summed(false, [&](const sample_panel& given) {
      panel potentials = given.loads;
      solver.solve(potentials, norm_accuracy / 10);
      return difference_products(edges_, potentials, potentials);
    });
    for (std::size_t e = 0; e < edges_.size(); ++e) {
      const double weight = edges_[e].weight * std::sqrt(fitted[e] / exact[e]);
      if (std::isnormal(weight)) edges_[e].weight = weight;
    }
  }
}

// c - L y
panel sample_fit::residual_of(const sample_panel& sample) const {
  panel residual = sample.loads;
  add_laplacian(
      edges_, [&](std::size_t e) { return -edges_[e].weight; }, sample.means, residual);
  return residual;
}

// Half the functional's gradient, negated.
values sample_fit::descent(const arc_list& pairs) const {
  return summed(false, [&](const sample_panel& samples) {
    panel residual = residual_of(samples);
    norm_->solve(residual, norm_accuracy);
    return difference_products(pairs, samples.means, residual);
  });
}

double sample_fit::relative_error() const {
  const values sums = summed(true, [&](const sample_panel& samples) {
    const panel residual = residual_of(samples);
    panel potentials = residual;
    norm_->solve(potentials, norm_accuracy);
    values both(2, 0.0);
    for (index a = 0; a < nodes_; ++a) {
      both[0] += (residual[a] * potentials[a]).sum();
      both[1] += (samples.loads[a] * samples.means[a]).sum();
    }
    return both;
  });
  return std::sqrt(std::abs(sums[0] / sums[1]));
}

// A pair's weight may also be taken from the two edges of its path. If one of those is tight, that
// changes L far less, and may gain far more than the pair could alone.
values sample_fit::gains(const std::vector<near_pair>& pairs) const {
  arc_list all = edges_;
  for (const near_pair& pair : pairs) all.push_back({pair.from, pair.to, 0});
  const values slope = descent(all);
  const values squares = squared_differences(all, false);
  const values resistance = resistances(all);
  values gain_of_pair;
  for (const auto& [from, to, first, second] : pairs) {
    const std::size_t place = edges_.size() + gain_of_pair.size();
    const double alone =
        slope[place] / squares[place] * (std::abs(slope[place]) / resistance[place]);
    const double net = slope[place] - slope[first] - slope[second];
    const double curvature =
        path_curvature * (resistance[first] / resistance[place] * squares[second] +
                          resistance[second] / resistance[place] * squares[first]);
    const double with_path = net / curvature * (std::abs(net) / resistance[place]);
    gain_of_pair.push_back(curvature < squares[place] ? with_path : alone);
  }
  return gain_of_pair;
}

// The unknowns are scaled so that the Hessian has about a unit diagonal.
void sample_fit::improve(int steps, bool positive) {
  values unit = squared_differences(edges_, false);
  const values resistance = resistances(edges_);
  const values slope = descent(edges_);
  for (std::size_t e = 0; e < unit.size(); ++e) {
    const bool is_held = positive && edges_[e].weight == 0 && !(slope[e] > 0);
    unit[e] = 1 / (std::sqrt(unit[e]) * std::sqrt(resistance[e]));
    if (is_held || !std::isfinite(unit[e])) unit[e] = 0;
  }
  const auto scaled = [&](values x) {
    for (std::size_t e = 0; e < x.size(); ++e) x[e] *= unit[e];
    return x;
  };
  const auto curvature = [&](const values& x) {
    const values change = scaled(x);
    return scaled(summed(false, [&](const sample_panel& samples) {
      panel moved(nodes_, panel_row{});
      add_laplacian(
          edges_, [&](std::size_t e) { return change[e]; }, samples.means, moved);
      norm_->solve(moved, norm_accuracy);
      return difference_products(edges_, samples.means, moved);
    }));
  };
  std::array<std::vector<const panel*>, 2> means;
  for (const sample_panel& samples : samples_)
    means[samples.is_random ? 0 : 1].push_back(&samples.means);
  const star_blocks blocks(nodes_, edges_, unit, [&](const arc_list& star) {
    return sampled_block(star, means[0], means[1]);
  });
  const values step = scaled(conjugate_gradients(
      curvature, [&](const values& r) { return blocks.solve(r); }, scaled(slope),
      least_squares_reduction, steps));
  for (std::size_t e = 0; e < step.size(); ++e) {
    const double weight = edges_[e].weight + step[e];
    if (std::isfinite(weight)) edges_[e].weight = positive ? std::max(weight, 0.0) : weight;
  }
}

// Weights that would turn negative are cut off at zero, and the others then make up for that.
void sample_fit::fit_least_squares(int steps, bool positive) {
  const int rounds = positive ? rounds_of_cutting : 1;
  for (int round = 0; round < rounds; ++round) improve(steps / rounds, positive);
  edges_.erase(
      std::remove_if(edges_.begin(), edges_.end(), [](const arc& e) { return e.weight == 0; }),
      edges_.end());
}

}  // namespace hypercircle::detail
