#include <hypercircle/graph/generators.hpp>

#include <cmath>
#include <numeric>
#include <sstream>

namespace hypercircle {
namespace detail {
namespace {

struct recipe {
  std::string family;
  std::vector<index> sides;
  index size = 1;
  double anisotropy = 1;
  double decades = 0;
  std::uint64_t seed = 1;
};

template <class Number>
Number recipe_number(const std::string& text, const std::string& description) {
  Number value{};
  std::istringstream in(text);
  in.imbue(std::locale::classic());
  if (!(in >> std::noskipws >> value) || !in.eof() || text[0] == '-' ||
      !is_usable_weight(static_cast<double>(value))) {
    throw input_error(description + ": '" + text + "' is not a usable number");
  }
  return value;
}

recipe parse_recipe(const std::string& description) {
  if (!names_generator(description)) {
    throw input_error(description +
                      ": expected grid:AxB, path:N, cycle:N, star:N, tree:N or powerlaw:N");
  }
  recipe r;
  std::istringstream items(description + ',');
  std::string item;
  std::getline(items, r.family, ':');
  std::getline(items, item, ',');
  std::istringstream sides(item + 'x');
  for (std::string side; std::getline(sides, side, 'x');) {
    r.sides.push_back(recipe_number<index>(side, description));
    if (r.sides.back() == 0 || r.sides.back() > 500'000'000 / r.size) {
      throw input_error(description + ": a generated graph has from 1 to 500 million vertices");
    }
    r.size *= r.sides.back();
  }
  if (r.sides.size() > (r.family == "grid" ? 3U : 1U))
    throw input_error(description + ": too many sizes");
  while (std::getline(items, item, ',')) {
    const std::string key = item.substr(0, item.find('='));
    const std::string value = item.substr(std::min(item.size(), key.size() + 1));
    if (key == "anisotropy" && r.family == "grid") {
      r.anisotropy = recipe_number<double>(value, description);
    } else if (key == "decades") {
      r.decades = recipe_number<double>(value, description);
    } else if (key == "seed") {
      r.seed = recipe_number<std::uint64_t>(value, description);
    } else {
      throw input_error(description + ": unknown option '" + key +
                        "'; there are decades, seed and, for grids, anisotropy");
    }
  }
  return r;
}

// The arcs from some vertices to their higher neighbours.
void add_grid(const recipe& r, index first, index last, arc_list& arcs) {
  arcs.reserve(r.sides.size() * (last - first));
  for (index i = first; i < last; ++i) {
    index stride = 1;
    for (std::size_t axis = 0; axis < r.sides.size(); stride *= r.sides[axis++]) {
      if (i / stride % r.sides[axis] + 1 == r.sides[axis]) continue;
      arcs.push_back({i, i + stride, axis + 1 == r.sides.size() ? r.anisotropy : 1});
    }
  }
  if (r.family == "cycle" && r.size > 2 && first < last && last == r.size)
    arcs.push_back({0, r.size - 1, 1});
}

std::size_t grid_arcs_before(const recipe& r, index vertex) {
  std::size_t count = 0;
  std::size_t stride = 1;
  for (const index side : r.sides) {
    const std::size_t inner = (side - 1) * stride;
    stride *= side;
    count += vertex / stride * inner + std::min(vertex % stride, inner);
  }
  return count;
}

void randomise_weights(const recipe& r, random_source& random, arc_list& arcs) {
  if (r.decades == 0) return;
  for (arc& a : arcs) a.weight *= std::pow(10.0, r.decades * (random.uniform() - 0.5));
}

// Each vertex hangs on one of the ten before it, and one in fifty closes a cycle as well.
void add_long_tree(index size, random_source& random, arc_list& arcs) {
  for (index i = 1; i < size; ++i) {
    arcs.push_back({i - 1 - random.below(std::min<index>(i, 10)), i, 1});
    if (i > 110 && random.below(50) == 0) arcs.push_back({i - 11 - random.below(100), i, 1});
  }
}

// Each vertex joins up to four others, drawn in proportion to their degrees.
void add_power_law(index size, random_source& random, arc_list& arcs) {
  if (size > 1) arcs.push_back({0, 1, 1});
  for (index i = 2; i < size; ++i) {
    const index earlier = count_of(arcs);
    for (int k = 0; k < 4; ++k) {
      const arc drawn = arcs[random.below(earlier)];
      const index j = random.below(2) == 0 ? drawn.from : drawn.to;
      const auto repeats = [j](const arc& a) { return a.from == j; };
      if (std::none_of(arcs.begin() + earlier, arcs.end(), repeats)) arcs.push_back({j, i, 1});
    }
  }
}

}  // namespace

bool names_generator(const std::string& text) {
  const auto families = {"grid:", "path:", "cycle:", "star:", "tree:", "powerlaw:"};
  return std::any_of(families.begin(), families.end(),
                     [&](const char* family) { return text.rfind(family, 0) == 0; });
}

std::vector<index> grid_sides(const std::string& description) {
  const recipe r = parse_recipe(description);
  return r.family == "grid" ? r.sides : std::vector<index>{};
}

arc_list grid_arcs(const std::string& description, index first, index last) {
  const recipe r = parse_recipe(description);
  arc_list arcs;
  add_grid(r, first, last, arcs);
  random_source random(r.seed);
  random.skip(grid_arcs_before(r, first));
  randomise_weights(r, random, arcs);
  return arcs;
}

index grid_size(const std::string& description) {
  const recipe r = parse_recipe(description);
  return r.family == "grid" || r.family == "path" || r.family == "cycle" ? r.size : 0;
}

std::uint64_t random_source::bits() {
  skip(1);
  std::uint64_t z = state_;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
  z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
  return z ^ (z >> 31);
}

double random_source::uniform() {
  return static_cast<double>(bits() >> 11) * 0x1p-53;
}

namespace {

// Each step waits for the last vertex's value, so a few vectors take little longer than one.
template <std::size_t Count>
void smooth_together(const adjacency& rows, values* x) {
  std::array<double*, Count> lanes{};
  for (std::size_t k = 0; k < Count; ++k) lanes[k] = x[k].data();
  for (index i = 0; i < rows.size(); ++i) {
    std::array<double, Count> sums{};
    double total = 0;
    rows.neighbours(i, [&](index j, double weight) {
      for (std::size_t k = 0; k < Count; ++k) sums[k] += std::abs(weight) * lanes[k][j];
      total += std::abs(weight);
    });
    for (std::size_t k = 0; total > 0 && k < Count; ++k) lanes[k][i] = sums[k] * (1 / total);
  }
}

}  // namespace

void smooth_once(const adjacency& rows, std::vector<values>& all) {
  std::size_t k = 0;
  for (; k + 3 <= all.size(); k += 3) smooth_together<3>(rows, &all[k]);
  for (; k < all.size(); ++k) smooth_together<1>(rows, &all[k]);
}

std::vector<values> smoothed_noise(index first, index count, const noise_steps& on, int steps,
                                   const std::vector<std::uint64_t>& seeds) {
  std::vector<values> all;
  for (const std::uint64_t seed : seeds) {
    random_source random(seed);
    random.skip(first);
    for (double& value : all.emplace_back(count)) value = 2 * random.uniform() - 1;
  }
  for (int step = 0; step < steps; ++step) {
    // On a well-knit graph the steps would soon leave only a constant and its rounding.
    if (step % 4 == 0) std::for_each(all.begin(), all.end(), on.remove_means);
    on.smooth(all);
  }
  for (std::size_t k = 0; k < all.size(); ++k) {
    values& x = all[k];
    on.remove_means(x);
    on.remove_means(x);  // The first may have cancelled all digits.
    const double norm = std::sqrt(on.total(std::inner_product(x.begin(), x.end(), x.begin(), 0.0)));
    for (double& value : x) value = norm > 0 ? value / norm : 0;
    // On a star nothing is left.
    if (norm < 1e-140 && steps > 0) x = smoothed_noise(first, count, on, 0, {seeds[k]})[0];
  }
  return all;
}

std::vector<values> smoothed_noises(const network& net, int steps,
                                    const std::vector<std::uint64_t>& seeds) {
  const noise_steps whole{[&](values& x) { net.remove_means(x); },
                          [&](std::vector<values>& all) { smooth_once(net.rows(), all); },
                          [](double sum) { return sum; }};
  return smoothed_noise(0, net.size(), whole, steps, seeds);
}

values smoothed_noise(const network& net, int steps, std::uint64_t seed) {
  return std::move(smoothed_noises(net, steps, {seed})[0]);
}

}  // namespace detail

compact_graph generate_graph(const std::string& description) {
  using detail::index;
  detail::recipe r = detail::parse_recipe(description);
  detail::random_source random(r.seed);
  detail::arc_list arcs;
  if (r.family == "star") {
    for (index leaf = 1; leaf <= r.size; ++leaf) arcs.push_back({0, leaf, 1});
    ++r.size;
  } else if (r.family == "tree") {
    detail::add_long_tree(r.size, random, arcs);
  } else if (r.family == "powerlaw") {
    detail::add_power_law(r.size, random, arcs);
  } else {
    detail::add_grid(r, 0, r.size, arcs);
  }
  detail::randomise_weights(r, random, arcs);
  return detail::assemble(detail::rows_of(r.size, std::move(arcs)));
}

}  // namespace hypercircle
