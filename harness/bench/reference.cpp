#include <bhat/internal/subject_timer.hpp>
#include <bhat/subject.hpp>

#include <array>

namespace bhat {
namespace {

// As many additions as the core can issue at once, so it is the first to feel a busy sibling thread or a
// slower clock. A copy would not do: its speed depends on its addresses.
[[gnu::always_inline]] inline void keep_the_core_busy(std::uint64_t step) {
  std::array<std::uint64_t, 6> sums{};
#pragma GCC unroll 16
  for (int turn = 0; turn < 16; ++turn) {
#pragma GCC unroll 6
    for (std::uint64_t& sum : sums) {
      sum += step;
      asm volatile("" : "+r"(sum));
    }
  }
}

// No ACM, only the traffic of one. Old results are compared with new ones through it, so never change it.
template <class T>
class Reference {
 public:
  explicit Reference(const T& /*initial*/) {}

  void write(const T& value) {
    keep_the_core_busy(value.bytes[0]);
    data_.store(1, std::memory_order_relaxed);
    control_.store(1, std::memory_order_release);
  }

  void read(T& /*out*/) {
    keep_the_core_busy(control_.load(std::memory_order_acquire) + data_.load(std::memory_order_relaxed));
  }

 private:
  alignas(128) std::atomic<std::uint64_t> data_{0};
  alignas(128) std::atomic<std::uint64_t> control_{0};
};

}  // namespace

Loader reference_loader() {
  return [] { return detail::describe_sizes<Reference, Payloads<>, kReferencePayload>("reference"); };
}

}  // namespace bhat
