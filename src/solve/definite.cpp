#include "solve/definite.hpp"

#include <hypercircle/graph/generators.hpp>
#include <hypercircle/graph/operators.hpp>

#include "linear/conjugate_gradients.hpp"
#include "linear/factor_forecast.hpp"
#include "solve/method_choice.hpp"
#include "solve/signs.hpp"

namespace hypercircle::detail {
namespace {

// So few solves cost less than the factors, and give the gap more sharply.
constexpr double few_negative_weights = 24;
constexpr double factors_needed = 4;
constexpr int power_steps = 12;

// From above, by the power method on A^-1 |A|.
double estimated_gap(const network& net, const network& sizes, const direct_method& method) {
  values x = smoothed_noise(sizes, 0, 1);
  std::unique_ptr<inner_solver::workspace> work;
  double estimate = 1;
  for (int step = 0; step < power_steps; ++step) {
    const values load = x;
    std::vector<correction> batch{{&x}};
    method.run(batch, work, {});
    const values image = laplacian_of(sizes, x);
    const auto quotient = static_cast<double>(dot(x, load) / dot(x, image));
    if (!(quotient > 0)) break;
    estimate = std::min(estimate, quotient);
    const double unit = unit_for(largest_magnitude(image, 1));
    for (index i = 0; i < net.size(); ++i) x[i] = unit * image[i];
  }
  return estimate;
}

network lowered(const network& net, double gap) {
  adjacency rows = net.rows();
  for (double& weight : rows.weights) weight -= gap * std::abs(weight);
  numbered_boundary conditions = net.conditions();
  for (auto& leak : conditions.leaks) leak.second -= gap * std::abs(leak.second);
  return network(from_tidy_rows(std::move(rows), 0, true), conditions);
}

// The computed factor has L L' = B + E, where |E_ij| is at most c epsilon sqrt(B_ii B_jj) on its
// pattern, and c is the shorter of the two rows. So the diagonal is first lowered by c epsilon
// times itself for each entry of its row and column, and by the rounding of B.
bool has_gap(const network& net, const network& sizes, const factor_layout& layout, double gap) {
  grounded_factor shifted(lowered(net, gap), factor_kind::held, cholesky::default_flops, layout);
  values diagonal = shifted.diagonal();
  if (!(shifted.method.factorize(diagonal) > 0)) return false;
  const auto [in_row, in_column] = shifted.method.entry_counts();
  values size(diagonal.size(), 0.0);
  values terms = size;
  for (index i = 0; i < net.size(); ++i) {
    size[shifted.groups.of[i]] += sizes.diagonal(i);
    terms[shifted.groups.of[i]] += net.rows().degree(i) + 1;
  }
  for (index r = 0; r < count_of(diagonal); ++r) {
    if (shifted.is_held[r] != 0) continue;
    if (!is_in_safe_range(size[r])) return false;
    const double products = (in_row[r] + 8.0) * (in_row[r] + in_column[r]);
    diagonal[r] -= DBL_EPSILON * (products + 4 * (terms[r] + 8)) * size[r];
  }
  return shifted.method.factorize(diagonal) > 0;
}

}  // namespace

std::optional<definite_matrix> confirm_definite(const network& net, solve_method wanted) {
  for (index i = 0; !net.has_shorts() && i < net.size(); ++i) {
    if (!net.is_fixed(i) && net.diagonal(i) < 0) return {};
  }
  const network negative = negative_part_of(net);
  const double count =
      negative.rows().edge_count() + static_cast<double>(negative.conditions().leaks.size());
  const bool is_many = count > sign_analysis::most_negative_edges;

  const bool must_try = is_many || wanted == solve_method::direct;
  if (!must_try && (wanted == solve_method::multilevel || count <= few_negative_weights)) return {};
  const double most_flops =
      must_try ? cholesky::default_flops
               : (flops_for_solves(net, count) + std::pow(count, 3)) / factors_needed;
  if (forecast_flops(net.skeleton()) > 30 * most_flops) return {};
  try {
    definite_matrix found;
    {
      grounded_factor factor(net, factor_kind::held, most_flops);
      if (!factor.compute()) return {};
      found.method = std::make_unique<const direct_method>(net, factor);
    }
    const network sizes = net.magnitudes();
    const double estimate = estimated_gap(net, sizes, *found.method);
    for (const double share : {0.8, 0.4, 0.05}) {
      const double gap = share * estimate - 50 * net.weight_rounding();
      if (!(gap > 0) || !has_gap(net, sizes, found.method->layout(), share * estimate)) continue;
      found.basis =
          signed_basis(certificate_basis(sizes, certificate_forest(sizes)), negative, gap, true);
      return found;
    }
  } catch (const factor_too_large&) {
    return {};
  }
  return {};
}

double semidefinite_gap(const network& net, const solver_settings& settings,
                        const std::string& task) {
  if (!net.is_signed()) return 1;
  const engine solver(net, settings, false);
  if (solver.inner().basis().is_definite) return solver.inner().basis().gap;
  throw input_error("the negative weights give the matrix a negative eigenvalue, and " + task +
                        " needs a semidefinite one",
                    error_code::indefinite_response);
}

}  // namespace hypercircle::detail
