// Work runs on a thread of its own, while the caller waits without the GIL and watches for signals.
// So Ctrl-C returns at once, even from inside CHOLMOD, and the work ends at its next check.

#ifndef HYPERCIRCLE_PYTHON_NATIVE_BACKGROUND_HPP
#define HYPERCIRCLE_PYTHON_NATIVE_BACKGROUND_HPP

#include <functional>
#include <future>
#include <tuple>

namespace hypercircle::python {

/// Throws pybind11::error_already_set if a signal's handler raises. The work must not throw, and
/// must own all that it uses.
void wait_for(std::function<void()> work);

template <class Work>
auto in_background(Work work) {
  const auto task = std::make_shared<std::packaged_task<decltype(work())()>>(std::move(work));
  auto result = task->get_future();
  wait_for([task] { (*task)(); });
  return result.get();
}

/// A function to bind, which keeps its arguments for as long as the work needs them.
template <class Result, class... Arguments>
auto background(Result (*function)(Arguments...)) {
  return [function](std::decay_t<Arguments>... arguments) {
    return in_background([function, kept = std::tuple(std::move(arguments)...)]() mutable {
      return std::apply(function, std::move(kept));
    });
  };
}

}  // namespace hypercircle::python

#endif
