// Saved models, as the program and the Python package use them.

#ifndef HYPERCIRCLE_SRC_IO_MODELS_MODEL_FILE_HPP
#define HYPERCIRCLE_SRC_IO_MODELS_MODEL_FILE_HPP

#include <hypercircle/io/model_file.hpp>

#include "io/models/archive.hpp"

namespace hypercircle::detail {

struct model_contents {
  graph_file source;  ///< with the graph and the conditions that were reduced
  reduced_network model;
};

/// `stated` is as for record_of.
void send_model(const byte_sink& sink, const reduced_network& model, const graph_file& source,
                const network* stated = nullptr);

struct model_reading {
  solver_settings settings = {};
  bool takes_plain_loads = false;  ///< even if its source is a matrix with right-hand sides

  /// The names for messages, from those of the file.
  std::function<vertex_names(const vertex_names&)> shown = {};
};

/// `name` stands for the file in messages.
model_contents read_model(std::istream& in, const std::string& name, const model_reading& options);
model_contents read_model(const std::string& path, const model_reading& options);

}  // namespace hypercircle::detail

#endif
