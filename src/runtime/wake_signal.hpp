// Wakes threads that wait for a condition on atomic variables.

#ifndef HYPERCIRCLE_SRC_RUNTIME_WAKE_SIGNAL_HPP
#define HYPERCIRCLE_SRC_RUNTIME_WAKE_SIGNAL_HPP

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>

namespace hypercircle::detail {

class wake_signal {
 public:
  template <class Condition>
  void wait_until(const Condition& is_met) {
    for (const steady::time_point end = steady::now() + spin_time; steady::now() < end;) {
      for (int k = 0; k < 16; ++k) {
        if (is_met()) return;
#ifdef __x86_64__
        __builtin_ia32_pause();
#endif
      }
    }
    std::unique_lock<std::mutex> lock(mutex_);
    ++sleepers_;
    changed_.wait(lock, is_met);
    --sleepers_;
  }

  void notify() {
    if (sleepers_ == 0) return;
    const std::lock_guard<std::mutex> lock(mutex_);
    changed_.notify_all();
  }

 private:
  using steady = std::chrono::steady_clock;

  // A thread that waits spins for about as long as several wake-ups take, and then sleeps.
  static constexpr std::chrono::microseconds spin_time{150};

  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<int> sleepers_{0};
};

}  // namespace hypercircle::detail

#endif
