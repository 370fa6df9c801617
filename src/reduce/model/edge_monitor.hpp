// The large graph's own flows on chosen edges, for any load.

#ifndef HYPERCIRCLE_SRC_REDUCE_MODEL_EDGE_MONITOR_HPP
#define HYPERCIRCLE_SRC_REDUCE_MODEL_EDGE_MONITOR_HPP

#include <hypercircle/detail/reduce/model.hpp>

namespace hypercircle::detail {

class edge_monitor {
 public:
  /// For a network that takes plain loads.
  edge_monitor(engine solver, arc_list lines);

  line_fluxes flows_under(const values& load) const;

 private:
  engine solver_;
  arc_list lines_;
  std::vector<values> factors_;  // of each line, if they are few
  values errors_;                // of a product with those, over the load's 1-norm
  line_fluxes driven_;           // by the fixed values alone
};

}  // namespace hypercircle::detail

#endif
