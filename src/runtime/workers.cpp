#include "runtime/workers.hpp"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <deque>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "arithmetic/floating_point.hpp"
#include "runtime/deferred_signals.hpp"
#include "runtime/interruption.hpp"
#include "runtime/wake_signal.hpp"

namespace hypercircle::detail {
namespace {

using steady = std::chrono::steady_clock;

// A wait is a stall if it is this long, and also far longer than one of the loop's tasks. The
// caller then works alone for a multiple of it, which keeps stalls to a small part of the time.
constexpr std::chrono::microseconds shortest_stall{700};
constexpr int stall_in_tasks = 8;
constexpr int alone_per_stall = 12;
constexpr std::chrono::milliseconds longest_alone{200};

constexpr int most_threads = 1024;

thread_local bool is_in_task = false;

}  // namespace

// Work that may be done on another thread, in the mode that bounds need, under its starter's flag
// for interruption. It keeps the first failure.
class shared_outcome {
 public:
  template <class Work>
  void attempt(const Work& work) noexcept {
    const default_rounding guard;
    const interruptible inherited(flag_);
    try {
      work();
    } catch (...) {
      if (!has_failed_.exchange(true)) failure_ = std::current_exception();
    }
  }

  bool has_failed() const { return has_failed_; }
  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  const std::atomic<bool>* flag_ = interruptible::flag();
  std::atomic<bool> has_failed_{false};
  std::exception_ptr failure_;
};

// Each thread starts on a run of its own, and so mostly meets the same rows from loop to loop. Then
// it helps with the others' runs.
class task_loop {
 public:
  task_loop(std::size_t threads, std::size_t count, const std::function<void(std::size_t)>& task)
      : runs_(threads), task_(task) {
    for (std::size_t t = 0; t < threads; ++t) {
      runs_[t].next = count * t / threads;
      runs_[t].end = count * (t + 1) / threads;
    }
  }

  /// Returns how many tasks this thread did.
  std::size_t take_part(std::size_t thread) {
    std::size_t done = 0;
    outcome.attempt([&] {
      for (std::size_t t = 0; t < runs_.size() && thread < runs_.size(); ++t) {
        task_run& run = runs_[(thread + t) % runs_.size()];
        for (std::size_t k = 0; (k = run.next++) < run.end && !outcome.has_failed(); ++done)
          task_(k);
      }
    });
    return done;
  }

  shared_outcome outcome;

 private:
  struct alignas(64) task_run {
    std::atomic<std::size_t> next{0};
    std::size_t end = 0;
  };
  std::vector<task_run> runs_;
  const std::function<void(std::size_t)>& task_;
};

class helper_threads {
 public:
  helper_threads() = default;
  helper_threads(const helper_threads&) = delete;
  helper_threads& operator=(const helper_threads&) = delete;
  ~helper_threads() {
    is_ending_ = true;
    announce();
    for (std::thread& helper : threads_) helper.join();
  }

  /// Whether there is help for a caller that wants so many threads in all.
  bool are_ready(int threads) {
    try {
      while (threads_.size() + 1 < static_cast<std::size_t>(threads)) {
        const deferred_signals left_to_the_caller;
        threads_.emplace_back([this, number = threads_.size() + 1] { serve(number); });
      }
    } catch (const std::system_error&) {
      // The system allows no more, so fewer do the work.
    }
    wanted_ = static_cast<std::size_t>(threads);
    keep_off_own_processor();
    return !threads_.empty() && steady::now() >= alone_until_;
  }

  void run(task_loop& loop) {
    const steady::time_point start = steady::now();
    loop_ = &loop;
    announce();
    is_in_task = true;
    const auto done = static_cast<steady::rep>(loop.take_part(0));
    is_in_task = false;
    loop_ = nullptr;
    const steady::time_point own_end = steady::now();
    progress_.wait_until([&] { return inside_loop_ == 0; });
    const steady::duration wait = steady::now() - own_end;
    if (wait > shortest_stall && done > 0 && wait > stall_in_tasks * (own_end - start) / done)
      alone_until_ =
          own_end + wait + std::min<steady::duration>(alone_per_stall * wait, longest_alone);
  }

  void post(std::function<void()> job, const std::atomic<int>& open) {
    {
      const std::lock_guard<std::mutex> lock(jobs_mutex_);
      jobs_.push_back({std::move(job), &open});
    }
    announce();
  }

  /// Does those of these jobs that no helper has begun, and waits for the rest. It takes no job of
  /// an outer scope, since that may need a lock which the caller holds by now.
  void wait_for_none(const std::atomic<int>& open) {
    while (open > 0 && do_one_job(&open)) {
    }
    progress_.wait_until([&] { return open == 0; });
  }

 private:
  struct posted_job {
    std::function<void()> run;
    const std::atomic<int>* open;  // counts the jobs of its scope
  };

  // Linux tends to wake a thread on the processor of the one that wakes it, above all in a virtual
  // machine, and takes milliseconds to move it. So helpers may run on all the others only.
  void keep_off_own_processor() {
#ifdef __linux__
    const std::pair now(sched_getcpu(), threads_.size());
    cpu_set_t others;
    if (std::exchange(kept_off_, now) == now || now.first < 0 ||
        sched_getaffinity(0, sizeof others, &others) != 0)
      return;
    if (CPU_COUNT(&others) > static_cast<int>(threads_.size()))
      CPU_CLR(static_cast<unsigned>(now.first), &others);
    for (std::thread& helper : threads_)
      pthread_setaffinity_np(helper.native_handle(), sizeof others, &others);
#endif
  }

  void announce() {
    ++announcements_;
    work_.notify();
  }

  // Of one scope, or with none of any.
  bool do_one_job(const std::atomic<int>* open = nullptr) {
    std::unique_lock<std::mutex> lock(jobs_mutex_);
    const auto next = std::find_if(jobs_.begin(), jobs_.end(), [&](const posted_job& posted) {
      return open == nullptr || posted.open == open;
    });
    if (next == jobs_.end()) return false;
    const std::function<void()> job = std::move(next->run);
    jobs_.erase(next);
    lock.unlock();
    job();
    progress_.notify();
    return true;
  }

  // A helper counts itself in before it looks at the loop, and the caller withdraws the loop before
  // it looks at the count. So no loop ends under a helper.
  void serve(std::size_t number) {
    is_in_task = true;
    for (unsigned seen = 0;; seen = announcements_) {
      if (is_ending_) return;
      if (number < wanted_) {
        ++inside_loop_;
        if (task_loop* const loop = loop_) loop->take_part(number);
        --inside_loop_;
        progress_.notify();
        if (do_one_job()) continue;
      }
      work_.wait_until([&] { return announcements_ != seen; });
    }
  }

  std::vector<std::thread> threads_;
  std::pair<int, std::size_t> kept_off_{-1, 0};  // a processor, and how many helpers there were
  steady::time_point alone_until_;
  std::atomic<std::size_t> wanted_{1};
  std::atomic<bool> is_ending_{false};
  std::atomic<unsigned> announcements_{0};
  std::atomic<task_loop*> loop_{nullptr};
  std::atomic<int> inside_loop_{0};
  std::mutex jobs_mutex_;
  std::deque<posted_job> jobs_;
  wake_signal work_;
  wake_signal progress_;
};

namespace {

std::atomic<unsigned> fork_count{0};

// A child of fork has none of its parent's helpers, and their locks may be held. So it abandons
// them without a touch, and starts its own.
class own_helpers {
 public:
  own_helpers() {
    [[maybe_unused]] static const int registered =
        pthread_atfork(nullptr, nullptr, [] { ++fork_count; });
  }
  ~own_helpers() { abandon_if_forked(); }
  own_helpers(const own_helpers&) = delete;
  own_helpers& operator=(const own_helpers&) = delete;

  /// Null if the caller should work alone.
  static helper_threads* ready_for(int threads) {
    if (threads <= 1 || is_in_task) return nullptr;
    static thread_local own_helpers own;
    own.abandon_if_forked();
    if (!own.helpers_) own.helpers_ = std::make_unique<helper_threads>();
    return own.helpers_->are_ready(threads) ? own.helpers_.get() : nullptr;
  }

 private:
  void abandon_if_forked() {
    if (std::exchange(forks_, fork_count) != fork_count) abandoned_ = helpers_.release();
  }

  std::unique_ptr<helper_threads> helpers_;
  helper_threads* abandoned_ = nullptr;
  unsigned forks_ = fork_count;
};

int processor_count() {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return static_cast<int>(std::max(std::thread::hardware_concurrency(), 1U));
}

}  // namespace

int usable_threads(unsigned wanted) {
  if (wanted > 0) return static_cast<int>(std::min<unsigned>(wanted, most_threads));
  const char* const setting = std::getenv("OMP_NUM_THREADS");
  const long limit = setting != nullptr ? std::strtol(setting, nullptr, 10) : 0;
  return static_cast<int>(std::min<long>(processor_count(), limit > 0 ? limit : most_threads));
}

void run_tasks(int threads, std::size_t count, const std::function<void(std::size_t)>& task) {
  helper_threads* const helpers = count > 1 ? own_helpers::ready_for(threads) : nullptr;
  if (helpers == nullptr) {
    for (std::size_t k = 0; k < count; ++k) task(k);
    return;
  }
  task_loop loop(std::min(static_cast<std::size_t>(threads), count), count, task);
  helpers->run(loop);
  loop.outcome.rethrow();
}

struct side_jobs::state {
  helper_threads* helpers = nullptr;
  shared_outcome outcome = {};
  std::atomic<int> open{0};
};

void side_jobs::run(int threads, const std::function<void(side_jobs&)>& main) {
  state shared{own_helpers::ready_for(threads)};
  side_jobs jobs(shared);
  shared.outcome.attempt([&] { main(jobs); });
  jobs.finish();
}

void side_jobs::start(std::function<void()> job) {
  if (state_.helpers == nullptr) return state_.outcome.attempt(job);
  // The job lets go of what it holds before it counts as done.
  std::function<void()> counted = [&shared = state_, job = std::move(job)]() mutable {
    shared.outcome.attempt(std::exchange(job, nullptr));
    --shared.open;
  };
  ++state_.open;
  try {
    state_.helpers->post(std::move(counted), state_.open);
  } catch (const std::bad_alloc&) {
    --state_.open;
    throw;
  }
}

void side_jobs::wait() noexcept {
  if (state_.helpers != nullptr) state_.helpers->wait_for_none(state_.open);
}

void side_jobs::finish() {
  wait();
  state_.outcome.rethrow();
}

}  // namespace hypercircle::detail
