#pragma once

#include <bhat/impls/triple_buffer.hpp>

namespace bhat::impls::faulty {

/// Faulty on purpose: stale, and nothing else. The reader spares itself every other trip to the buffer by
/// repeating its last answer. Its values are whole and never go backwards, but can miss a finished write.
template <class T>
class StaleCache {
 public:
  explicit StaleCache(const T& initial) : buffer_(initial), cached_(initial) {}

  void write(const T& value) { buffer_.write(value); }

  void read(T& out) {
    refresh_ = !refresh_;
    if (refresh_) buffer_.read(cached_);
    out = cached_;
  }

 private:
  TripleBuffer<T> buffer_;
  T cached_;
  bool refresh_ = false;
};

}  // namespace bhat::impls::faulty
