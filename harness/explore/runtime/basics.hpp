#pragma once

#include <bhat/detail/request.hpp>

#include <array>
#include <string>

namespace bhat::exploration {

using abi::Act;
using abi::Bits;
using abi::Order;
using abi::Request;

inline constexpr int kThreads = 4;

/// What a new block, or a stack below its top, holds until it is written.
inline constexpr std::byte kUninitialised{0xBE};
inline constexpr std::uint64_t kUninitialisedWord =
    0x0101010101010101 * static_cast<std::uint64_t>(kUninitialised);

/// The rest of a pointer may be a tag.
inline constexpr std::uint64_t kAddressBits = (std::uint64_t{1} << 48) - 1;

template <class T>
using PerThread = std::array<T, kThreads>;

struct Range {
  std::byte* start = nullptr;
  std::size_t size = 0;

  [[nodiscard]] std::byte* end() const { return start + size; }
  [[nodiscard]] bool overlaps(Range other) const { return start < other.end() && other.start < end(); }
  [[nodiscard]] bool covers(Range other) const { return start <= other.start && other.end() <= end(); }
  bool operator==(const Range&) const = default;
};

inline Range range_of(const Request& request) {
  return {static_cast<std::byte*>(request.address), request.size};
}

inline bool acquires(Order order) { return order != Order::relaxed && order != Order::release; }
inline bool releases(Order order) { return order >= Order::release; }
/// Of an access that has been made: a compare-and-swap that failed has an order of its own.
inline Order order_taken(const Request& request) {
  return abi::is_cas(request.act) && request.wrote == 0 ? request.failure : request.order;
}

/// Thrown when the subject does what cannot be modelled, so that no verdict can be given.
struct Unmodelled {
  std::string what;  ///< It follows "the subject".
  const void* pc = nullptr;
};

/// Thrown when memory that was taken to be private proves to be shared. What was explored until then is void.
struct Restart {};
/// Only the last move is void. It is enough to restore the state before it, and to make it again.
struct RepeatTheMove : Restart {};

/// What `attempt` returns, the first time that it does not throw Restart.
template <class Attempt>
auto until_settled(Attempt attempt) {
  for (;;) {
    try {
      return attempt();
    } catch (const Restart&) {
      continue;
    }
  }
}

}  // namespace bhat::exploration
