// Runs the program in the environment variable LITMUS, such as "N w Po | Go r", on nodes in the heap.
//
// Each thread has one pointer. N makes a node. P puts the pointer in the shared slot, G gets it from there,
// and T takes it out and deletes the node. r and w use the node's value plainly, and R and W atomically. S
// sets a flag, and after L the thread goes on only if that is set. P, G, T, S and L are followed by an order:
// l(relaxed) or o(rdered). Each thread returns 9, and then what it read.
#include <bhat/object.hpp>

#include <atomic>
#include <cstdlib>

namespace {

class NodeLitmus {
 public:
  static constexpr int threads = 3;
  static constexpr int max_length = 1;
  static constexpr bool sequentially_consistent = true;

  bhat::Word run(int thread) {
    const char* text = std::getenv("LITMUS");
    for (int earlier = thread; earlier > 0 && *text != '\0'; ++text) earlier -= *text == '|' ? 1 : 0;
    bhat::Word digits = 9;
    int* node = nullptr;
    for (; *text != '\0' && *text != '|'; ++text) {
      const bool ordered = text[1] == 'o';
      const auto acquire = ordered ? std::memory_order_acquire : std::memory_order_relaxed;
      const auto release = ordered ? std::memory_order_release : std::memory_order_relaxed;
      if (*text == 'N') node = new int(1);  // NOLINT(clang-analyzer-cplusplus.NewDeleteLeaks)
      if (*text == 'P') slot_.store(node, release);
      if (*text == 'G') node = slot_.load(acquire);
      if (*text == 'T') delete slot_.exchange(node = nullptr, acquire);
      if (*text == 'S') flag_.store(true, release);
      if (*text == 'L' && !flag_.load(acquire)) break;
      if (const int seen = node != nullptr ? use(*text, node, 2 + thread) : 0) digits = 10 * digits + seen;
    }
    return digits;
  }

  static bhat::Op workload(bhat::Turn<NodeLitmus>& turn) { return BHAT_CALL(turn, run, turn.thread); }

  struct Model {
    static bhat::Word run(int /*thread*/) { return bhat::anything; }
  };

 private:
  static int use(char how, int* node, int value) {
    if (how == 'w') *node = value;
    if (how == 'W') __atomic_store_n(node, value, __ATOMIC_RELAXED);
    return how == 'r' ? *node : how == 'R' ? __atomic_load_n(node, __ATOMIC_RELAXED) : 0;
  }

  std::atomic<int*> slot_{nullptr};
  std::atomic<bool> flag_{false};
};

}  // namespace

BHAT_OBJECT(NodeLitmus, "node-litmus");
