// Saved models, as the program and the Python package use them.

#ifndef HYPERCIRCLE_SRC_IO_MODELS_MODEL_FILE_HPP
#define HYPERCIRCLE_SRC_IO_MODELS_MODEL_FILE_HPP

#include <hypercircle/io/model_file.hpp>

#include "io/models/archive.hpp"

namespace hypercircle::detail {

struct model_contents {
  graph_file source;  ///< with the graph and the conditions that were reduced
  reduced_network model;
  bool balance = false;
};

/// Refers to its parts.
struct model_to_save {
  const reduction& found;
  const reduced_model_data& model;
  const graph_file& source;
  bool balance = false;

  /// For a model that took plain loads: the network with the right-hand sides that it is to take.
  std::optional<network> stated = {};
};

void send_model(const byte_sink& sink, const model_to_save& all);
void write_model(const std::string& path, const model_to_save& all);

struct model_reading {
  unsigned threads = 1;
  bool takes_plain_loads = false;  ///< even if its source is a matrix with right-hand sides

  /// The names for messages, from those of the file.
  std::function<vertex_names(const vertex_names&)> shown = {};
};

/// `name` stands for the file in messages.
model_contents read_model(std::istream& in, const std::string& name, const model_reading& options);
model_contents read_model(const std::string& path, const model_reading& options);

}  // namespace hypercircle::detail

#endif
