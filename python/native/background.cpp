#include "background.hpp"

#include <pthread.h>
#include <pybind11/pybind11.h>

#include <thread>

#include "arithmetic/floating_point.hpp"
#include "runtime/interruption.hpp"

namespace hypercircle::python {
namespace {

constexpr std::chrono::milliseconds between_looks{20};

// Libraries must not be unloaded under work that is still running. A child of fork has none.
class running_work {
 public:
  running_work() {
    pthread_atfork(nullptr, nullptr, [] { count = 0; });
  }
  ~running_work() {
    while (count > 0) std::this_thread::sleep_for(between_looks);
  }
  running_work(const running_work&) = delete;
  running_work& operator=(const running_work&) = delete;

  static inline std::atomic<int> count{0};
};

struct shared_work {
  std::function<void()> work;
  std::atomic<bool> is_abandoned{false};
  std::promise<void> done;
};

struct abandon_on_leaving {
  shared_work& shared;
  ~abandon_on_leaving() { shared.is_abandoned = true; }
};

}  // namespace

void wait_for(std::function<void()> work) {
  static const running_work running;
  const auto shared = std::make_shared<shared_work>();
  shared->work = std::move(work);
  const std::future<void> done = shared->done.get_future();
  const abandon_on_leaving waiting{*shared};
  std::thread([shared] {
    ++running_work::count;
    {
      const detail::default_rounding guard;
      const detail::interruptible scope(&shared->is_abandoned);
      std::exchange(shared->work, nullptr)();
    }
    --running_work::count;
    shared->done.set_value();
  }).detach();

  // The GIL is not taken back in a destructor: Python ends a daemon thread there as it shuts down.
  for (bool is_done = false; !is_done;) {
    PyThreadState* const state = PyEval_SaveThread();
    is_done = done.wait_for(between_looks) == std::future_status::ready;
    PyEval_RestoreThread(state);
    if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
  }
}

}  // namespace hypercircle::python
