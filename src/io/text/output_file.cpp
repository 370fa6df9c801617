#include "io/text/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <filesystem>
#include <utility>

#include "io/text/tokens.hpp"

namespace hypercircle::detail {
namespace {

[[noreturn]] void refuse_path(const std::string& path, int reason) {
  throw input_error(path + ": cannot write it: " + std::generic_category().message(reason),
                    error_code::cannot_write);
}

bool is_stream(const std::string& path) {
  std::error_code ignored;
  return descriptor_named(path) >= 0 || std::filesystem::is_other(path, ignored);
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

int descriptor_named(const std::string& path) {
  namespace fs = std::filesystem;
  if (path == "-") return STDOUT_FILENO;
  std::error_code ignored;
  fs::path name = path;
  for (int hops = 0; hops < 40 && fs::is_symlink(name, ignored); ++hops) {
    const auto number = parse_digits(name.filename().string());
    if (number && fs::equivalent(name.parent_path(), "/dev/fd", ignored))
      return static_cast<int>(*number);
    name = name.parent_path() / fs::read_symlink(name, ignored);
  }
  // Replacing a file that the shell has opened for us would lose what else goes there.
  for (const int descriptor : {STDOUT_FILENO, STDERR_FILENO}) {
    struct stat open {};
    struct stat named {};
    if (fstat(descriptor, &open) == 0 && S_ISREG(open.st_mode) && stat(path.c_str(), &named) == 0 &&
        open.st_dev == named.st_dev && open.st_ino == named.st_ino)
      return descriptor;
  }
  return -1;
}

void check_writable(const std::string& path) {
  if (!is_stream(path)) const output_file trial(path);
}

output_file::output_file(const std::string& path) : path_(path), compressor_(compressor_for(path)) {
  if (is_stream(path)) {
    const int named = descriptor_named(path);
    descriptor_ =
        named >= 0 ? fcntl(named, F_DUPFD_CLOEXEC, 0) : open(path.c_str(), O_WRONLY | O_CLOEXEC);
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
    descriptor_ = open(temporary_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ < 0 && errno != EEXIST) refuse_path(path, errno);
  }
  if (!exists) return;
  keeps_inode_ = old.st_nlink > 1 || fchown(descriptor_, old.st_uid, old.st_gid) != 0;
  fchmod(descriptor_, old.st_mode & 0777);
}

output_file::~output_file() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void output_file::fail() const {
  throw error(path_ + ": writing failed: " + std::generic_category().message(errno) +
                  (target_.empty() ? "" : "; any earlier file is unchanged"),
              error_code::cannot_write);
}

output_file& output_file::operator<<(std::string_view text) {
  buffer_ += text;
  if (buffer_.size() >= std::size_t{1} << 18) flush(false);
  return *this;
}

void output_file::write_all(int descriptor, std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void output_file::flush(bool is_last) {
  std::string_view rest = buffer_;
  for (bool has_ended = !compressor_; !has_ended && (is_last || !rest.empty());) {
    std::string packed;
    has_ended = compressor_->step(rest, packed, is_last);
    write_all(descriptor_, packed);
  }
  write_all(descriptor_, rest);
  buffer_.clear();
}

// A rename would break a hard link, or change the owner. The room is reserved first, so that a full
// disk still leaves the old file whole.
void output_file::copy_over_target() {
  const off_t size = lseek(descriptor_, 0, SEEK_END);
  const std::unique_ptr<FILE, int (*)(FILE*)> target(std::fopen(target_.c_str(), "r+e"),
                                                     std::fclose);
  if (!target) fail();
  const int out = fileno(target.get());
  const off_t old_size = lseek(out, 0, SEEK_END);
  if (const int reason = size > 0 ? posix_fallocate(out, 0, size) : 0; reason != 0) {
    errno = ftruncate(out, old_size) == 0 ? reason : errno;
    fail();
  }
  target_.clear();  // From here on the old file is gone.
  lseek(out, 0, SEEK_SET);
  buffer_.resize(std::size_t{1} << 18);
  for (off_t done = 0; done < size;) {
    const ssize_t got = pread(descriptor_, buffer_.data(), buffer_.size(), done);
    if (got <= 0) fail();
    write_all(out, {buffer_.data(), static_cast<std::size_t>(got)});
    done += got;
  }
  if (ftruncate(out, size) != 0 || fsync(out) != 0) fail();
}

void output_file::commit() {
  flush(true);
  if (target_.empty()) return;
  if (keeps_inode_) return copy_over_target();
  if (fsync(descriptor_) != 0 || close(std::exchange(descriptor_, -1)) != 0 ||
      rename(temporary_.c_str(), target_.c_str()) != 0)
    fail();
  temporary_.clear();
}

std::string xml_text(std::string_view text) {
  std::string safe;
  for (const char c : text) {
    const bool is_control = static_cast<unsigned char>(c) < ' ';
    safe += c == '&'   ? "&amp;"
            : c == '<' ? "&lt;"
            : c == '>' ? "&gt;"
            : c == '"' ? "&quot;"
                       : std::string(1, is_control ? ' ' : c);
  }
  return safe;
}

std::string with_all_digits(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value,
                                     std::chars_format::scientific, 16)
                           .ptr};
}

}  // namespace hypercircle::detail
