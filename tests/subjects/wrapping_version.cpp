// Faulty: the reader takes an equal version of BITS bits to mean that nothing was written.
#include <bhat/subject.hpp>

#include <mutex>

#ifndef BITS
#define BITS 16
#endif

template <class T>
struct WrappingVersion {
  explicit WrappingVersion(const T& initial) : data(initial) {}

  void write(const T& value) {
    const std::lock_guard hold(lock);
    data = value;
    version = (version + 1) % (1U << BITS);
  }

  bhat::Got read(T& out) {
    const std::lock_guard hold(lock);
    if (std::exchange(seen, version) == version) return bhat::Got::unchanged;
    out = data;
    return bhat::Got::value;
  }

  std::mutex lock;
  T data;
  unsigned version = 0;
  unsigned seen = 0;
};

BHAT_SUBJECT(WrappingVersion, "wrapping-version");
