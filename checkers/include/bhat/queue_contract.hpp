// What a queue promises, where that is not the plain unbounded first in, first out.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace bhat {

/// Whatever it says, each value that was accepted and not overwritten comes out once and whole.
struct QueueContract {
  enum class Order : std::uint8_t { fifo, per_producer, lifo, any };
  static constexpr std::array<std::string_view, 4> kOrderNames{"fifo", "per_producer", "lifo", "any"};

  Order order = Order::fifo;
  std::uint64_t capacity = 0;        ///< A push may be refused only when so many may be inside.
  bool may_fail_spuriously = false;  ///< A call that overlaps another may answer full or empty.
  bool overwrites = false;           ///< A push to a full queue drops the oldest value.

  bool operator==(const QueueContract&) const = default;
};

/// `fifo capacity=4 may_fail_spuriously overwrites`
std::string to_text(const QueueContract& contract);
/// The reverse. Words may come in any order, and commas may part them. Throws Error.
QueueContract parse_contract(std::string_view text);

}  // namespace bhat
