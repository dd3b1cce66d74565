// Locked objects for the ready-made models. The environment variable OBJECT chooses one, and FAULT breaks it.
#include <bhat/models.hpp>

#include <atomic>
#include <cstdlib>
#include <mutex>
#include <string_view>

using bhat::Word;

namespace {

bool is_faulty() {
  static const bool faulty = std::getenv("FAULT") != nullptr;
  return faulty;
}

}  // namespace

// It is all four at once, so that one build tests them all.
struct ReadyModels {
  static constexpr int max_length = 4;

  struct Model : bhat::Stack, bhat::Set, bhat::Mutex, bhat::KeyValue {
    bool operator==(const Model& other) const {
      return Stack::operator==(other) && Set::operator==(other) && Mutex::operator==(other) &&
             KeyValue::operator==(other);
    }
  };

  void push(Word value) {
    const std::lock_guard hold(lock);
    if (!is_faulty() || depth < 2) ++depth;
    values.at(depth - 1) = value;
  }
  Word pop() {
    const std::lock_guard hold(lock);
    return depth == 0 ? bhat::nil : values.at(--depth);
  }

  bool add(Word /*element*/) { return is_faulty() ? !present && (present = true) : !present.exchange(true); }
  void remove(Word /*element*/) { present = false; }

  void acquire() {
    if (!is_faulty()) return lock.lock();
    while (present) {
    }
    present = true;
  }
  void release() {
    if (!is_faulty()) return lock.unlock();
    present = false;
  }

  static void idle() {}

  Word get(Word /*key*/) { return text; }
  void append(Word /*key*/, Word value) {
    for (Word before = text;
         !text.compare_exchange_strong(before, bhat::KeyValue::joined(before, value)) && !is_faulty();) {
    }
  }

  static bhat::Op workload(bhat::Turn<ReadyModels>& turn) {
    static const std::string_view chosen = std::getenv("OBJECT");
    const bool first = turn.index % 2 == 0;
    if (chosen == "stack")
      return turn.choose(3) > 0 ? BHAT_CALL(turn, push, turn.unique()) : BHAT_CALL(turn, pop);
    if (chosen == "set") return first ? BHAT_CALL(turn, add, 1) : BHAT_CALL(turn, remove, 1);
    if (chosen == "kv") return first ? BHAT_CALL(turn, append, 1, turn.unique()) : BHAT_CALL(turn, get, 1);
    if (first && turn.index + 1 == turn.length) return BHAT_CALL(turn, idle);
    return first ? BHAT_CALL(turn, acquire) : BHAT_CALL(turn, release);
  }

  std::mutex lock;
  std::array<Word, 8> values{};
  std::size_t depth = 0;
  std::atomic<bool> present{false};
  std::atomic<Word> text{bhat::nil};
};

BHAT_OBJECT(ReadyModels, "ready-models");
