// xenium's work-stealing deque as a queue: its owner pushes, and two thieves steal. Version 0.0.2 is
// violated, since it moves values to the wrong places as it grows.
#include <bhat/queue.hpp>

#include <xenium/chase_work_stealing_deque.hpp>

#include <cstring>

template <class T>
struct XeniumDeque {
  static constexpr int max_consumers = 2;
  static constexpr bool may_fail_spuriously = true;

  // It holds pointers, which it never follows.
  bool push(const T& value) {
    char* pointer = nullptr;
    std::memcpy(&pointer, &value, sizeof value);
    return deque.try_push(pointer);
  }
  bool pop(T& out) {
    char* pointer = nullptr;
    const bool stolen = deque.try_steal(pointer);
    std::memcpy(&out, &pointer, sizeof out);
    return stolen;
  }

  xenium::chase_work_stealing_deque<char> deque;
};
BHAT_QUEUE(XeniumDeque, "xenium-deque", bhat::Payloads<8, 8>{});
