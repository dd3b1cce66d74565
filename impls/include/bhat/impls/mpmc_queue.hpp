#pragma once

#include <bhat/impls/cache_line.hpp>

#include <array>
#include <atomic>
#include <climits>
#include <cstdint>

namespace bhat::impls {

/// A bounded queue for any number of producers and consumers, after Vyukov's. A call takes the next ticket of
/// its side, but only once that ticket's cell is ready for it. A thread that stops between its ticket and its
/// cell makes the queue look full or empty to the others, so it may fail spuriously; but nobody waits.
template <class T, std::size_t Capacity = 8>
class MpmcQueue {
 public:
  static constexpr int max_producers = INT_MAX;
  static constexpr int max_consumers = INT_MAX;
  static constexpr std::size_t capacity = Capacity;
  static constexpr bool may_fail_spuriously = true;
  static constexpr bool producer_never_waits = true;
  static constexpr bool consumer_never_waits = true;

  MpmcQueue() {
    for (std::size_t at = 0; at < Capacity; ++at) cells_[at].turn.store(2 * at, std::memory_order_relaxed);
  }

  bool push(const T& value) {
    std::uint64_t ticket = 0;
    if (!take_ticket(pushes_, kToPush, ticket)) return false;
    cell(ticket).value = value;
    cell(ticket).turn.store(2 * ticket + kToPop, std::memory_order_release);  // Publishes the value.
    return true;
  }

  bool pop(T& out) {
    std::uint64_t ticket = 0;
    if (!take_ticket(pops_, kToPop, ticket)) return false;
    empty_cell(ticket, out);
    return true;
  }

 protected:
  // A cell's turn is twice the ticket that may use it next, and one of these.
  static constexpr std::uint64_t kToPush = 0;
  static constexpr std::uint64_t kToPop = 1;

  struct alignas(kCacheLine) Cell {
    std::atomic<std::uint64_t> turn;
    T value;
  };

  Cell& cell(std::uint64_t ticket) { return cells_[ticket % Capacity]; }

  // The counts are relaxed, since a cell's turn orders its value.
  bool take_ticket(std::atomic<std::uint64_t>& count, std::uint64_t side, std::uint64_t& ticket) {
    for (ticket = count.load(std::memory_order_relaxed);;) {
      if (cell(ticket).turn.load(std::memory_order_acquire) < 2 * ticket + side) return false;
      if (count.compare_exchange_strong(ticket, ticket + 1, std::memory_order_relaxed)) return true;
    }
  }

  void empty_cell(std::uint64_t ticket, T& out) {
    out = cell(ticket).value;
    cell(ticket).turn.store(2 * (ticket + Capacity) + kToPush, std::memory_order_release);  // Hands it back.
  }

  std::array<Cell, Capacity> cells_{};
  alignas(kCacheLine) std::atomic<std::uint64_t> pushes_{0};
  alignas(kCacheLine) std::atomic<std::uint64_t> pops_{0};
};

}  // namespace bhat::impls
