// A whole problem from its files: the graph, its conditions, and its loads.

#ifndef HYPERCIRCLE_SRC_IO_FORMATS_PROBLEM_FILES_HPP
#define HYPERCIRCLE_SRC_IO_FORMATS_PROBLEM_FILES_HPP

#include <hypercircle/io/graph_file.hpp>

#include "io/formats/vertex_tables.hpp"

namespace hypercircle::detail {

/// Paths; an empty one is not read.
struct problem_sources {
  std::string graph;  ///< or a generator
  read_options reading;
  std::string fixed;
  std::string leaks;
  std::string merge;
  std::vector<std::string>
      loads;  ///< files, or smooth[:SEED], random[:SEED], dipole:S,T, indicator:V
  bool balance = false;
};

class stated_problem {
 public:
  /// Reads all but the loads, which need the network.
  explicit stated_problem(const problem_sources& sources);

  /// The network takes plain loads; read_loads translates a matrix's right-hand sides.
  network make_network();

  /// With fixed vertices and no load, there is one of zeros. Sets the network's fixed values to
  /// those of the first load.
  void read_loads(network& net);

  /// Whether the fixed values differ from load to load, and the network with those of one.
  bool has_several_boundaries() const { return boundaries_.size() > 1; }
  network network_for(const network& net, std::size_t load) const;

  /// The input's lines if they were kept, and else the edges and the file's shorts.
  array<arc> lines(const network& net) const;

  index vertex_named(const std::string& name, const std::string& where) const;
  vertex_files files() { return {file.names, file.notes, sources_.reading.style.decimal}; }

  /// One column of values, such as shares.
  values read_column(const std::string& path, table_kind kind, const table_row& usual);
  partition read_aggregates(const std::string& path);

  graph_file file;  ///< its notes grow with each file that is read
  std::vector<values> loads;

 private:
  vertex_values read_listed(const std::string& path, table_kind kind, const table_row& usual);
  void add_load(const network& net, const std::string& source);
  void pair_loads_with_boundaries();
  void check_loads(const network& net);

  const problem_sources& sources_;
  numbered_boundary conditions_;
  std::vector<values> boundaries_;  // the fixed values for each load
  std::vector<char> is_from_file_;  // each load
};

}  // namespace hypercircle::detail

#endif
