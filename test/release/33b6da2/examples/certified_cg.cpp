// A user's own conjugate gradients, written with uBLAS, stopped on a guaranteed bound.

#include <boost/numeric/ublas/operation.hpp>
#include <cstdio>
#include <hypercircle.hpp>
#include <hypercircle/ublas.hpp>

namespace hc = hypercircle;
namespace ublas = boost::numeric::ublas;

int main() try {
  const hc::compact_graph g = hc::generate_graph("grid:40x40,decades=3");
  const auto weight = get(boost::edge_weight, g);
  const hc::sparse_matrix a = hc::laplacian_matrix(g, weight);
  const ublas::vector<double> f =
      ublas::unit_vector<double>(1600, 0) - ublas::unit_vector<double>(1600, 1599);
  ublas::vector<double> x(1600, 0.0);
  ublas::vector<double> r = f;
  ublas::vector<double> p = f;
  ublas::vector<double> q(1600);

  // [certified_cg]
  const hc::solver judge(g, weight);
  hc::certify_options quick;
  quick.one_sweep = true;
  // [certified_cg]
  std::puts(" step   residual   bound on the relative error");
  for (int step = 1; step <= 5000; ++step) {
    ublas::axpy_prod(a, p, q, true);
    const double before = inner_prod(r, r);
    const double length = before / inner_prod(p, q);
    x += length * p;
    r -= length * q;
    p = r + inner_prod(r, r) / before * p;

    const double bound = judge.certify(&f(0), &x(0), quick).relative_upper;
    if (step % 100 == 0 || bound <= 1e-6)
      std::printf("%5d %10.2e %10.2e\n", step, norm_2(r) / norm_2(f), bound);
    if (bound <= 1e-6) break;
  }
  const hc::error_bounds error = hc::certify(a, f, x);
  std::printf("the error is between %.3e and %.3e\n", error.lower, error.upper);
  return error.relative_upper <= 1e-6 ? 0 : 1;
} catch (const std::exception& e) {
  std::fprintf(stderr, "%s\n", e.what());
  return 1;
}
