// A model as plain data, which is all that a file needs to know of it. These structs are the saved
// format, and change only with its version.

#ifndef HYPERCIRCLE_DETAIL_REDUCE_RECORD_HPP
#define HYPERCIRCLE_DETAIL_REDUCE_RECORD_HPP

#include <hypercircle/detail/reduce/model.hpp>

namespace hypercircle::detail {

/// Each edge is in the row of its lower end.
struct network_record {
  adjacency edges;
  double weight_rounding = 0;
  bool may_be_negative = false;
  numbered_boundary conditions;
};

struct response_record {
  indices nodes;
  indices parents;
  values scales;
  values factor;  ///< its lower triangle, by columns
  std::tuple<double, double, double, double, bool> numbers;
};

struct basis_record {
  std::vector<indices> columns;
  std::tuple<double, double, double, double, bool, values> bounds;
};

using result_record =
    std::tuple<interval, std::vector<error_bounds>, bool, stop_reason, std::vector<double>,
               std::vector<interface_transfers>, double, double, std::optional<flow_report>,
               std::vector<weighted_edge>, std::vector<double>, std::optional<basis_report>,
               std::vector<double>, double>;

/// What format version 4 adds. A model of version 3 has none of it.
struct later_record {
  values offset_loads;
  double relative_mean_error_upper = HUGE_VAL;
  std::optional<transport_report> transport;
  std::vector<monitored_edge> monitored;
  monitor_rule monitored_by = monitor_rule::unset;
  std::vector<weighted_edge> couplings;
  std::optional<time_report> time;
  index inner_vertices = 0;
};

struct model_record {
  network_record large;
  values fixed_values;  ///< of all the vertices that are fixed, in their order
  indices kept;
  std::tuple<partition, partition, values> space;
  network_record reduced;
  interval response;
  double response_risk = 0;
  std::optional<response_record> measured;
  double gap = 1;
  index terminal_count = 0;
  reduced_format format = reduced_format::graph;
  std::optional<values> offsets;
  std::optional<basis_record> basis;  ///< without its entries, which are too many to copy
  result_record result;
  later_record later;
};

/// `stated` is the network with the right-hand sides that the saved model is to take, or null for
/// the model's own.
model_record record_of(const reduced_network& model, const network* stated);
const values& basis_entries(const reduced_model_data& model);

struct restored_model {
  network stated;
  reduced_network model;
};

/// Checks all that the model relies on. With `takes_plain_loads` it takes no right-hand sides.
restored_model model_of(model_record record, values basis_entries, const vertex_namer& name,
                        const solver_settings& settings, bool takes_plain_loads);

/// For content that passes its checksum, but that no version wrote. Throws input_error.
void require_sound(bool holds, const char* part);

}  // namespace hypercircle::detail

#endif
