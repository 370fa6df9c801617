#include "support/random_problem.hpp"

BOOST_AUTO_TEST_SUITE(cliques_test)
using namespace support;

// Each clique takes in one to three vertices of a random problem.
BOOST_AUTO_TEST_CASE(cliques_are_eliminated_exactly) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    random_problem p(seed, {6, 6, seed % 2 == 1, seed % 3 == 0});
    const unsigned core = p.size;
    for (unsigned clique = 0; clique < 3; ++clique) {
      std::set<std::size_t> members;
      for (unsigned k = 0; k <= clique; ++k) members.insert(p.random.below(core));
      for (unsigned k = 9 + p.random.below(8); k-- > 0; ++p.size) {
        p.component.push_back(p.size);
        p.group.push_back(p.size);
        for (const std::size_t other : members)
          p.join(other, p.size, std::pow(10.0, 3 * p.signed_uniform()));
        members.insert(p.size);
      }
    }
    if (seed % 4 == 1) p.conditions.leaks.emplace_back(p.size - 1, 0.5);
    p.load = p.balanced(p.random_vector(p.size));
    numbers u(p.size);
    const hc::solve_result found = hc::solve(p.g, p.weight(), p.load.data(), u.data());
    BOOST_TEST((found.converged && found.iterations <= 2), "seed " << seed);
    BOOST_TEST(p.error_of(u) <= 1e-10 * std::sqrt(found.energy.upper), "seed " << seed);
  }
}

BOOST_AUTO_TEST_SUITE_END()
