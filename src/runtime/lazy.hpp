// A value that is made when it is first needed, by whichever thread needs it.

#ifndef HYPERCIRCLE_SRC_RUNTIME_LAZY_HPP
#define HYPERCIRCLE_SRC_RUNTIME_LAZY_HPP

#include <memory>
#include <mutex>

namespace hypercircle::detail {

template <class T>
class lazy {
 public:
  template <class Make>
  const T& get(const Make& make) const {
    const std::lock_guard<std::mutex> lock(mutex_);
    // NOLINTNEXTLINE(modernize-make-unique): that would need T to be movable
    if (!value_) value_.reset(new T(make()));
    return *value_;
  }

 private:
  mutable std::mutex mutex_;
  mutable std::unique_ptr<const T> value_;
};

}  // namespace hypercircle::detail

#endif
