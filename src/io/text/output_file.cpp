#include "io/text/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <filesystem>
#include <utility>

#include "io/text/table.hpp"

namespace hypercircle::detail {
namespace {

[[noreturn]] void refuse_path(const std::string& path, int reason) {
  throw input_error(path + ": cannot write it: " + std::generic_category().message(reason));
}

bool is_stream(const std::string& path) {
  std::error_code ignored;
  return path == "-" || path == "/dev/stdout" || std::filesystem::is_other(path, ignored);
}

// A link stays a link, and the file that it points to is replaced.
std::string behind_links(std::filesystem::path path) {
  std::error_code ignored;
  for (int hops = 0; hops < 40 && std::filesystem::is_symlink(path, ignored); ++hops) {
    path = path.parent_path() / std::filesystem::read_symlink(path, ignored);
  }
  return path.string();
}

}  // namespace

void check_writable(const std::string& path) {
  if (!is_stream(path)) const output_file trial(path);
}

output_file::output_file(const std::string& path) : path_(path) {
  if (is_stream(path)) {
    descriptor_ = path == "-" || path == "/dev/stdout" ? dup(STDOUT_FILENO)
                                                       : open(path.c_str(), O_WRONLY | O_CLOEXEC);
    if (descriptor_ < 0) refuse_path(path, errno);
    return;
  }
  target_ = behind_links(path);
  struct stat old {};
  const bool exists = stat(target_.c_str(), &old) == 0;
  if (!exists && (errno != ENOENT || target_.empty())) refuse_path(path, errno);
  if (exists && S_ISDIR(old.st_mode)) refuse_path(path, EISDIR);
  if (exists && access(target_.c_str(), W_OK) != 0) refuse_path(path, errno);
  for (int attempt = 0; descriptor_ < 0; ++attempt) {
    const std::string name =
        ".hypercircle-" + std::to_string(getpid()) + "-" + std::to_string(attempt) + ".tmp";
    temporary_ = std::filesystem::path(target_).replace_filename(name).string();
    descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ < 0 && errno != EEXIST) refuse_path(path, errno);
  }
  if (exists) fchmod(descriptor_, old.st_mode & 0777);
}

output_file::~output_file() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void output_file::fail() const {
  throw error(path_ + ": writing failed: " + std::generic_category().message(errno) +
              (target_.empty() ? "" : "; any earlier file is unchanged"));
}

output_file& output_file::operator<<(std::string_view text) {
  buffer_ += text;
  if (buffer_.size() >= std::size_t{1} << 18) flush();
  return *this;
}

void output_file::flush() {
  for (std::size_t done = 0; done < buffer_.size();) {
    const ssize_t written = write(descriptor_, buffer_.data() + done, buffer_.size() - done);
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) done += static_cast<std::size_t>(written);
  }
  buffer_.clear();
}

void output_file::commit() {
  flush();
  if (target_.empty()) return;
  if (fsync(descriptor_) != 0 || close(std::exchange(descriptor_, -1)) != 0 ||
      rename(temporary_.c_str(), target_.c_str()) != 0)
    fail();
  temporary_.clear();
}

std::string csv_field(const std::string& label) {
  if (parse_integer(label) && label.find('+') == std::string::npos) return label;
  std::string safe = looks_like_formula(label) ? "'" + label : label;
  if (safe.find_first_of(",;|\"\t\n #%{") == std::string::npos && trim(safe) == safe) return safe;
  std::string quoted = "\"";
  for (const char c : safe) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

std::string csv_headings(const std::string& name, std::size_t count) {
  std::string text;
  for (std::size_t c = 1; c <= count; ++c)
    text += "," + name + (count > 1 ? std::to_string(c) : "");
  return text;
}

std::string with_all_digits(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value,
                                     std::chars_format::scientific, 16)
                           .ptr};
}

}  // namespace hypercircle::detail
