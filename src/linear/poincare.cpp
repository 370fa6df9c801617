// Lanczos on the inverse gives the eigenvalue from above. The bound needs it from below, so it is
// shifted down until A - sigma I has no negative pivot but that of a floating constant.

#include "linear/dense.hpp"

#include <Spectra/SymEigsSolver.h>

#include <hypercircle/linear/poincare.hpp>

#include "arithmetic/rounding.hpp"
#include "linear/direct_solver.hpp"

namespace hypercircle::detail {
namespace {

// The free vertices of one component; edges to fixed vertices become leaks. Weights are divided by
// `scale`, the largest diagonal entry, since Spectra has absolute thresholds.
network free_part(const network& net, const index* first, const index* last, indices& local,
                  double& scale) {
  index size = 0;
  scale = 0;
  for (const index* v = first; v != last; ++v) {
    local[*v] = net.is_fixed(*v) ? none : size++;
    scale = std::max(scale, net.diagonal(*v));
  }
  adjacency rows;
  vertex_values leaks;
  for (const index* v = first; v != last; ++v) {
    if (net.is_fixed(*v)) continue;
    double leak = net.leak(*v);
    net.rows().neighbours(*v, [&](index j, double weight) {
      if (net.is_fixed(j)) {
        leak += weight;
      } else {
        rows.add_arc(local[j], weight / scale);
      }
    });
    rows.end_row();
    if (leak > 0) leaks.emplace_back(local[*v], leak / scale);
  }
  return network(assemble(std::move(rows)), {{}, leaks});
}

class inverse_operator {
 public:
  using Scalar = double;
  explicit inverse_operator(const network& net) : net_(net), solver_(net) {}
  Eigen::Index rows() const { return net_.size(); }
  Eigen::Index cols() const { return net_.size(); }
  void perform_op(const double* in, double* out) const {
    values x(in, in + net_.size());
    net_.remove_means(x);
    x = solver_.apply_inverse(std::move(x));
    net_.remove_means(x);
    std::copy(x.begin(), x.end(), out);
  }

 private:
  const network& net_;
  direct_solver solver_;
};

// No eigenvalue of a scaled part exceeds 2, so that stands in if Lanczos fails.
double ritz_value(const network& part) {
  if (part.size() == 1) return part.leak(0);
  if (part.size() == 2 && !part.has_leaks()) return 2;
  inverse_operator inverse(part);
  Spectra::SymEigsSolver<inverse_operator> lanczos(inverse, 1,
                                                   std::min<Eigen::Index>(part.size(), 12));
  try {
    lanczos.init();
    lanczos.compute(Spectra::SortRule::LargestAlge, 300, 1e-8);
  } catch (const std::runtime_error&) {
    return 2;
  }
  return lanczos.info() == Spectra::CompInfo::Successful && lanczos.eigenvalues()[0] > 0
             ? 1 / lanczos.eigenvalues()[0]
             : 2;
}

double eigenvalue_from_below(const network& part) {
  // Pivots cannot be trusted within this distance of an eigenvalue.
  constexpr double margin = 32 * DBL_EPSILON;
  cholesky pivots(part.rows(), {}, 5e11, true);
  const index constants = part.has_leaks() ? 0 : 1;
  double sigma = ritz_value(part);
  values diagonal(part.size());
  for (double shift = 1e-7; sigma > 2 * margin; shift = std::min(30 * shift, 0.5)) {
    sigma *= 1 - shift;
    for (index i = 0; i < part.size(); ++i) diagonal[i] = part.diagonal(i) - sigma;
    if (pivots.negative_pivots(diagonal) == constants) return std::max(sigma - margin, 0.0);
  }
  return 0;
}

// Each vertex is within `size` edges of a zero of v, so |v|^2 <= size^2 |v|_A^2 / lightest.
double eigenvalue_from_paths(const network& net, const index* first, const index* last) {
  double lightest = infinity;
  for (const index* v = first; v != last; ++v) {
    if (net.leak(*v) > 0) lightest = std::min(lightest, net.leak(*v));
    net.rows().neighbours(
        *v, [&](index /*j*/, double weight) { lightest = std::min(lightest, weight); });
  }
  const auto size = static_cast<double>(last - first + 1);
  return lightest / (size * size);
}

}  // namespace

values poincare_constants(const network& net) {
  net.require_plain("the Poincare constant");
  const member_lists members(net.components());
  values constants(net.components().count, infinity);
  indices local(net.size());
  for (index c = 0; c < net.components().count; ++c) {
    if (net.floats(c) && members.size(c) == 1) continue;
    const index* first = members.vertices.data() + members.offsets[c];
    const index* last = first + members.size(c);
    double scale = 0;
    const network part = free_part(net, first, last, local, scale);
    if (part.size() == 0) continue;
    constants[c] = std::sqrt(
        std::max(scale * eigenvalue_from_below(part), eigenvalue_from_paths(net, first, last)));
  }
  return constants;
}

double smallest_poincare_constant(const network& net) {
  double smallest = infinity;
  for (const double constant : poincare_constants(net)) smallest = std::min(smallest, constant);
  return smallest;
}

}  // namespace hypercircle::detail
