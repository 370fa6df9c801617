#include "io/text/line_reader.hpp"

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <utility>

#include "io/text/tokens.hpp"

namespace hypercircle::detail {

std::shared_ptr<std::istream> open_input(const std::string& path) {
  if (path == "-") return {std::shared_ptr<std::istream>(), &std::cin};
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored))
    throw input_error(path + ": this is a directory, not a file", error_code::cannot_read);
  auto file = std::make_shared<std::ifstream>(path, std::ios::binary);
  if (!*file)
    throw input_error(path + ": cannot open it: " + std::generic_category().message(errno),
                      error_code::cannot_read);
  return file;
}

line_reader::line_reader(std::istream& in, std::string name, std::string encoding)
    : name_(std::move(name)), decoder_(in, name_, std::move(encoding)) {}

void line_reader::check_label(std::string_view label, std::size_t line) const {
  if (!is_utf8(label))
    fail_at(line, "a name on this line is not text in UTF-8", error_code::bad_encoding);
}

void line_reader::fail_at(std::size_t line, const std::string& cause, error_code code) const {
  throw input_error(name_ + (line > 0 ? ":" + std::to_string(line) : "") + ": " + cause, code);
}

std::string_view line_reader::first_bytes() {
  try {
    return decoder_.first_bytes();
  } catch (const input_error& e) {
    fail_at(0, e.what());
  }
}

bool line_reader::fill() {
  text_.erase(0, std::exchange(begin_, 0));
  try {
    ended_ = !decoder_.append_to(text_);
  } catch (const input_error& e) {
    if (e.code() != error_code::bad_encoding) fail_at(0, e.what());
    const auto ahead = static_cast<std::size_t>(std::count(text_.begin(), text_.end(), '\n'));
    fail_at(line_ + ahead + 1, e.what(), e.code());
  }
  return !ended_;
}

bool line_reader::next(std::string_view& line) {
  std::size_t end = text_.find('\n', begin_);
  while (end == std::string::npos) {
    const std::size_t searched = text_.size() - begin_;
    if (searched > longest_line) fail_at(line_ + 1, "the line is longer than the limit of 256 MiB");
    if (!fill()) {
      if (text_.empty()) return false;
      text_ += '\n';
    }
    end = text_.find('\n', searched);
  }
  line = std::string_view(text_.data() + begin_, end - begin_);
  begin_ = end + 1;
  ++line_;
  return true;
}

bool line_reader::next_markup(std::string_view& block) {
  if (!converts() && !decoder_.has_given_text()) {
    text_.clear();
    try {
      ended_ = !append_bytes(text_);
    } catch (const input_error& e) {
      fail_at(0, e.what());
    }
    block = text_;
    return !ended_;
  }
  if (begin_ == text_.size() && !fill()) return false;
  block = std::string_view(text_).substr(std::exchange(begin_, text_.size()));
  return true;
}

std::string_view line_reader::preview() {
  while (text_.size() - begin_ < (std::size_t{1} << 20) && fill()) {
  }
  const std::string_view ahead = std::string_view(text_).substr(begin_);
  const std::size_t last = ahead.rfind('\n');
  return ended_ || last == std::string_view::npos ? ahead : ahead.substr(0, last + 1);
}

}  // namespace hypercircle::detail
