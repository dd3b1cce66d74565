#pragma once

#include <bhat/impls/mpmc_queue.hpp>

namespace bhat::impls::faulty {

/// Faulty on purpose: a consumer takes its ticket by a load and a store, so two can take the same.
template <class T, std::size_t Capacity = 8>
class MpmcQueueSharedTicket : public MpmcQueue<T, Capacity> {
 public:
  bool pop(T& out) {
    const std::uint64_t ticket = this->pops_.load();
    if (this->cell(ticket).turn.load() != 2 * ticket + this->kToPop) return false;
    this->pops_.store(ticket + 1);
    this->empty_cell(ticket, out);
    return true;
  }
};

}  // namespace bhat::impls::faulty
