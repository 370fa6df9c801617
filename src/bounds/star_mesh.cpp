#include "bounds/star_mesh.hpp"

#include <boost/unordered_map.hpp>
#include <queue>

#include "arithmetic/rounding.hpp"

namespace hypercircle::detail {
namespace {

// Nodes go in the order of their current degrees.
class star_mesh {
 public:
  explicit star_mesh(index nodes) : neighbours_(nodes), degree_(nodes, 0) {}

  void add(index from, index to, double weight, double voltage) {
    if (weight == 0) return;
    if (to < from) return add(to, from, weight, -voltage);
    largest_voltage = std::abs(voltage) <= largest_voltage ? largest_voltage : std::abs(voltage);
    const auto [entry, is_new] = edges_.emplace(key(from, to), link{to, weight, voltage});
    if (is_new) {
      for (const auto& [a, b] : {std::pair{from, to}, {to, from}}) {
        if (a != 0) neighbours_[a].push_back(b);
        ++degree_[a];
      }
      return;
    }
    link& old = entry->second;
    const double sum = old.weight + weight;
    old = {to, sum, old.voltage * (old.weight / sum) + voltage * (weight / sum)};
  }

  bool eliminate_all(double most_work) {
    using entry = std::pair<index, index>;
    std::priority_queue<entry, std::vector<entry>, std::greater<>> queue;
    for (index k = 1; k < count_of(degree_); ++k) queue.emplace(degree_[k], k);
    while (!queue.empty()) {
      const auto [degree, k] = queue.top();
      queue.pop();
      if (degree != degree_[k]) continue;
      work += (degree + 1.0) * (degree + 8.0) / 2;
      // What is left costs at least as much as a clique of this degree.
      if (degree == 0 || work + std::pow(degree, 3) / 6 > most_work) return false;
      const std::size_t first = stars_.size();
      if (!eliminate(k)) return false;
      for (std::size_t s = first; s < stars_.size(); ++s) {
        if (stars_[s].node != 0) queue.emplace(degree_[stars_[s].node], stars_[s].node);
      }
    }
    return true;
  }

  // Differences from the heaviest neighbour keep the ends of a very heavy edge exactly equal.
  values potentials() const {
    values u(degree_.size(), 0.0);
    auto last = stars_.end();
    for (auto step = order_.rbegin(); step != order_.rend(); ++step) {
      const auto first = stars_.begin() + static_cast<std::ptrdiff_t>(step->second);
      const link& heaviest = *std::max_element(
          first, last, [](const link& a, const link& b) { return a.weight < b.weight; });
      const double base = u[heaviest.node] + heaviest.voltage;
      double change = 0;
      for (auto s = first; s != last; ++s) change += s->weight * ((u[s->node] + s->voltage) - base);
      u[step->first] = base + change;
      last = first;
    }
    return u;
  }

  double work = 0;
  double largest_voltage = 0;

 private:
  struct link {
    index node;
    double weight;
    double voltage;
  };
  static std::uint64_t key(index a, index b) {
    return std::uint64_t{std::min(a, b)} << 32 | std::max(a, b);
  }

  // Replaces the star around k by a clique, and keeps the star with its weights as shares.
  bool eliminate(index k) {
    const std::size_t first = stars_.size();
    order_.emplace_back(k, first);
    double total = 0;
    for (const index j : std::exchange(neighbours_[k], {})) {
      if (degree_[j] == none) continue;
      const auto found = edges_.find(key(k, j));
      stars_.push_back(
          {j, found->second.weight, k < j ? found->second.voltage : -found->second.voltage});
      total += found->second.weight;
      edges_.erase(found);
      --degree_[j];
    }
    degree_[k] = none;
    for (std::size_t a = first; a < stars_.size(); ++a) {
      for (std::size_t b = a + 1; b < stars_.size(); ++b) {
        const auto [light, heavy] = std::minmax(stars_[a].weight, stars_[b].weight);
        add(stars_[a].node, stars_[b].node, light * (heavy / total),
            stars_[b].voltage - stars_[a].voltage);
      }
      stars_[a].weight /= total;
    }
    return total < infinity;
  }

  boost::unordered_map<std::uint64_t, link> edges_;
  std::vector<std::vector<index>> neighbours_;  // with those that are gone; none for the ground
  indices degree_;                              // none once eliminated
  std::vector<link> stars_;
  std::vector<std::pair<index, std::size_t>> order_;
};

}  // namespace

std::optional<star_mesh_solution> solve_by_star_mesh(index nodes, const array<battery_edge>& edges,
                                                     double lightest, double most_work) {
  // Weights are raised, which is exact, so that little of the fill underflows.
  double heaviest = 0;
  for (const battery_edge& e : edges) heaviest = std::max(heaviest, e.weight);
  const int shift = heaviest > 0 ? std::max(0, 900 - std::ilogb(heaviest)) : 0;
  star_mesh mesh(nodes);
  for (const battery_edge& e : edges) {
    if (!std::isfinite(e.voltage)) return {};
    mesh.add(e.from, e.to, std::ldexp(e.weight, shift), e.voltage);
  }
  if (!mesh.eliminate_all(most_work)) return {};

  // A step of degree d changes each edge of its clique by d + 8 roundoffs of the largest drop, and
  // a path of the flux from any node to the ground meets at most d of those edges.
  star_mesh_solution solution{mesh.potentials(), 0};
  double largest = 0;
  for (const double u : solution.potential) {
    if (!std::isfinite(u)) return {};
    largest = std::max(largest, std::abs(u));
  }
  const double steps = 4 * (mesh.work + 4 * static_cast<double>(edges.size()));
  const double share = steps * (DBL_EPSILON + nodes * (DBL_MIN / std::ldexp(lightest, shift)));
  solution.error = 2 * share * (largest + mesh.largest_voltage) + steps * DBL_MIN;
  if (!(share < 0.01 && solution.error < infinity)) return {};
  return solution;
}

}  // namespace hypercircle::detail
