// Any other concurrent object for bhat to test: its calls must act as if made one at a time on its Model.
// Test it with `bhat test FILE`, adding -I for the folder of your headers.
#include <bhat/object.hpp>

#include <atomic>

using bhat::Word;  // A 64-bit integer.

struct Mine {
  static constexpr int threads = 2;

  // Put calls of your own object in these. Here a counter stands in for it.
  // An operation takes up to four integers, and returns one, a bool or nothing.
  Word add(Word amount) { return count.fetch_add(amount); }
  [[nodiscard]] Word total() const { return count.load(); }

  // The same operations for one thread, which say what is right. <bhat/models.hpp> has some ready-made.
  struct Model {
    Word add(Word amount) { return (count += amount) - amount; }
    [[nodiscard]] Word total() const { return count; }
    Word count = 0;
  };

  // A thread's next call. `choose(2)` is 0 or 1: at random on hardware, and each in turn when explored.
  static bhat::Op workload(bhat::Turn<Mine>& turn) {
    return turn.choose(2) == 0 ? BHAT_CALL(turn, add, turn.unique()) : BHAT_CALL(turn, total);
  }

  std::atomic<Word> count{0};
};

BHAT_OBJECT(Mine, "mine");
