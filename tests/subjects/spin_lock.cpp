// A lock for bhat::Mutex. Its flags say how it is ordered, and whether it ever lets anyone in or out.
#include <bhat/models.hpp>

#include <atomic>

#ifndef TAKE
#define TAKE std::memory_order_acquire
#endif
#ifndef GIVE
#define GIVE std::memory_order_release
#endif
#ifndef STICKS
#define STICKS false
#endif
#ifndef OPENS
#define OPENS true
#endif

struct SpinLock {
  using Model = bhat::Mutex;
  static constexpr int max_length = 4;

  bool acquire() { return holds() = OPENS && !held.exchange(true, TAKE); }
  bool release() {
    if (!std::exchange(holds(), false)) return false;
    held.store(STICKS, GIVE);
    return true;
  }
  static void idle() {}

  static bhat::Op workload(bhat::Turn<SpinLock>& turn) {
    if (turn.index % 2 == 1) return BHAT_CALL(turn, release);
    return turn.index + 1 < turn.length ? BHAT_CALL(turn, acquire) : BHAT_CALL(turn, idle);
  }

  static bool& holds() {
    thread_local bool this_thread_does = false;
    return this_thread_does;
  }
  std::atomic<bool> held{false};
};

BHAT_OBJECT(SpinLock, "spin-lock");
