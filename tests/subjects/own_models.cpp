// Objects that have no Model, or use the other optional members. -D OBJECT=Name chooses one.
#include <bhat/object.hpp>

#include <atomic>
#include <map>
#include <mutex>

using bhat::Word;

struct Counter {
  Word add() { return ++total; }
  template <class Turn>
  static bhat::Op workload(Turn& turn) {
    return BHAT_CALL(turn, add);
  }
  std::atomic<Word> total{0};
};

struct Crowd : Counter {
  static constexpr int threads = 8, max_length = 3;
};

struct SplitCounter : Counter {
  Word add() { return total = total + 1; }
};

// Sound, but run alone on one thread it would give other results.
struct CountsByThread : Counter {
  static inline thread_local Word own = 0;
  static void enter_thread() { own = 0; }
  static Word add() { return ++own; }
};

// These two are sound too, but no two objects give the same results.
struct GivesAddresses : Counter {
  Word add() { return reinterpret_cast<Word>(&bytes.at(total++)); }
  std::array<char, 256> bytes{};
};

struct SamplesSomeCalls : Counter {
  static inline std::atomic<Word> calls{0};
  Word add() { return 2 * ++total + (++calls % 500 == 0 ? 1 : 0); }
};

struct LocksButClaims : Counter {
  static constexpr bool never_waits = true;
  Word add() {
    const std::lock_guard hold(lock);
    return ++total;
  }
  std::mutex lock;
};

// Only its 100th entry is lost, which takes an opening to reach and a closing to see.
struct ForgetfulMap {
  static constexpr int opening_calls = 99, closing_calls = 2, max_length = 2;

  struct Model {
    bool insert(Word key) { return keys.emplace(key, 0).second; }
    [[nodiscard]] Word size() const { return static_cast<Word>(keys.size()); }
    std::map<Word, int> keys;
  };

  bool insert(Word /*key*/) { return ++count > 0; }
  [[nodiscard]] Word size() const { return count - (count >= 100 ? 1 : 0); }

  static bhat::Op opening(bhat::Turn<ForgetfulMap>& turn) { return BHAT_CALL(turn, insert, turn.unique()); }
  static bhat::Op workload(bhat::Turn<ForgetfulMap>& turn) { return opening(turn); }
  static bhat::Op closing(bhat::Turn<ForgetfulMap>& turn) { return BHAT_CALL(turn, size); }
  std::atomic<Word> count{0};
};

#ifndef OBJECT
#define OBJECT ForgetfulMap
#endif
BHAT_OBJECT(OBJECT, "object");
