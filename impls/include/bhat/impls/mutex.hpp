#pragma once

#include <climits>
#include <mutex>

namespace bhat::impls {

/// One copy under a lock. It meets r' ∈ b̂ for any number of readers, but is no ACM: either side may wait.
template <class T>
class Mutex {
 public:
  static constexpr int max_readers = INT_MAX;

  explicit Mutex(const T& initial) : data_(initial) {}

  void write(const T& value) {
    const std::lock_guard<std::mutex> hold(lock_);
    data_ = value;
  }

  void read(T& out) {
    const std::lock_guard<std::mutex> hold(lock_);
    out = data_;
  }

 private:
  std::mutex lock_;
  T data_;
};

}  // namespace bhat::impls
