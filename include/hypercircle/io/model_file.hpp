// A reduced model in one file, which needs no other.

#ifndef HYPERCIRCLE_IO_MODEL_FILE_HPP
#define HYPERCIRCLE_IO_MODEL_FILE_HPP

#include <hypercircle/io/reduction_file.hpp>

namespace hypercircle {
namespace detail {

/// `stated` is for a model that took plain loads: the network whose right-hand sides it is to take.
void write_model(const std::string& path, const reduced_network& model, const graph_file& source,
                 const network* stated = nullptr);

}  // namespace detail

/// `source` is the file of the large graph, whose names, units and own load are then saved too.
/// Replaces the file whole or not at all.
template <class Graph>
void save_model(const std::string& path, const reduced_model<Graph>& model,
                const graph_file& source = {}) {
  detail::write_model(path, detail::model_access::open(model), source);
}

/// Its vertices are the positions in vertices(g) of the graph that was reduced.
struct saved_model {
  graph_file source;  ///< with the large graph and its conditions
  std::vector<std::size_t> aggregates;
  reduced_model<compact_graph> model;
};

/// Throws input_error for a file that is truncated, altered, or from a newer version.
saved_model load_model(const std::string& path, unsigned threads = 1);

}  // namespace hypercircle

#endif
