// Pivot MDS (Brandes and Pich) gives each component its overall shape. Stress majorisation on the
// edges and the pivots then spreads the vertices that it left on top of each other.

#include "io/pictures/layout.hpp"

#include <cmath>
#include <hypercircle/detail/graph/components.hpp>
#include <hypercircle/graph/generators.hpp>
#include <numeric>

namespace hypercircle::detail {
namespace {

class component_layout {
 public:
  explicit component_layout(const adjacency& rows) : rows_(rows), at_(rows.size()) {}

  std::vector<point> run() && {
    if (rows_.size() == 1) return std::move(at_);
    choose_pivots(std::min<index>(rows_.size(), rows_.size() > 200'000 ? 16 : 60));
    project();
    // About a second at most.
    const std::size_t work = pivots_.size() * rows_.size() + rows_.targets.size();
    for (std::size_t step = 0; step < std::min<std::size_t>(100, 200'000'000 / work); ++step)
      relax();
    return std::move(at_);
  }

 private:
  std::vector<float> hops_from(index start) const {
    std::vector<float> hops(rows_.size(), -1);
    std::vector<index> queue{start};
    hops[start] = 0;
    for (std::size_t k = 0; k < queue.size(); ++k) {
      rows_.neighbours(queue[k], [&](index j, double /*weight*/) {
        if (hops[j] >= 0) return;
        hops[j] = hops[queue[k]] + 1;
        queue.push_back(j);
      });
    }
    return hops;
  }

  // Each pivot is as far as possible from those before it.
  void choose_pivots(index count) {
    std::vector<float> nearest(rows_.size(), std::numeric_limits<float>::max());
    while (pivots_.size() < count) {
      pivots_.push_back(
          static_cast<index>(std::max_element(nearest.begin(), nearest.end()) - nearest.begin()));
      hops_.push_back(hops_from(pivots_.back()));
      for (index i = 0; i < rows_.size(); ++i) nearest[i] = std::min(nearest[i], hops_.back()[i]);
    }
  }

  // Row i of the doubly centred matrix of squared distances.
  void centred_row(index i, const std::vector<double>& means, std::vector<double>& row) const {
    for (std::size_t p = 0; p < row.size(); ++p)
      row[p] = double{hops_[p][i]} * hops_[p][i] - means[p];
    const double mean =
        std::accumulate(row.begin(), row.end(), 0.0) / static_cast<double>(row.size());
    for (double& x : row) x -= mean;
  }

  // Power iteration; the matrix is then deflated. The result is scaled as classical MDS wants.
  std::vector<double> leading_axis(std::vector<std::vector<double>>& gram) {
    std::vector<double> axis(gram.size());
    for (double& x : axis) x = random_.uniform() - 0.5;
    double value = 0;
    for (int step = 0; step < 100; ++step) {
      std::vector<double> image(axis.size());
      for (std::size_t p = 0; p < axis.size(); ++p)
        image[p] = std::inner_product(axis.begin(), axis.end(), gram[p].begin(), 0.0);
      value = std::sqrt(std::inner_product(image.begin(), image.end(), image.begin(), 0.0));
      if (!(value > 1e-9)) {
        axis.assign(axis.size(), 0.0);
        return axis;
      }
      for (std::size_t p = 0; p < axis.size(); ++p) axis[p] = image[p] / value;
    }
    for (std::size_t p = 0; p < axis.size(); ++p) {
      for (std::size_t q = 0; q < axis.size(); ++q) gram[p][q] -= value * axis[p] * axis[q];
    }
    for (double& x : axis) x /= std::pow(value, 0.25);
    return axis;
  }

  void project() {
    const std::size_t count = pivots_.size();
    std::vector<double> means(count);
    for (std::size_t p = 0; p < count; ++p)
      means[p] = std::inner_product(hops_[p].begin(), hops_[p].end(), hops_[p].begin(), 0.0) /
                 rows_.size();
    std::vector<std::vector<double>> gram(count, std::vector<double>(count, 0.0));
    std::vector<double> row(count);
    for (index i = 0; i < rows_.size(); ++i) {
      centred_row(i, means, row);
      for (std::size_t p = 0; p < count; ++p) {
        for (std::size_t q = 0; q < count; ++q) gram[p][q] += row[p] * row[q];
      }
    }
    const std::vector<double> first = leading_axis(gram);
    const std::vector<double> second = leading_axis(gram);
    for (index i = 0; i < rows_.size(); ++i) {
      centred_row(i, means, row);
      at_[i] = {std::inner_product(row.begin(), row.end(), first.begin(), 0.0),
                std::inner_product(row.begin(), row.end(), second.begin(), 0.0)};
    }
    double on_page = 0;
    for (index i = 0; i < rows_.size(); ++i)
      on_page += std::hypot(at_[i].x - at_[pivots_[0]].x, at_[i].y - at_[pivots_[0]].y);
    const double scale =
        on_page > 0 ? std::accumulate(hops_[0].begin(), hops_[0].end(), 0.0) / on_page : 1;
    for (point& p : at_)
      p = {scale * p.x + 0.2 * random_.uniform(), scale * p.y + 0.2 * random_.uniform()};
  }

  void relax() {
    // A pivot stands in for the vertices around it.
    const double crowd =
        std::sqrt(static_cast<double>(rows_.size()) / static_cast<double>(pivots_.size()));
    for (index i = 0; i < rows_.size(); ++i) {
      point sum;
      double total = 0;
      const auto pull = [&](index j, double distance, double weight) {
        const double dx = at_[i].x - at_[j].x;
        const double dy = at_[i].y - at_[j].y;
        const double stretch = distance / (std::sqrt(dx * dx + dy * dy) + 1e-9);
        sum = {sum.x + weight * (at_[j].x + stretch * dx),
               sum.y + weight * (at_[j].y + stretch * dy)};
        total += weight;
      };
      rows_.neighbours(i, [&](index j, double /*weight*/) { pull(j, 1, 1); });
      for (std::size_t p = 0; p < pivots_.size(); ++p) {
        const double hops = hops_[p][i];
        if (hops > 1) pull(pivots_[p], hops, crowd / (hops * hops));
      }
      at_[i] = {sum.x / total, sum.y / total};
    }
  }

  const adjacency& rows_;
  std::vector<point> at_;
  std::vector<index> pivots_;
  std::vector<std::vector<float>> hops_;
  random_source random_{1};
};

}  // namespace

std::vector<point> compute_layout(const graph_data& graph) {
  const partition components = connected_parts(graph);
  const member_lists members(components);
  indices local(graph.size());
  for (index k = 0; k < graph.size(); ++k)
    local[members.vertices[k]] = k - members.offsets[components.of[members.vertices[k]]];

  std::vector<point> at(graph.size());
  std::vector<point> extent(components.count);
  double area = 0;
  double width = 0;
  for (index c = 0; c < components.count; ++c) {
    const index* vertex = members.vertices.data() + members.offsets[c];
    adjacency rows;
    for (index k = 0; k < members.size(c); ++k) {
      graph.neighbours(vertex[k], [&](index j, double weight) { rows.add_arc(local[j], weight); });
      rows.end_row();
    }
    const std::vector<point> placed = component_layout(rows).run();
    const bounding_box box(placed);
    for (index k = 0; k < members.size(c); ++k)
      at[vertex[k]] = {placed[k].x - box.low.x, placed[k].y - box.low.y};
    extent[c] = {box.high.x - box.low.x + 1, box.high.y - box.low.y + 1};
    area += extent[c].x * extent[c].y;
    width = std::max(width, extent[c].x);
  }

  indices order = singletons(components.count).of;
  std::stable_sort(order.begin(), order.end(),
                   [&](index a, index b) { return extent[a].y > extent[b].y; });
  width = std::max(width, 1.1 * std::sqrt(area));
  std::vector<point> corner(components.count);
  point next;
  double row_height = 0;
  for (const index c : order) {
    if (next.x + extent[c].x > width) next = {0, next.y + std::exchange(row_height, 0)};
    corner[c] = next;
    next.x += extent[c].x;
    row_height = std::max(row_height, extent[c].y);
  }
  for (index i = 0; i < graph.size(); ++i)
    at[i] = {at[i].x + corner[components.of[i]].x, -at[i].y - corner[components.of[i]].y};
  return at;
}

bool magnify_crowd(std::vector<point>& points) {
  if (points.size() < 1000) return false;
  const auto percentile = [&](std::size_t percent, const auto& measure) {
    std::vector<double> all(points.size());
    std::transform(points.begin(), points.end(), all.begin(), measure);
    const auto nth = all.begin() + static_cast<std::ptrdiff_t>((all.size() - 1) * percent / 100);
    std::nth_element(all.begin(), nth, all.end());
    return *nth;
  };
  const point centre{percentile(50, [](const point& p) { return p.x; }),
                     percentile(50, [](const point& p) { return p.y; })};
  const auto distance = [&](const point& p) { return std::hypot(p.x - centre.x, p.y - centre.y); };
  const double crowd = percentile(60, distance);
  if (!(crowd > 0) || percentile(100, distance) < 8 * crowd) return false;
  for (point& p : points) {
    const double r = distance(p) / crowd;
    const double factor = r > 0 ? std::log1p(std::log1p(2 * r)) / r / crowd : 0;
    p = {factor * (p.x - centre.x), factor * (p.y - centre.y)};
  }
  return true;
}

void move_apart(std::vector<point>& points, double fraction) {
  constexpr int rounds = 60;
  const bounding_box box(points);
  const double least = fraction * std::max(box.high.x - box.low.x, box.high.y - box.low.y);
  for (int round = 0; least > 0 && round < rounds; ++round) {
    indices order = singletons(count_of(points)).of;
    std::stable_sort(order.begin(), order.end(),
                     [&](index a, index b) { return points[a].x < points[b].x; });
    const std::vector<point> before = points;
    for (auto a = order.begin(); a != order.end(); ++a) {
      for (auto b = a + 1; b != order.end() && before[*b].x - before[*a].x < least; ++b) {
        point step{points[*b].x - points[*a].x, points[*b].y - points[*a].y};
        if (step.x * step.x + step.y * step.y >= least * least) continue;
        if (step.x == 0 && step.y == 0) step = {least * std::cos(*b) / 8, least * std::sin(*b) / 8};
        const double push = (least / std::hypot(step.x, step.y) - 1) / 2;
        points[*a] = {points[*a].x - push * step.x, points[*a].y - push * step.y};
        points[*b] = {points[*b].x + push * step.x, points[*b].y + push * step.y};
      }
    }
  }
}

bounding_box::bounding_box(const std::vector<point>& points)
    : low(points.empty() ? point{} : points[0]), high(low) {
  for (const point& p : points) {
    low = {std::min(low.x, p.x), std::min(low.y, p.y)};
    high = {std::max(high.x, p.x), std::max(high.y, p.y)};
  }
}

}  // namespace hypercircle::detail
