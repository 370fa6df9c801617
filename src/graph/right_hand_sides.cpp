// From a matrix's right-hand side to a load and fixed values, and back. The matrix may be negated,
// and its Dirichlet rows hold values, not loads.

#include <hypercircle/detail/graph/network.hpp>

#include "arithmetic/floating_point.hpp"

namespace hypercircle::detail {

vertex_values numbered_boundary::take_fixed_values(values& load) const {
  const default_rounding guard;
  vertex_values taken;
  for (const auto& [i, scale] : dirichlet_rows)
    taken.emplace_back(i, std::exchange(load[i], 0) / scale);
  for (double& value : load) value = is_negated ? -value : value;
  return taken;
}

// Their values are zero until a right-hand side gives others.
void network::fix_dirichlet_rows() {
  vertex_values& listed = matrix_form_.dirichlet_rows;
  std::sort(listed.begin(), listed.end());
  listed.erase(std::unique(listed.begin(), listed.end()), listed.end());
  vertex_values zeros;
  for (const auto& [i, scale] : listed) {
    if (is_fixed(i))
      throw input_error("vertex " + name_(i) + " has a Dirichlet row, and is fixed as well");
    if (!zeros.empty() && zeros.back().first == i)
      throw input_error("vertex " + name_(i) + " has two different Dirichlet rows");
    zeros.emplace_back(i, 0);
  }
  fix(zeros);
}

numbered_boundary network::stated_conditions() const {
  numbered_boundary stated = conditions_with_drops();
  stated.is_negated = matrix_form_.is_negated;
  const vertex_values& listed = stated.dirichlet_rows = matrix_form_.dirichlet_rows;
  const auto has_row = [&](const auto& fixed) {
    return std::binary_search(listed.begin(), listed.end(), fixed,
                              [](const auto& a, const auto& b) { return a.first < b.first; });
  };
  stated.fixed.erase(std::remove_if(stated.fixed.begin(), stated.fixed.end(), has_row),
                     stated.fixed.end());
  return stated;
}

network network::translate(values& load) const {
  if (!translates_loads()) return *this;
  check_vector(load, "the load");
  const numbered_boundary stated = stated_conditions();
  numbered_boundary plain{stated.fixed, stated.leaks, stated.shorts};
  plain.drops = stated.drops;
  for (const auto& fixed : stated.take_fixed_values(load)) plain.fixed.push_back(fixed);
  return with(graph_, plain);
}

network network::translate(std::vector<values>& loads) const {
  if (!translates_loads()) return *this;
  values first = loads.empty() ? values(size(), 0.0) : loads[0];
  network plain = translate(first);
  for (values& load : loads) translate_for(plain, load);
  return plain;
}

void network::translate_for(const network& plain, values& load) const {
  check_vector(load, "the load");
  for (const auto& [i, value] : matrix_form_.take_fixed_values(load)) {
    if (value == plain.fixed_value(i)) continue;
    throw input_error(
        "the loads differ in the matrix's Dirichlet rows, but aggregates take one set of fixed "
        "values: those of the first load, or with no load zeros");
  }
}

void network::to_right_hand_side(values& load, const values& potential) const {
  for (double& value : load) value = matrix_form_.is_negated ? -value : value;
  for (const auto& [i, scale] : matrix_form_.dirichlet_rows) load[i] = scale * potential[i];
}

}  // namespace hypercircle::detail
