#pragma once

#include <xxhash.h>
#ifdef BHAT_XXHASH_DISPATCHES
#include <xxh_x86dispatch.h>
#endif

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <vector>

namespace bhat::exploration {

/// A whole state, as bytes. Each part has one `keep` function that both saves and restores it, so the two
/// cannot disagree. States are told apart by their bytes, so what is kept has no padding and a fixed order.
class Snapshot {
 public:
  void start_saving() {
    saving_ = true;
    at_ = saved_ = 0;
  }
  void start_restoring() {
    saving_ = false;
    at_ = 0;
  }
  [[nodiscard]] bool saving() const { return saving_; }

  void keep_bytes(void* data, std::size_t size) {
    if (size == 0) return;
    if (at_ + size > bytes_.size()) bytes_.resize(2 * (at_ + size));
    saving_ ? std::memcpy(&bytes_[at_], data, size) : std::memcpy(data, &bytes_[at_], size);
    at_ += size;
    saved_ = std::max(saved_, at_);
  }

  template <class T>
  void keep(T& value) {
    static_assert(std::has_unique_object_representations_v<T>);
    keep_bytes(&value, sizeof(T));  // NOLINT(bugprone-sizeof-expression): T may be a pointer.
  }

  template <class T>
  void keep(std::vector<T>& items) {
    static_assert(std::has_unique_object_representations_v<T>);
    std::size_t count = items.size();
    keep(count);
    items.resize(count);
    keep_bytes(items.data(), count * sizeof(T));
  }

  void keep(Snapshot& inner) {
    std::size_t size = inner.saved_;
    keep(size);
    if (size > inner.bytes_.size()) inner.bytes_.resize(size);
    keep_bytes(inner.bytes_.data(), inner.saved_ = size);
  }

  /// Of what has been saved past `from`, and of `earlier`.
  [[nodiscard]] std::uint64_t digest(std::size_t from, std::uint64_t earlier = 0) const {
    // A seed would be slower, since each call would make a key from it.
    return XXH3_64bits(bytes_.data() + from, at_ - from) + earlier * 0x9E3779B97F4A7C15;
  }
  [[nodiscard]] std::size_t size() const { return at_; }

 private:
  std::vector<std::byte> bytes_;
  std::size_t at_ = 0;
  std::size_t saved_ = 0;
  bool saving_ = true;
};

template <class... Parts>
std::uint64_t mix(Parts... parts) {
  const std::array words{static_cast<std::uint64_t>(parts)...};
  return XXH3_64bits(words.data(), sizeof words);
}

}  // namespace bhat::exploration
