#pragma once

#include <bhat/impls/spsc_ring.hpp>

namespace bhat::impls::faulty {

/// Faulty on purpose: the slot is handed back before it is copied, so a full ring can refill it meanwhile.
template <class T, std::size_t Capacity = 1024>
class SpscRingFreesEarly : public SpscRing<T, Capacity> {
 public:
  bool pop(T& out) {
    const std::uint64_t at = this->popped_.load(std::memory_order_relaxed);
    if (this->is_empty(at)) return false;
    this->popped_.store(at + 1);
    out = this->slots_[at % Capacity];
    return true;
  }
};

}  // namespace bhat::impls::faulty
