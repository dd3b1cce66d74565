#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "explore/judge/workload.hpp"

namespace bhat::exploration {

/// From a state's digest to its number. States that differ only in their strictness share a digest. Digests
/// are already well mixed, so this is one array; a node-based map would take more time than the steps do, and
/// three times the memory.
class StateTable {
 public:
  /// One with that digest whose strictness `will_do`.
  template <class WillDo>
  [[nodiscard]] std::optional<std::uint32_t> find(std::uint64_t digest, WillDo will_do) const {
    for (std::size_t at = wrapped(digest); slots_[at].number_and_one != 0; at = wrapped(at + 1)) {
      if (slots_[at].digest == digest && will_do(slots_[at].strictness)) return slots_[at].number_and_one - 1;
    }
    return std::nullopt;
  }

  void add(std::uint64_t digest, Strictness strictness, std::uint32_t number) {
    put({digest, strictness, number + 1});
    if (3 * ++count_ < 2 * slots_.size()) return;
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
      if (slot.number_and_one != 0) put(slot);
    }
  }

 private:
  struct Slot {
    std::uint64_t digest = 0;
    Strictness strictness = 0;
    std::uint32_t number_and_one = 0;
  };

  [[nodiscard]] std::size_t wrapped(std::uint64_t place) const { return place & (slots_.size() - 1); }

  void put(const Slot& slot) {
    std::size_t at = wrapped(slot.digest);
    while (slots_[at].number_and_one != 0) at = wrapped(at + 1);
    slots_[at] = slot;
  }

  std::vector<Slot> slots_ = std::vector<Slot>(1024);
  std::size_t count_ = 0;
};

}  // namespace bhat::exploration
