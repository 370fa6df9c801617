#include "io/text/staged_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <utility>

#include "io/text/output_file.hpp"
#include "runtime/deferred_signals.hpp"

namespace hypercircle::detail {
namespace {

thread_local output_group* current_group = nullptr;

}  // namespace

staged_file::~staged_file() {
  for (const int own : {descriptor, in_place_}) {
    if (own >= 0) close(own);
  }
  for (const std::string* own : {&temporary, &backup_}) {
    if (!own->empty()) unlink(own->c_str());
  }
}

std::string staged_file::make_beside(const std::function<int(const char*)>& make) const {
  for (int attempt = 0;; ++attempt) {
    std::string name = std::filesystem::path(target).replace_filename(
        ".hypercircle-" + std::to_string(getpid()) + "-" + std::to_string(attempt) + ".tmp");
    if (make(name.c_str()) >= 0) return name;
    if (errno != EEXIST) return {};
  }
}

void staged_file::fail() const {
  throw error(path + ": writing failed: " + std::generic_category().message(errno) +
                  (target.empty() ? "" : "; any earlier file is unchanged"),
              error_code::cannot_write);
}

void staged_file::write_all(int to, std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = write(to, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void staged_file::reserve_room() {
  const off_t size = lseek(descriptor, 0, SEEK_END);
  in_place_ = open(target.c_str(), O_WRONLY | O_CLOEXEC);
  if (in_place_ < 0) fail();
  old_size_ = lseek(in_place_, 0, SEEK_END);
  const std::string zeros(std::size_t{1} << 18, 0);
  for (off_t end = old_size_; end < size; end += static_cast<off_t>(zeros.size()))
    write_all(in_place_, std::string_view(zeros).substr(0, static_cast<std::size_t>(size - end)));
}

// A second link keeps the old file, where the file system has links.
void staged_file::begin() {
  if (keeps_inode) return reserve_room();
  backup_ = make_beside([&](const char* name) { return link(target.c_str(), name); });
  const bool is_new = backup_.empty() && errno == ENOENT;
  if (temporary.empty()) {
    if (unlink(target.c_str()) != 0 && errno != ENOENT) fail();
    return;
  }
  if (close(std::exchange(descriptor, -1)) != 0 || rename(temporary.c_str(), target.c_str()) != 0)
    fail();
  temporary.clear();
  was_new_ = is_new;
}

void staged_file::undo() {
  if (old_size_ >= 0 && ftruncate(in_place_, old_size_) != 0) return;
  if (was_new_) unlink(target.c_str());
  if (!backup_.empty() && rename(backup_.c_str(), target.c_str()) != 0) backup_.clear();
}

void staged_file::finish() {
  if (!keeps_inode) return;
  target.clear();  // From here on the old file is gone.
  const off_t size = lseek(descriptor, 0, SEEK_END);
  lseek(in_place_, 0, SEEK_SET);
  std::string buffer(std::size_t{1} << 18, 0);
  for (off_t done = 0; done < size;) {
    const ssize_t got = pread(descriptor, buffer.data(), buffer.size(), done);
    if (got <= 0) fail();
    write_all(in_place_, {buffer.data(), static_cast<std::size_t>(got)});
    done += got;
  }
  if (ftruncate(in_place_, size) != 0 || fsync(in_place_) != 0) fail();
}

output_group::output_group() : outer_(std::exchange(current_group, this)) {}

output_group::~output_group() {
  current_group = outer_;
}

void output_group::remove(const std::string& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return;
  files_.push_back(std::make_unique<staged_file>(path));
  files_.back()->target = path;
}

void output_group::commit() {
  std::vector<std::unique_ptr<staged_file>> all = std::exchange(files_, {});
  if (outer_ != nullptr)
    return void(std::move(all.begin(), all.end(), std::back_inserter(outer_->files_)));
  for (std::size_t k = all.size(); k-- > 0;) {
    const auto writes_it = [&](const auto& other) {
      return !other->temporary.empty() && other->path == all[k]->path;
    };
    if (all[k]->temporary.empty() && std::any_of(all.begin(), all.end(), writes_it))
      all.erase(all.begin() + static_cast<std::ptrdiff_t>(k));
  }
  const deferred_signals whole;
  try {
    for (const auto& file : all) file->begin();
  } catch (const error&) {
    for (auto file = all.rbegin(); file != all.rend(); ++file) (*file)->undo();
    throw;
  }
  for (const auto& file : all) file->finish();
  all.clear();  // The temporary files go before a signal can come.
}

}  // namespace hypercircle::detail
