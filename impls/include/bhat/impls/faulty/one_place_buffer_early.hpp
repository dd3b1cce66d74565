#pragma once

#include <bhat/impls/one_place_buffer.hpp>

namespace bhat::impls::faulty {

/// Faulty on purpose: the flag goes up first, so the consumer can take the value from the turn before.
template <class T>
class OnePlaceBufferEarly : public OnePlaceBuffer<T> {
 public:
  void enqueue(const T& value) {
    while (this->full_.load()) {
    }
    this->full_.store(true);
    this->value_ = value;
  }
};

}  // namespace bhat::impls::faulty
