// A work-stealing deque, with its owner and two thieves. It starts with two values, and is emptied at the
// end.
#include <bhat/object.hpp>

#include <array>
#include <atomic>
#include <deque>

using bhat::nil;
using bhat::Word;

// The code under test: Chase and Lev's deque, which here is never full.
struct Deque {
  void push(Word value) {
    slots[bottom % slots.size()] = value;
    ++bottom;
  }
  Word pop() {
    const Word last = --bottom;
    Word first = top;
    if (first < last) return slots[last % slots.size()];
    const bool won = first == last && top.compare_exchange_strong(first, last + 1);
    bottom = last + 1;
    return won ? slots[last % slots.size()].load() : nil;
  }
  Word steal() {
    Word first = top;
    if (first >= bottom) return nil;
    const Word value = slots[first % slots.size()];
    return top.compare_exchange_strong(first, first + 1) ? value : nil;
  }

  std::array<std::atomic<Word>, 16> slots{};
  std::atomic<Word> top{0}, bottom{0};
};

struct WorkStealing : Deque {
  static constexpr int threads = 3, max_length = 6, opening_calls = 2, closing_calls = 9;
  static constexpr bool never_waits = true;

  struct Model {
    void push(Word value) { values.push_back(value); }
    Word pop() { return values.empty() ? nil : take(values.end() - 1); }
    // A thief that loses a race fails, and changes nothing.
    Word steal(bhat::Actual actual) {
      return values.empty() || actual.result == nil ? nil : take(values.begin());
    }
    Word take(const std::deque<Word>::iterator& at) {
      const Word value = *at;
      values.erase(at);
      return value;
    }
    bool operator==(const Model& other) const { return values == other.values; }
    std::deque<Word> values;
  };

  using Turn = bhat::Turn<WorkStealing>;
  static bhat::Op opening(Turn& turn) { return BHAT_CALL(turn, push, turn.unique()); }
  static bhat::Op workload(Turn& turn) {
    if (turn.thread > 0) return BHAT_CALL(turn, steal);
    return turn.choose(2) == 0 ? BHAT_CALL(turn, pop) : BHAT_CALL(turn, push, turn.unique());
  }
  static bhat::Op closing(Turn& turn) { return BHAT_CALL(turn, pop); }
};
BHAT_OBJECT(WorkStealing, "work-stealing");
