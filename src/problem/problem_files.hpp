// A whole problem from its files: the graph, its conditions, and its loads.

#ifndef HYPERCIRCLE_SRC_PROBLEM_PROBLEM_FILES_HPP
#define HYPERCIRCLE_SRC_PROBLEM_PROBLEM_FILES_HPP

#include <hypercircle/io/graph_file.hpp>

#include "io/models/model_file.hpp"
#include "io/tables/terminal_files.hpp"
#include "io/text/failure_notes.hpp"
#include "problem/problem_rules.hpp"

namespace hypercircle::detail {

/// When to take the passive part of a netlist in place of its graph at DC.
enum class passive_use { never, beyond_dc, always };

/// Paths; an empty one is not read.
struct problem_sources {
  std::string graph;      ///< or a generator
  bool is_model = false;  ///< `graph` is a saved model, whose fixed vertices may get new values
  read_options reading;
  passive_use passive = passive_use::never;
  std::string fixed;
  std::string leaks;
  std::string grounds;  ///< resistances to ground
  std::string merge;
  std::string across;  ///< an axis: its number from 0, or x, y or z
  std::string terminals;
  bool merges_terminals = false;  ///< each region for good, and not only while it is in use
  std::vector<std::string>
      loads;             ///< files, or smooth[:SEED], random[:SEED], dipole:S,T, indicator:V
  std::string dispatch;  ///< for a case, in their place: a column of MW for each hour
  bool balance = false;
  bool needs_load = false;
  unsigned threads = 0;
  solve_method method = solve_method::automatic;

  /// Whether a problem with no load still asks something. Its load is then zero. `across` counts
  /// even where no cell of its faces conducts, and so fixes nothing.
  bool is_driven(bool has_fixed) const { return has_fixed || !across.empty(); }

  /// Whether `across` is the only condition and there is no load, so that energy is conductance.
  bool measures_conductance() const {
    return !across.empty() && loads.empty() && fixed.empty() && leaks.empty() && grounds.empty();
  }
};

/// What one of problem_sources::loads asks for.
struct load_recipe {
  load_recipe(const std::string& text, const vertex_names& names);

  enum { file, noise, dipole, indicator } kind = file;
  std::string where;  ///< starts a message about it
  int steps = 0;
  std::uint64_t seed = 0;
  std::string source;  ///< names of vertices
  std::string target;
};

/// A resistance of 0 fixes its vertex at 0.
void add_grounds(numbered_boundary& conditions, const vertex_values& resistances);

class stated_problem {
 public:
  /// Reads all but the loads, which need the network.
  explicit stated_problem(const problem_sources& sources);

  /// The network takes plain loads; read_loads translates a matrix's right-hand sides.
  network make_network();

  /// The way back: such a network, taking the matrix's right-hand sides again.
  network as_stated(const network& net) const;

  /// With no load given, it is the source's own, or with fixed vertices one of zeros. Sets the
  /// network's fixed values to those of the first load.
  void read_loads(network& net);

  /// Whether the fixed values differ from load to load, and the network with those of one.
  bool has_several_boundaries() const { return boundaries_.size() > 1; }
  network network_for(const network& net, std::size_t load) const;

  /// Whether the loads are the source's own or a dispatch, to which its flux_offsets belong.
  bool has_own_load() const { return sources_.loads.empty() && !file.load.empty(); }

  index vertex_named(const std::string& name, const std::string& where) const;
  vertex_files files() { return files_for(file.names); }
  vertex_files files_for(const vertex_names& names) {
    return {names, file.notes, sources_.reading.style.decimal, sources_.reading.encoding};
  }

  /// One column of values, such as shares.
  values read_column(const std::string& path, table_kind kind, const table_row& usual);

  partition read_aggregates(const std::string& path);

  /// The source's own zones of that name, or null.
  const std::vector<std::size_t>* own_zones(const std::string& name) const;

  std::optional<model_contents> saved;  ///< its source has moved to `file`
  graph_file file;                      ///< its notes grow with each file that is read
  std::vector<values> loads;
  named_regions terminals;  ///< their vertices; none for one that is off the map

 private:
  void read_regions();
  void fix_faces();
  void read_fixed();
  void take_new_values(const vertex_table& table);
  void read_dispatch();
  vertex_values read_listed(const std::string& path, table_kind kind, const table_row& usual);
  void add_load(const network& net, const std::string& source);
  void pair_loads_with_boundaries();

  failure_notes::source told_{file.notes};
  const problem_sources& sources_;
  numbered_boundary conditions_;
  std::vector<values> boundaries_;  // the fixed values for each load
  std::vector<char> is_from_file_;  // each load
};

}  // namespace hypercircle::detail

#endif
