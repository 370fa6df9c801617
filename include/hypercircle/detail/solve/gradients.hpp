// Derivatives by the weights of some lines.

#ifndef HYPERCIRCLE_DETAIL_SOLVE_GRADIENTS_HPP
#define HYPERCIRCLE_DETAIL_SOLVE_GRADIENTS_HPP

#include <hypercircle/detail/solve/engine.hpp>

namespace hypercircle::detail {

struct line_gradient : gradient_result {
  values value;
};

/// Of the sum over k of sensitivities[k]'u, for the potential u of loads[k].
line_gradient gradient_of_potentials(const engine& solver, const arc_list& lines,
                                     const std::vector<values>& loads,
                                     const std::vector<values>& sensitivities,
                                     const solve_options& options);

line_gradient gradient_of_energy(const engine& solver, const arc_list& lines, const values& load,
                                 const solve_options& options);

line_gradient gradient_of_resistance(const engine& solver, const arc_list& lines,
                                     const vertex_pair& ends, const solve_options& options);

}  // namespace hypercircle::detail

#endif
