// A sound counter that misbehaves as the environment variable MISBEHAVE says.
#include <bhat/object.hpp>

#include <atomic>
#include <cstdlib>
#include <cstring>

namespace {

bool is_to(const char* deed) {
  const char* asked = std::getenv("MISBEHAVE");
  return asked != nullptr && std::strcmp(asked, deed) == 0;
}

struct Counter {
  static constexpr int threads = 3;
  static constexpr bool sequentially_consistent = true;

  bhat::Word add(int amount) {
    const bhat::Word before = total.fetch_add(amount);
    if (before == 5 && is_to("crash")) std::abort();
    while (before == 5 && is_to("hang")) total.load();
    return before == 5 && is_to("miscount") ? 0 : before;
  }

  static bhat::Op workload(bhat::Turn<Counter>& turn) { return BHAT_CALL(turn, add, 1 + turn.choose(2)); }

  struct Model {
    bhat::Word add(int amount) {
      if (is_to("crash-in-model")) std::abort();
      return (total += amount) - amount;
    }
    bhat::Word total = 0;
  };

  std::atomic<bhat::Word> total{0};
};

}  // namespace

BHAT_OBJECT(Counter, "counter");
