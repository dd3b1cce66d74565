#pragma once

#include <bhat/impls/atomic_words.hpp>

namespace bhat::impls::faulty {

/// Faulty on purpose: torn. Nothing keeps a read away from a write that is half done.
template <class T>
class OneSlot {
 public:
  explicit OneSlot(const T& initial) : data_(initial) {}

  void write(const T& value) { data_.store(value); }
  void read(T& out) const { data_.load(out); }

 private:
  AtomicWords<T> data_;
};

}  // namespace bhat::impls::faulty
