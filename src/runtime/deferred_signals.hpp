// Holds back the signals by which users end a program, for work that must not be cut short.

#ifndef HYPERCIRCLE_SRC_RUNTIME_DEFERRED_SIGNALS_HPP
#define HYPERCIRCLE_SRC_RUNTIME_DEFERRED_SIGNALS_HPP

#include <pthread.h>

#include <csignal>
#include <initializer_list>

namespace hypercircle::detail {

/// While one exists they wait, unless another thread takes them. Threads that are started meanwhile
/// never take them.
class deferred_signals {
 public:
  deferred_signals() {
    sigset_t ending;
    sigemptyset(&ending);
    for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) sigaddset(&ending, number);
    pthread_sigmask(SIG_BLOCK, &ending, &before_);
  }
  ~deferred_signals() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }
  deferred_signals(const deferred_signals&) = delete;
  deferred_signals& operator=(const deferred_signals&) = delete;

 private:
  sigset_t before_{};
};

}  // namespace hypercircle::detail

#endif
