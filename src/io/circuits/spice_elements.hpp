// One element of a netlist, as it acts at DC. Each parameter is used, known to change nothing, or
// refused.

#ifndef HYPERCIRCLE_SRC_IO_CIRCUITS_SPICE_ELEMENTS_HPP
#define HYPERCIRCLE_SRC_IO_CIRCUITS_SPICE_ELEMENTS_HPP

#include "io/circuits/spice_cards.hpp"

namespace hypercircle::detail {

/// SPICE's own, in degrees Celsius.
inline constexpr double nominal_temperature = 27;

struct element_value {
  double value = 0;  ///< with its multiplier
  bool is_from_waveform = false;
  bool depends_on_temperature = false;
  bool may_mean_atto = false;  ///< it has the unit A, which newer simulators read as 1e-18
  bool lags = false;           ///< it is an inductor, or has parasitics that act in time
  bool is_plain = true;        ///< it is its value in every analysis
  std::string model;           ///< the name that follows its value, if any
};

/// For a card of R, I, V, C or L, whose second and third words are its nodes.
element_value value_of_element(const spice_card& card);

}  // namespace hypercircle::detail

#endif
