// A queue for bhat to test: each value that goes in comes out once, whole and in order.
// Test it with `bhat test FILE`, adding -I for the folder of your headers.
#include <bhat/queue.hpp>

#include <array>
#include <atomic>

// bhat chooses T, a trivially copyable type, in several sizes. The queue starts empty.
template <class T>
class Mine {
 public:
  // What your queue allows and promises. bhat holds it to each.
  static constexpr int max_producers = 1;
  static constexpr int max_consumers = 1;
  static constexpr std::size_t capacity = 4;  // How many it really holds. Leave this out if it grows.

  // Put calls of your own queue in these two. Here a small ring stands in for it.
  // False if it is full.
  bool push(const T& value) {
    const std::size_t pushed = pushed_.load(std::memory_order_relaxed);
    if (pushed - popped_.load(std::memory_order_acquire) == capacity) return false;
    slots_[pushed % capacity] = value;
    pushed_.store(pushed + 1, std::memory_order_release);
    return true;
  }

  // False if it is empty. It must not wait for a value.
  bool pop(T& out) {
    const std::size_t popped = popped_.load(std::memory_order_relaxed);
    if (popped == pushed_.load(std::memory_order_acquire)) return false;
    out = slots_[popped % capacity];
    popped_.store(popped + 1, std::memory_order_release);
    return true;
  }

 private:
  std::array<T, capacity> slots_;
  std::atomic<std::size_t> pushed_{0};
  std::atomic<std::size_t> popped_{0};
};

BHAT_QUEUE(Mine, "mine");
