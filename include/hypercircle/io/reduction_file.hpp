// Reduced graphs as files: MATPOWER cases, SPICE netlists, and the formats of write_graph.

#ifndef HYPERCIRCLE_IO_REDUCTION_FILE_HPP
#define HYPERCIRCLE_IO_REDUCTION_FILE_HPP

#include <hypercircle/io/graph_file.hpp>
#include <hypercircle/reduce/model.hpp>

namespace hypercircle {

struct write_options {
  /// On the large graph, for a case or a netlist. If it is empty, the source's own load is written.
  std::vector<double> load = {};

  /// Whether that load counts the source's phase shifts, as those of dispatch_load do.
  bool is_dispatch = false;

  bool keep_names = false;  ///< terminals keep their names or bus numbers

  /// In place of the source's names: one for each terminal, or for each aggregate.
  std::vector<std::string> terminal_names = {};
};

/// The form in which a file of this name holds a reduced graph; see reduction_options::format.
reduced_format reduced_format_of(const std::string& path);

/// A case's load for these net injections in MW, with its phase shifts.
std::vector<double> dispatch_load(const graph_file& source, const std::vector<double>& megawatts);

/// A case's phase shifts, for reduction_options::line_offsets.
std::vector<weighted_edge> line_offsets(const graph_file& source);

/// Has the options monitor the lines of a case that matter. With no hours, those are all that some
/// dispatch can overload at the case's own demand. With hours, which are loads from dispatch_load,
/// they are the lines that come near their ratings in those.
void monitor_lines(const graph_file& source, const std::vector<std::vector<double>>& hours,
                   reduction_options& options);

/// Fills in what a netlist says about its reduction: its capacitors, and that inner vertices may be
/// kept. For a passive_part it also keeps the nodes that other cards name. They are the terminals
/// if it has ports or devices, or if there is a frequency, unless the options ask for aggregates.
void use_netlist(const graph_file& source, reduction_options& options);

namespace detail {

/// The same for its network, to which conditions may have been added.
void use_netlist(const graph_file& source, const network& net, reduction_options& options);

/// Throws input_error if there is a source, and it has another number of vertices.
void check_source(const graph_file& source, std::size_t size);

/// With terminals, a name for each aggregate. Else none.
std::vector<std::string> aggregate_names(const reduction& result, const graph_file& source,
                                         const write_options& options);

notes write_reduced_network(const std::string& path, const reduced_network& model,
                            const graph_file& source, const write_options& options);

}  // namespace detail

/// Writes a case for the extension .m, a netlist for .sp, and else as write_graph does. `source` is
/// the file of the large graph, or `{}` if there is none. Returns what the user should be told.
template <class Graph>
std::vector<note> write_reduction(const std::string& path, const reduced_model<Graph>& model,
                                  const graph_file& source = {},
                                  const write_options& options = {}) {
  return detail::write_reduced_network(path, detail::model_access::open(model), source, options);
}

}  // namespace hypercircle

#endif
