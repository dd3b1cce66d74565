// Runs the litmus test in the environment variable LITMUS, such as "Wx1r Rya | Wy1r Rxa".
//
// W stores, R loads, X exchanges and F fences; w and r are volatile accesses. Then come a variable, for a
// store its value, and for an atomic its order: l(relaxed), a(cquire), r(elease), b(oth) or s(eq_cst). The
// outcome is 9, then what each load and exchange saw, and last what is in x and y.
#include <bhat/object.hpp>

#include <array>
#include <atomic>
#include <cstdlib>

namespace {

struct Instruction {
  int thread = 0;
  char kind = 0;
  int variable = 0;
  int value = 0;
  std::memory_order order = std::memory_order_relaxed;
  int seen = -1;
};

std::memory_order order_of(char letter) {
  return letter == 'a'   ? std::memory_order_acquire
         : letter == 'r' ? std::memory_order_release
         : letter == 'b' ? std::memory_order_acq_rel
         : letter == 's' ? std::memory_order_seq_cst
                         : std::memory_order_relaxed;
}

class Litmus {
 public:
  static constexpr int threads = 4;
  static constexpr int max_length = 1;
  static constexpr bool sequentially_consistent = true;

  Litmus() {
    int thread = 0;
    Instruction* next = program_.data();
    for (const char* text = std::getenv("LITMUS"); *text != '\0'; ++text) {
      if (*text == '|') ++thread;
      if (*text == '|' || *text == ' ') continue;
      Instruction& one = *next++ = {thread, *text};
      if (one.kind != 'F') one.variable = *++text - 'x';
      if (one.kind == 'W' || one.kind == 'w' || one.kind == 'X') one.value = *++text - '0';
      if (one.kind < 'a') one.order = order_of(*++text);
    }
  }

  void run(int thread) {
    for (Instruction& one : program_) {
      if (one.thread != thread) continue;
      if (one.kind == 'W') atomics_[one.variable].store(one.value, one.order);
      if (one.kind == 'R') one.seen = atomics_[one.variable].load(one.order);
      if (one.kind == 'X') one.seen = atomics_[one.variable].exchange(one.value, one.order);
      if (one.kind == 'F') std::atomic_thread_fence(one.order);
      if (one.kind == 'w') store_plainly(one.variable, one.value);
      if (one.kind == 'r') one.seen = plain_[one.variable];
    }
  }

  [[nodiscard]] bhat::Word outcome() const {
    bhat::Word digits = 9;
    for (const Instruction& one : program_) digits = one.seen >= 0 ? 10 * digits + one.seen : digits;
    for (const int variable : {0, 1}) digits = 10 * digits + atomics_[variable] + plain_[variable];
    return digits;
  }

  static bhat::Op workload(bhat::Turn<Litmus>& turn) { return BHAT_CALL(turn, run, turn.thread); }
  static bhat::Op closing(bhat::Turn<Litmus>& turn) { return BHAT_CALL(turn, outcome); }

  struct Model {
    void run(int /*thread*/) {}
    static bhat::Word outcome() { return bhat::anything; }
  };

 private:
  void store_plainly(int variable, int value) { plain_[variable] = value; }

  std::array<Instruction, 12> program_{};
  std::array<std::atomic<int>, 3> atomics_{};
  std::array<volatile int, 3> plain_{};
};

}  // namespace

BHAT_OBJECT(Litmus, "litmus");
