// Runs the litmus test in the environment variable LITMUS, such as "Wx1r Rya | Wy1r Rxa".
//
// W stores, R loads, X exchanges and F fences; w and r are volatile accesses. Then come a variable, for a
// store its value, and for an atomic its order: l(relaxed), a(cquire), r(elease), b(oth) or s(eq_cst). Each
// thread returns 9 and then what its loads and exchanges saw; the closing call returns 9, x and y.
#include <bhat/object.hpp>

#include <array>
#include <atomic>
#include <cstdlib>
#include <cstring>
#include <string_view>

#ifndef THREADS
#define THREADS 4
#endif

namespace {

std::memory_order order_of(char letter) {
  return letter == 'a'   ? std::memory_order_acquire
         : letter == 'r' ? std::memory_order_release
         : letter == 'b' ? std::memory_order_acq_rel
         : letter == 's' ? std::memory_order_seq_cst
                         : std::memory_order_relaxed;
}

class Litmus {
 public:
  static constexpr int threads = THREADS;
  static constexpr int max_length = 1;
  static constexpr bool sequentially_consistent = true;

  bhat::Word run(int thread) {
    const char* text = text_of(thread);
    bhat::Word digits = 9;
    for (; *text != '\0' && *text != '|'; ++text) {
      const char kind = *text;
      if (kind == ' ') continue;
      const int variable = kind != 'F' ? *++text - 'x' : 0;
      const int value = kind == 'W' || kind == 'w' || kind == 'X' ? *++text - '0' : 0;
      const int seen = kind < 'a' ? act_atomically(kind, variable, value, order_of(*++text))
                                  : act_plainly(kind, variable, value);
      if (seen >= 0) digits = 10 * digits + seen;
    }
    return digits;
  }

  [[nodiscard]] bhat::Word outcome() const {
    const auto value = [&](int variable) {
      return atomics_[variable].load(std::memory_order_relaxed) + plain_[variable];
    };
    return 900 + 10 * value(0) + value(1);
  }

  static bhat::Op workload(bhat::Turn<Litmus>& turn) {
    return BHAT_CALL(turn, run, first_alike(turn.thread));
  }
  static bhat::Op closing(bhat::Turn<Litmus>& turn) { return BHAT_CALL(turn, outcome); }

  struct Model {
    static bhat::Word run(int /*thread*/) { return bhat::anything; }
    static bhat::Word outcome() { return bhat::anything; }
  };

 private:
  static const char* text_of(int thread) {
    const char* text = std::getenv("LITMUS");
    for (; thread > 0 && *text != '\0'; ++text) thread -= *text == '|' ? 1 : 0;
    return text + std::strspn(text, " ");
  }

  // So threads with the same text make the same call.
  static int first_alike(int thread) {
    const auto own = [](int number) {
      return std::string_view(text_of(number), std::strcspn(text_of(number), "|"));
    };
    int first = 0;
    while (own(first) != own(thread)) ++first;
    return first;
  }

  int act_atomically(char kind, int variable, int value, std::memory_order order) {
    if (kind == 'R') return atomics_[variable].load(order);
    if (kind == 'X') return atomics_[variable].exchange(value, order);
    kind == 'W' ? atomics_[variable].store(value, order) : std::atomic_thread_fence(order);
    return -1;
  }

  int act_plainly(char kind, int variable, int value) {
    if (kind == 'r') return plain_[variable];
    plain_[variable] = value;
    return -1;
  }

  std::array<std::atomic<int>, 3> atomics_{};
  std::array<volatile int, 3> plain_{};
};

}  // namespace

BHAT_OBJECT(Litmus, "litmus");
