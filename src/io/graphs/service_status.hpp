// The column or attribute that says which edges are in service.

#ifndef HYPERCIRCLE_SRC_IO_GRAPHS_SERVICE_STATUS_HPP
#define HYPERCIRCLE_SRC_IO_GRAPHS_SERVICE_STATUS_HPP

#include "io/graphs/graph_builder.hpp"

namespace hypercircle::detail {

/// An open switch conducts nothing, but an open valve does. So only truth values decide. Any other
/// word passes if all edges have the same, and is refused if they differ.
class service_status {
 public:
  explicit service_status(const graph_builder& builder) : builder_(builder) {}

  /// Whether this is its name. Throws input_error for a second such name.
  bool is(std::string_view name);

  bool is_in_service(std::string_view text, std::size_t line);

 private:
  std::optional<bool> meaning_of(std::string_view text) const;

  const graph_builder& builder_;
  std::string name_;
  std::string plain_name_;
  std::optional<std::string> first_text_;
};

}  // namespace hypercircle::detail

#endif
