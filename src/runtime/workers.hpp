// The library's threads. Each thread that calls the library gets helpers of its own, which start
// when it first asks for them and end with it.
//
// No step waits for a helper to arrive: the caller works through the tasks itself, and helpers take
// what they can. So a helper that has no processor costs nothing, unless it loses its processor in
// the middle of a task. After such a stall the caller works alone for a while.

#ifndef HYPERCIRCLE_SRC_RUNTIME_WORKERS_HPP
#define HYPERCIRCLE_SRC_RUNTIME_WORKERS_HPP

#include <cstddef>
#include <functional>

namespace hypercircle::detail {

/// 0 stands for all that this process may use, up to OMP_NUM_THREADS if that is set.
int usable_threads(unsigned wanted);

/// Calls task(k) for each k below count, on up to so many threads, and rethrows a failure of any.
/// Inside a task or a side job, it uses one.
void run_tasks(int threads, std::size_t count, const std::function<void(std::size_t)>& task);

/// Jobs that may run beside the code that starts them.
class side_jobs {
 public:
  /// Calls main(jobs), waits for the jobs that it started, and rethrows a failure of any.
  static void run(int threads, const std::function<void(side_jobs&)>& main);

  /// What the job refers to must outlive it.
  void start(std::function<void()> job);

  /// Waits for the jobs, and throws if one failed.
  void finish();

  /// Keeps a scope, even one that throws, from ending before the jobs that refer to it.
  struct scope {
    side_jobs& jobs;
    ~scope() { jobs.wait(); }
  };

  struct state;

 private:
  explicit side_jobs(state& shared) : state_(shared) {}
  void wait() noexcept;

  state& state_;
};

}  // namespace hypercircle::detail

#endif
