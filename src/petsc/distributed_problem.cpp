#include "petsc/distributed_problem.hpp"

#include "graph/norms.hpp"

namespace hypercircle::detail {
namespace {

template <class Make>
network network_together(const communicator& ranks, const Make& make) {
  std::optional<network> made;
  ranks.together([&] { made.emplace(make()); });
  return std::move(*made);
}

network taking(const distributed_network& on, values& load, bool is_right_hand_side) {
  on.check_vector(load, "the load");
  return network_together(on.ranks, [&] {
    return is_right_hand_side && on.net.translates_loads() ? on.net.translate(load) : on.net;
  });
}

}  // namespace

template <class Term>
balls distributed_network::floating_sums(const Term& term) const {
  if (!tree.has_floating()) return balls(net.components().count, ball{0, 0, 0});
  return tree.floating_totals(enclosed_sums(net.components(), [&](index i) {
    return exact_pair{term(i), 0};
  }));
}

distributed_network::distributed_network(communicator all, subdomain own)
    : ranks(std::move(all)),
      domain(std::move(own)),
      net(network_together(
          ranks, [&] { return network(domain.graph, domain.conditions, domain.namer()); })),
      tree(ranks, domain, net),
      sizes_(floating_sums([](index /*i*/) { return 1.0; })) {}

balls distributed_network::negated_means(const values& x) const {
  balls means = floating_sums([&](index i) { return -x[i]; });
  for (std::size_t c = 0; c < means.size(); ++c) means[c] = mean_of(means[c], sizes_[c].centre());
  return means;
}

double distributed_network::largest_mean(const values& x) const {
  double largest = 0;
  for (const ball& mean : negated_means(x)) {
    const double size = (std::abs(mean.centre()) + mean.error_bound()) * (1 + 2 * DBL_EPSILON);
    largest = std::isnan(size) ? infinity : std::max(largest, size);
  }
  return ranks.largest(largest);
}

double distributed_network::largest_magnitude(const values& x) const {
  return ranks.largest(detail::largest_magnitude(x, 1));
}

void distributed_network::remove_means(values& x) const {
  if (!tree.has_floating()) return;
  const balls shift = negated_means(x);
  for (index i = 0; i < domain.owned(); ++i) x[i] += shift[net.components().of[i]].centre();
}

void distributed_network::check_vector(const values& x, const std::string& what) const {
  ranks.together([&] { net.check_vector(x, what); });
}

double distributed_network::check_load(const values& load, bool balance) const {
  if (!tree.has_floating()) return 0;
  const double unit = unit_for(largest_magnitude(load));
  const balls excess = floating_sums([&](index i) { return unit * load[i]; });
  const balls total = floating_sums([&](index i) { return std::abs(unit * load[i]); });
  double largest = 0;
  ranks.together([&] {
    for (const index root : tree.roots()) {
      const index c = net.components().of[root];
      if (excess[c].centre() == 0) continue;
      const double part = std::abs(excess[c].centre()) / total[c].centre();
      if (part >= rounding_excess && !balance)
        refuse_excess(excess[c].centre() / unit, net.name(root),
                      static_cast<std::size_t>(sizes_[c].centre()));
      largest = std::max(largest, part);
    }
  });
  return ranks.largest(largest);
}

distributed_problem::distributed_problem(const distributed_network& on, values load,
                                         bool is_right_hand_side)
    : whole(on),
      load_(std::move(load)),
      net_(taking(on, load_, is_right_hand_side)),
      posed_(net_, on.tree.basis(), balanced_load(net_, load_, on.negated_means(load_)), 1, 1,
             &on.tree),
      bounds(posed_, store_) {
  posed_.is_homogeneous = !on.ranks.any(!posed_.is_homogeneous);
  posed_.is_unloaded = !on.ranks.any(!posed_.is_unloaded);
}

void distributed_problem::admit(values& potential) const {
  net_.impose(potential);
  whole.domain.refresh(potential);
}

wide_interval distributed_problem::distance(const values& a, const values& b) const {
  return posed_.whole_norm(norm_bounds(net_, a, -1, b, 1));
}

certificate distributed_problem::sweep(const values& v, const equilibrator::judge& is_enough,
                                       values* residual) {
  values no_correction;
  return bounds.certify(v, no_correction, residual, is_enough);
}

}  // namespace hypercircle::detail
