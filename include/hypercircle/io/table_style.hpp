// What a table's own text may leave open.

#ifndef HYPERCIRCLE_IO_TABLE_STYLE_HPP
#define HYPERCIRCLE_IO_TABLE_STYLE_HPP

#include <optional>

namespace hypercircle {

enum class decimal_mark { detect, point, comma };

/// What is not given here is worked out from the file, or refused if the file does not tell.
struct table_style {
  decimal_mark decimal = decimal_mark::detect;  ///< if given, the other mark may group thousands
  std::optional<bool> has_header = {};    ///< whether the first row holds headings, or a title
  std::optional<bool> has_comments = {};  ///< whether a row that starts with # or % is one
};

}  // namespace hypercircle

#endif
