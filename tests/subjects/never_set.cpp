// A flag that is always read as clear. That is wrong only if the read begins after the other thread has set
// it, and yet the same memory and stacks are reached if the read began earlier.
#include <bhat/object.hpp>

#include <atomic>

struct NeverSet {
  static constexpr int max_length = 1;

  struct Model {
    void set() { is_set = true; }
#ifdef SEES_RESULTS  // Then no set of linearizations can sum up its history.
    [[nodiscard]] bool get(bhat::Actual /*actual*/) const { return is_set; }
#else
    [[nodiscard]] bool get() const { return is_set; }
#endif
    bool is_set = false;
  };

  void set() { ++steps; }
  bool get() {
    ++steps;
    ++steps;
    return false;
  }

  static bhat::Op workload(bhat::Turn<NeverSet>& turn) {
    return turn.thread == 0 ? BHAT_CALL(turn, get) : BHAT_CALL(turn, set);
  }

  std::atomic<int> steps{0};
};
BHAT_OBJECT(NeverSet, "never-set");
