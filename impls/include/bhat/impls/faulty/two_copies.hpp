#pragma once

#include <bhat/impls/triple_buffer.hpp>

namespace bhat::impls::faulty {

/// Faulty on purpose: inverted, and nothing else. The writer updates two sound buffers in turn, and the
/// reader alternates between them. Each read is whole and fresh, but during a write one can get the new value
/// and the next the old. This is a regular register that is not atomic.
template <class T>
class TwoCopies {
 public:
  explicit TwoCopies(const T& initial) : first_(initial), second_(initial) {}

  void write(const T& value) {
    first_.write(value);
    second_.write(value);
  }

  void read(T& out) {
    use_first_ = !use_first_;
    (use_first_ ? first_ : second_).read(out);
  }

 private:
  TripleBuffer<T> first_;
  TripleBuffer<T> second_;
  bool use_first_ = false;
};

}  // namespace bhat::impls::faulty
