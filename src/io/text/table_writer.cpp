#include "io/text/table_writer.hpp"

#include <cmath>
#include <utility>

#include "io/text/fields.hpp"

namespace hypercircle::detail {

table_writer::table_writer(const std::string& path, const std::vector<std::string>& headings,
                           char otherwise)
    : out_(path),
      separator_(extension_of(path) == ".csv"   ? ','
                 : extension_of(path) == ".tsv" ? '\t'
                                                : otherwise) {
  if (separator_ == ' ') return;
  for (const std::string& heading : headings) field(heading);
  end_row();
}

void table_writer::field(std::string_view text) {
  if (std::exchange(is_row_open_, true)) out_ << std::string_view(&separator_, 1);
  out_ << text;
}

void table_writer::label(const std::string& text) {
  if (parse_integer(text) && text.find('+') == std::string::npos) return field(text);
  const std::string safe = looks_like_formula(text) ? "'" + text : text;
  if (safe.find_first_of(",;|\"\t\n #%{(") == std::string::npos && trim(safe) == safe)
    return field(safe);
  std::string quoted = "\"";
  for (const char c : safe) quoted.append(c == '"' ? 2 : 1, c);
  field(quoted + '"');
}

void table_writer::number(double value) {
  field(number_text(value));
}

void table_writer::end_row() {
  out_ << "\n";
  is_row_open_ = false;
}

std::vector<std::string> numbered_headings(std::vector<std::string> first,
                                           const std::vector<std::string>& names,
                                           std::size_t sets) {
  for (std::size_t k = 1; k <= sets; ++k) {
    for (const std::string& name : names)
      first.push_back(name + (sets > 1 ? std::to_string(k) : ""));
  }
  return first;
}

std::string number_text(double value) {
  const bool is_whole =
      std::abs(value) >= 1 && std::abs(value) < 1e15 && value == std::floor(value);
  return is_whole ? std::to_string(static_cast<std::int64_t>(value)) : to_text(value);
}

}  // namespace hypercircle::detail
