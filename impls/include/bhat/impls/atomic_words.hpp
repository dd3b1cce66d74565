#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <cstring>
#include <type_traits>

namespace bhat::impls {

/// A value that may be copied while it is being replaced. The copy can be torn, but is no data race.
template <class T>
class AtomicWords {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  explicit AtomicWords(const T& initial) { store(initial); }

  void store(const T& value) {
    Copy copy{};
    std::memcpy(copy.data(), &value, sizeof value);
    for (std::size_t i = 0; i < kWords; ++i) words_[i].store(copy[i], std::memory_order_relaxed);
  }

  void load(T& out) const {
    Copy copy;
    for (std::size_t i = 0; i < kWords; ++i) copy[i] = words_[i].load(std::memory_order_relaxed);
    std::memcpy(&out, copy.data(), sizeof out);
  }

 private:
  static constexpr std::size_t kWords = (sizeof(T) + 7) / 8;
  using Copy = std::array<std::uint64_t, kWords>;

  std::array<std::atomic<std::uint64_t>, kWords> words_;
};

}  // namespace bhat::impls
