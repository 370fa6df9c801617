// Ends a long computation from another thread. Loops over a graph and over a file ask now and then.

#ifndef HYPERCIRCLE_SRC_RUNTIME_INTERRUPTION_HPP
#define HYPERCIRCLE_SRC_RUNTIME_INTERRUPTION_HPP

#include <atomic>
#include <exception>
#include <utility>

namespace hypercircle::detail {

/// It is no std::runtime_error, so that no handler of a numerical failure takes it.
struct interrupted : std::exception {};

/// While one exists, work on its thread throws `interrupted` soon after the flag is set.
class interruptible {
 public:
  explicit interruptible(const std::atomic<bool>* flag) : outer_(std::exchange(current, flag)) {}
  ~interruptible() { current = outer_; }
  interruptible(const interruptible&) = delete;
  interruptible& operator=(const interruptible&) = delete;

  /// For helpers, which work under the flag of the thread that they help.
  static const std::atomic<bool>* flag() { return current; }

  static void check() {
    if (current != nullptr && current->load(std::memory_order_relaxed)) throw interrupted{};
  }

 private:
  static inline thread_local const std::atomic<bool>* current = nullptr;
  const std::atomic<bool>* outer_;
};

}  // namespace hypercircle::detail

#endif
