// Cutting a column leaves a step at the edge of an aggregate. Psi minimises the sum of the columns'
// energies under two constraints, so a few steps on that sum smooth it. A change must sum to zero
// along each row, and have a mean of zero down each column of a block.

#include <numeric>

#include "linear/conjugate_gradients.hpp"
#include "reduce/basis/prolongation.hpp"

namespace hypercircle::detail {
namespace {

// Further steps lower the error by a few percent only.
constexpr int most_smoothing_steps = 15;
constexpr double smoothing_reduction = 1e-2;

class basis_energy {
 public:
  basis_energy(const network& net, const share_matrix& shares, const basis_blocks& basis,
               int threads)
      : net_(net), basis_(basis), threads_(threads), share_(net.size(), 0.0), inverse_(share_) {
    for (index i = 0; i < net.size(); ++i) {
      const index lead = leader(i);
      share_[lead] += shares.share[i];
      inverse_[lead] += std::abs(net.leak(i));
      net.rows().neighbours(i, [&](index j, double weight) {
        inverse_[lead] += leader(j) == lead ? 0 : std::abs(weight);
      });
    }
    for (double& x : inverse_) x = x > DBL_MIN ? 1 / x : 0;
  }

  // A times each column, within the blocks.
  values times(const values& x) const {
    values image(x.size());
    each_block([&](index a) {
      const indices& columns = basis_.columns[a];
      indices place(basis_.aggregates.count + 1, none);
      for (index k = 0; k < count_of(columns); ++k) place[columns[k]] = k;
      basis_.each_member(a, [&](index i) { multiply_row(i, place, x, image); });
    });
    return image;
  }

  // Jacobi's preconditioner, and then the nearest change that meets the constraints.
  values feasible_step(const values& residual) const {
    values step(residual.size());
    each_block([&](index a) {
      const index width = basis_.width(a);
      const auto row = [&](index i) { return step.data() + basis_.row_start(i); };
      basis_.each_member(a, [&](index i) {
        const double* const entries = residual.data() + basis_.row_start(i);
        std::copy(entries, entries + width, row(i));
        for (index k = 0; leader(i) != i && k < width; ++k) row(leader(i))[k] += entries[k];
      });
      values means(width, 0.0);
      double stiffness = 0;
      basis_.each_member(a, [&](index i) {
        if (leader(i) != i) return;
        double* const entries = row(i);
        const double mean = std::reduce(entries, entries + width) / width;
        for (index k = 0; k < width; ++k) {
          entries[k] = inverse_[i] * (entries[k] - mean);
          means[k] += share_[i] * entries[k];
        }
        stiffness += share_[i] * inverse_[i] * share_[i];
      });
      basis_.each_member(a, [&](index i) {
        double* const entries = row(i);
        if (leader(i) != i) return void(std::copy_n(row(leader(i)), width, entries));
        const double part = stiffness > 0 ? share_[i] * inverse_[i] / stiffness : 0;
        for (index k = 0; k < width; ++k)
          entries[k] = share_[i] == 1 ? 0 : entries[k] - part * means[k];
      });
    });
    return step;
  }

  // The gradient without the part that the constraints take up. That part is most of it, and its
  // rounding would otherwise pass for a direction (Gould, Hribar and Nocedal 2001,
  // doi:10.1137/S1064827598345667). A group's is at its leader.
  values free_part(const values& gradient) const {
    values part = feasible_step(gradient);
    each_block([&](index a) {
      basis_.each_member(a, [&](index i) {
        double* const entries = part.data() + basis_.row_start(i);
        for (index k = 0; k < basis_.width(a); ++k)
          entries[k] = inverse_[i] > 0 ? entries[k] / inverse_[i] : 0;
      });
    });
    return part;
  }

 private:
  index leader(index i) const {
    const indices& of = basis_.aggregates.of;
    return of[net_.leader(i)] == of[i] ? net_.leader(i) : i;
  }

  template <class Visit>
  void each_block(const Visit& visit) const {
    for_tasks(threads_, basis_.aggregates.count, [&](std::size_t a) {
      run_chunk([&](index block, index /*end*/) { visit(block); }, static_cast<index>(a), 0);
    });
  }

  void multiply_row(index i, const indices& place, const values& x, values& image) const {
    const index a = basis_.aggregates.of[i];
    const index width = basis_.width(a);
    const double* const entries = x.data() + basis_.row_start(i);
    double* const out = image.data() + basis_.row_start(i);
    for (index k = 0; k < width; ++k) out[k] = net_.leak(i) * entries[k];
    net_.rows().neighbours(i, [&](index j, double weight) {
      const index b = basis_.aggregates.of[j];
      const double* const other = x.data() + basis_.row_start(j);
      if (b == a) {
        for (index k = 0; k < width; ++k) out[k] += weight * (entries[k] - other[k]);
        return;
      }
      for (index k = 0; k < width; ++k) out[k] += weight * entries[k];
      for (index k = 0; k < basis_.width(b); ++k) {
        if (const index at = place[basis_.columns[b][k]]; at != none) out[at] -= weight * other[k];
      }
    });
  }

  const network& net_;
  const basis_blocks& basis_;
  int threads_;
  values share_;    // of each group, at its leader
  values inverse_;  // of its diagonal
};

}  // namespace

void smooth_basis(const network& net, const share_matrix& shares, basis_blocks& basis,
                  int threads) {
  const basis_energy energy(net, shares, basis, threads);
  values gradient = energy.times(basis.entries);
  // In its own column the ground is at 1.
  for (index a = 0; net.has_leaks() && a < basis.aggregates.count; ++a) {
    const indices& columns = basis.columns[a];
    const auto k = static_cast<std::size_t>(
        std::find(columns.begin(), columns.end(), basis.aggregates.count) - columns.begin());
    if (k < columns.size())
      basis.each_member(a, [&](index i) { gradient[basis.row_start(i) + k] -= net.leak(i); });
  }
  add_multiple(
      basis.entries, -1,
      conjugate_gradients([&](const values& x) { return energy.times(x); },
                          [&](const values& r) { return energy.feasible_step(r); },
                          energy.free_part(gradient), smoothing_reduction, most_smoothing_steps));
}

}  // namespace hypercircle::detail
