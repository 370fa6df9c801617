#include "io/circuits/matlab_tokens.hpp"

#include "io/text/fields.hpp"

namespace hypercircle::detail {
namespace {

bool is_among(char c, std::string_view marks) {
  return marks.find(c) != std::string_view::npos;
}

}  // namespace

bool matlab_tokens::ends_statement() const {
  return kind_ == end_of_file || (depth_ == 0 && is_among(kind_, ";,\n"));
}

// Passes over block comments, which nest.
bool matlab_tokens::next_line() {
  for (std::size_t open = 0; lines_.next(rest_);) {
    if (is_one_of(trim(rest_), {"%{", "#{"})) ++open;
    if (open == 0) return true;
    if (is_one_of(trim(rest_), {"%}", "#}"})) --open;
  }
  if (depth_ > 0)
    lines_.fail("the file is truncated: it ends inside the bracket that opens on line " +
                std::to_string(opened_at_));
  kind_ = end_of_file;
  return false;
}

// A doubled quote gives two strings in a row, which serves as well as one.
std::size_t matlab_tokens::string_length() const {
  const std::size_t close = rest_.find(rest_[0], 1);
  if (close == std::string_view::npos) lines_.fail("a string is not closed");
  return close + 1;
}

std::size_t matlab_tokens::word_length() const {
  std::size_t length = 1;
  while (length < rest_.size() && !is_blank(rest_[length]) &&
         !is_among(rest_[length], "[]{}();,=%#\"") && !starts_with(rest_.substr(length), "..."))
    ++length;
  return length;
}

void matlab_tokens::advance() {
  if (kind_ == end_of_file || (kind_ == '\n' && !next_line())) return;
  // Right after a value, an apostrophe transposes it.
  const bool transposes = is_among(kind_, "])}") && starts_with(rest_, "'");
  for (rest_ = trim(rest_); starts_with(rest_, "..."); rest_ = trim(rest_)) {
    if (!next_line()) return;
  }
  if (rest_.empty() || is_comment_mark(rest_[0])) {
    kind_ = '\n';
    text_ = {};
    return;
  }
  kind_ = is_among(rest_[0], "[]{}();,=")            ? rest_[0]
          : is_among(rest_[0], "'\"") && !transposes ? string
                                                     : word;
  text_ = rest_.substr(0, kind_ == string ? string_length() : kind_ == word ? word_length() : 1);
  rest_.remove_prefix(text_.size());
  if (is_among(kind_, "[{(") && depth_++ == 0) opened_at_ = lines_.line_number();
  if (is_among(kind_, "]})") && depth_-- == 0) lines_.fail(quote(text_) + " closes no bracket");
}

}  // namespace hypercircle::detail
