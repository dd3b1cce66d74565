// A queue that does next to nothing, so that whatever its bursts hold is the harness's.
#include <bhat/queue.hpp>

template <class T>
struct PlainQueueProbe {
  static bool move(const void* value) {
    bool moved = true;
    asm volatile("" : "+r"(moved) : "r"(value) : "memory");
    return moved;
  }
  bool push(const T& value) { return move(&value); }
  bool pop(T& out) { return move(&out); }
};

BHAT_QUEUE(PlainQueueProbe, "plain-queue-probe");
