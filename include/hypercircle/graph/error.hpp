// The exceptions that the library throws. A message names a vertex by its position in
// vertices(g), counted from 0.

#ifndef HYPERCIRCLE_GRAPH_ERROR_HPP
#define HYPERCIRCLE_GRAPH_ERROR_HPP

#include <hypercircle/graph/codes.hpp>
#include <stdexcept>
#include <string>

namespace hypercircle {

/// The base of every exception below; thrown itself when a computation or a write fails.
class error : public std::runtime_error {
 public:
  explicit error(const std::string& message, error_code code = error_code::failure)
      : std::runtime_error(message), code_(code) {}

  error_code code() const noexcept { return code_; }

 private:
  error_code code_;
};

/// A graph, vector, option or file that cannot be used.
class input_error : public error {
 public:
  explicit input_error(const std::string& message, error_code code = error_code::bad_input)
      : error(message, code) {}
};

/// A load that does not sum to zero on a component with no fixed vertex and no leak.
class unbalanced_load : public input_error {
 public:
  explicit unbalanced_load(const std::string& message)
      : input_error(message, error_code::unbalanced_load) {}
};

/// An aggregate whose vertices are not connected within it.
class disconnected_aggregate : public input_error {
 public:
  explicit disconnected_aggregate(const std::string& message)
      : input_error(message, error_code::disconnected_aggregate) {}
};

/// A Cholesky factor that would take too much memory or time.
class factor_too_large : public error {
 public:
  explicit factor_too_large(const std::string& message)
      : error(message, error_code::factor_too_large) {}
};

namespace detail {

/// The shortest text that reads back as the same double, in any locale.
std::string to_text(double value);

/// The value to a few significant digits, for messages.
std::string to_text(double value, int digits);

}  // namespace detail
}  // namespace hypercircle

#endif
