#include "reduce/weights/weight_hessian.hpp"

#include "linear/conjugate_gradients.hpp"
#include "linear/panel.hpp"
#include "reduce/weights/star_blocks.hpp"

namespace hypercircle::detail {
namespace {

// Both products go through strips of the columns, which stay in the cache.
template <class Row>
class strip_hessian final : public weight_hessian {
 public:
  explicit strip_hessian(const dense_matrix& potential)
      : nodes_(static_cast<index>(potential.rows())),
        size_(panel_count(static_cast<std::size_t>(potential.rows())) * panel_lanes),
        potential_(size_ * size_ / panel_lanes, Row{}),
        outflow_(potential_.size()),
        strip_(size_) {
    for (index a = 0; a < potential.cols(); ++a) {
      for (index r = 0; r < potential.rows(); ++r)
        potential_[r / panel_lanes * size_ + a].set(r % panel_lanes, potential(r, a));
    }
  }

  index size() const override { return nodes_; }
  double at(index a, index b) const override {
    return potential_[a / panel_lanes * size_ + b][a % panel_lanes];
  }

  values times(const arc_list& edges, const values& change) override {
    interruptible::check();
    values image(edges.size(), 0.0);
    run_rows<Row>([&] {
      for (std::size_t s = 0; s < size_ / panel_lanes; ++s) spread(s, edges, change);
      for (std::size_t s = 0; s < size_ / panel_lanes; ++s) {
        const Row* const x = &potential_[s * size_];
        const Row* const y = &outflow_[s * size_];
        for (std::size_t e = 0; e < edges.size(); ++e) {
          const auto [a, b, weight] = edges[e];
          image[e] += ((x[a] - x[b]) * (y[a] - y[b])).sum();
        }
      }
    });
    return image;
  }

 private:
  // L(change) times one strip, stored transposed.
  void spread(std::size_t s, const arc_list& edges, const values& change) {
    const Row* const x = &potential_[s * size_];
    std::fill(strip_.begin(), strip_.end(), Row{});
    for (std::size_t e = 0; e < edges.size(); ++e) {
      const auto [a, b, weight] = edges[e];
      const Row flux = change[e] * (x[a] - x[b]);
      strip_[a] += flux;
      strip_[b] -= flux;
    }
    for (std::size_t first = 0; first < size_; first += panel_lanes) {
      Row* const tile = &outflow_[first / panel_lanes * size_ + s * panel_lanes];
      for (std::size_t k = 0; k < panel_lanes; ++k)
        tile[k] = row_of<Row>([&](std::size_t m) { return strip_[first + m][k]; });
    }
  }

  index nodes_;
  std::size_t size_;
  array<Row> potential_;
  array<Row> outflow_;
  array<Row> strip_;
};

}  // namespace

std::unique_ptr<weight_hessian> weight_hessian::make(const dense_matrix& potential) {
  if (has_wide_registers()) return std::make_unique<strip_hessian<lane_row<8>>>(potential);
  return std::make_unique<strip_hessian<lane_row<4>>>(potential);
}

// The unknowns are the changes over the units, so that the diagonal is 1.
values weight_hessian::solve(const arc_list& edges, const values& unit, const values& image,
                             double reduction, int most_steps) {
  const auto scaled = [&](values x) {
    for (std::size_t e = 0; e < x.size(); ++e) x[e] *= unit[e];
    return x;
  };
  const star_blocks blocks(size(), edges, unit, [&](const arc_list& star) {
    dense_matrix block = dense_matrix::Zero(count_of(star), count_of(star));
    for (index p = 0; p < count_of(star); ++p) {
      for (index q = 0; q <= p; ++q) {
        const auto [a, b, first] = star[p];
        const auto [c, d, second] = star[q];
        block(p, q) = std::pow(first * ((at(a, c) - at(a, d)) - (at(b, c) - at(b, d))) * second, 2);
      }
    }
    return block;
  });
  return scaled(conjugate_gradients(
      [&](const values& x) { return scaled(times(edges, scaled(x))); },
      [&](const values& r) { return blocks.solve(r); }, scaled(image), reduction, most_steps));
}

}  // namespace hypercircle::detail
