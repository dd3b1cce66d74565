// A seqlock for several writers. They exclude each other only if LOCKED is defined.
#include <bhat/impls/seqlock.hpp>
#include <bhat/subject.hpp>

#include <mutex>

template <class T>
struct TwoWriters : bhat::impls::Seqlock<T> {
  static constexpr int max_writers = 3;
  static constexpr int max_readers = 2;
  static constexpr bool writer_never_waits = false;

  using bhat::impls::Seqlock<T>::Seqlock;

  void write([[maybe_unused]] int writer, const T& value) {
#ifdef LOCKED
    const std::lock_guard hold(writers);
#endif
    bhat::impls::Seqlock<T>::write(value);
  }

  std::mutex writers;
};
BHAT_SUBJECT(TwoWriters, "two-writers");
