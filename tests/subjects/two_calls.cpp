// Cases of the memory model, and of faults in the use of memory.
#include <array>
#include <mutex>

#include "case.hpp"

namespace {

using namespace bhat::test;

__extension__ using Wide = unsigned __int128;

// The memory model.

// The stores may settle as x = 1 and y = 1, though an older one would end the loop.
struct StuckOnTheLatest : Case {
  void first() override {
    x.store(1, order);
    y.store(2, order);
    while (x.load(kAcquire) != 2 && y.load(kAcquire) != 2) {
    }
  }
  void second() override {
    y.store(1, order);
    x.store(2, order);
  }
  std::memory_order order = faulty() ? kRelease : std::memory_order_seq_cst;
};

// The first thread's load can see the store of 5, which its store to `passing` leads to. Its store to y
// cannot come before that, unless it does not depend on the load.
struct ValueFromThinAir : Case {
  void first() override {
    one = x.load(kRelaxed);
    y.store(faulty() ? 5 : one, kRelaxed);
    passing.store(1, kRelaxed);
  }
  void second() override {
    other = y.load(kAcquire);
    if (passing.load(kAcquire) == 1) x.store(5, kRelease);
  }
  bool is_right() override { return one == 0 || other == 0; }
  std::atomic<int> passing{0};
};

struct BranchFromThinAir : ValueFromThinAir {
  void first() override {
    one = x.load(kRelaxed);
    if (one == 5 || faulty()) y.store(1, kRelaxed);
    passing.store(1, kRelaxed);
  }
};

// A late value that is an address must survive a replay in another process.
struct LatePointer : Case {
  void first() override {
    seen = pointer.load(faulty() ? kRelaxed : kAcquire);
    y.store(1, kRelaxed);
  }
  void second() override {
    if (y.load(kAcquire) == 1) pointer.store(&one, kRelease);
  }
  bool is_right() override { return seen == nullptr; }
  std::atomic<int*> pointer{nullptr};
  int* seen = nullptr;
};

template <class Flag>
struct Publishes : Case {
  void first() override {
    one = 1;
    flag.store({1}, faulty() ? kRelaxed : kRelease);
  }
  void second() override { other = flag.load(kAcquire)[0] == 1 ? one : 1; }
  std::atomic<Flag> flag{};
};

struct HalvesOfOneStep : Case {
  void first() override {
    if (faulty()) __atomic_store_n(halves.data(), 1, __ATOMIC_SEQ_CST);
    __atomic_fetch_or(reinterpret_cast<Wide*>(halves.data()), Wide{1} << 64 | 1, __ATOMIC_SEQ_CST);
  }
  void second() override {
    one = static_cast<int>(__atomic_load_n(halves.data(), __ATOMIC_SEQ_CST));
    other = static_cast<int>(__atomic_load_n(&halves[1], __ATOMIC_SEQ_CST));
  }
  bool is_right() override { return other >= one; }
  alignas(16) std::array<std::uint64_t, 2> halves{};
};

struct SyncBarrier : Case {
  int enter(int me) {
    faulty() ? __atomic_fetch_add(&wants[me], 1, __ATOMIC_SEQ_CST) : __sync_fetch_and_add(&wants[me], 1);
    return __atomic_load_n(&wants[1 - me], __ATOMIC_RELAXED);
  }
  void first() override { one = enter(0); }
  void second() override { other = enter(1); }
  bool is_right() override { return one + other > 0; }
  std::array<int, 2> wants{};
};

struct WeakCas : Case {
  void first() override {
    for (int zero = 0; !x.compare_exchange_weak(zero, 1) && !faulty();) {
    }
  }
  bool is_right() override { return x == 1; }
};

struct ReadThenWrite : Case {
  void first() override { faulty() ? void(one += 1) : void(x += 1); }
  void second() override { first(); }
  bool is_right() override { return one + x == 2; }
};

struct AsksIfSanitized : Case {
  void first() override {
#ifdef __has_feature
#if __has_feature(thread_sanitizer)
    return;
#endif
#endif
    one = faulty() ? 1 : 0;
  }
  bool is_right() override { return one == 0; }
};

// Memory faults.

struct BlockOverrun : Case {
  void first() override { ring[faulty() ? 4 : 3] = 1; }
  int* ring = new int[4]();
  int* next = new int[4]();
  ~BlockOverrun() override {
    delete[] ring;
    delete[] next;
  }
};

struct NodeOnAStack : Case {
  struct Node {
    std::atomic<int> go{0};
    int next;  // Its owner never touches it.
  };
  void first() override {
    Node node;
    waiter.store(&node);
    while (node.go.load() == 0) {
    }
  }
  void second() override {
    Node* node = nullptr;
    while ((node = waiter.exchange(nullptr)) == nullptr) {
    }
    if (!faulty()) node->next = 0;
    node->go.store(1);
    if (faulty()) node->next = 0;
  }
  std::atomic<Node*> waiter{nullptr};
};

// The function returns, though its thread's call goes on.
struct LocalOfAHelper : Case {
  [[gnu::noinline]] void lend() {
    int local = 0;
    lent.store(&local);
    while (!faulty() && x == 0) {
    }
  }
  void first() override {
    lend();
    while (x == 0) {
    }
  }
  void second() override {
    while (lent.load() == nullptr) {
    }
    *lent.load() = 1;
    x = 1;
  }
  std::atomic<int*> lent{nullptr};
};

// The local is seen to be dead only beside the allocation or the free, since a later frame takes its place.
template <bool Frees>
struct DiesBesideAHeapCall : Case {
  [[gnu::noinline]] void take_back() {
    lent.exchange(nullptr);
    while (x != 0) {
    }
  }
  [[gnu::noinline]] void lend() {
    std::atomic<int> local{0};
    lent.exchange(&local);
    if (!faulty()) take_back();
    if (!Frees) spare = std::make_unique<int>();
  }
  [[gnu::noinline]] void cover() {
    std::array<volatile char, 256> frame{};
    take_back();
    frame[1] = frame[0];
  }
  void first() override {
    if (!Frees) spare.reset();
    lend();
    if (Frees) spare.reset();
    if (!Frees) lent.exchange(nullptr);
    cover();
  }
  void second() override {
    x.exchange(1);
    if (const std::atomic<int>* local = lent.load()) one = *local;
    x.exchange(0);
  }
  std::atomic<std::atomic<int>*> lent{nullptr};
  std::unique_ptr<int> spare = std::make_unique<int>();
};

// The second allocation has a choice of blocks, and then comes a wait that counts its turns.
struct AllocatesAndBacksOff : Case {
  void first() override {
    for (int call = 0; call < 2; ++call) {
      const auto inner = std::make_unique<int>();
      const auto outer = std::make_unique<int>();
      for (volatile long turns = 0; x.exchange(1, kAcquire) != 0;) turns = turns + 1;
      ++one;
      x.store(0, kRelease);
    }
  }
  void second() override { first(); }
};

struct ReleasesAndCounts : Case {
  void first() override {
    one = 1;
    x.store(1, kRelease);
    x.fetch_add(1, kRelaxed);
  }
  void second() override {
    if (x.load(faulty() ? kRelaxed : kAcquire) == 2) other = one;
  }
};

// It takes the same address for the same block.
struct AddressUsedAgain : Case {
  void first() override {
    const std::lock_guard hold(lock);
    seen = current.get();
    one = *current;
  }
  void second() override {
    for (int value = 1; value <= 2; ++value) {
      const std::lock_guard hold(lock);
      current = std::make_unique<int>(value);
    }
  }
  bool is_right() override { return (faulty() && seen == current.get() ? one : *current) == 2; }
  std::mutex lock;
  std::unique_ptr<int> current = std::make_unique<int>(0);
  int* seen = nullptr;
};

// Only the allocator orders one thread's use of the block before the other's.
struct BlockChangesHands : Case {
  void first() override {
    int* volatile block = new int(1);
    if (faulty()) delete block;
    *block = 2;
    if (!faulty()) delete block;
  }
  void second() override { first(); }
};

struct FreedTwice : Case {
  void first() override { delete block; }
  ~FreedTwice() override {
    if (faulty()) delete block;
  }
  int* block = new int(0);
};

struct Leaks : Case {
  void first() override {
    static int* volatile pool = nullptr;
    *(faulty() ? &block : &pool) = new int(1);
  }
  int* volatile block = nullptr;
};

struct Uninitialised : Case {
  void first() override { one = *block; }
  bool is_right() override { return one == 0; }
  std::unique_ptr<int> block{faulty() ? new int : new int()};
};

struct UninitialisedLocal : Case {
  struct Node {
    std::atomic<Node*>* next;
  };
  [[gnu::noinline]] static void follow(const volatile Node* node) {
    if (node->next != nullptr) node->next->store(nullptr);
  }
  [[gnu::noinline]] void set_up(volatile Node* node) const {
    if (!forgets) node->next = nullptr;
  }
  void first() override {
    std::array<Node, 64> nodes;  // The first lies deeper than earlier calls have left their bytes.
    set_up(nodes.data());
    follow(nodes.data());
  }
  bool forgets = faulty();  // A call inside `first` would leave its own bytes on the stack.
};

struct HoistedLoad : Case {
  void first() override { x = one = 1; }
  void second() override {
    if (!faulty()) {
      while (x == 0) {
      }
    }
    if (one != 0) return;
    while (true) asm volatile("");  // What a compiler makes of `while (one == 0)`.
  }
};

// Approximations.

struct DestructorCallsOut : Case {
  void first() override {}
  ~DestructorCallsOut() override { one = std::rand(); }
};

struct BranchesOnUninitialised : Uninitialised {
  bool is_right() override { return faulty() == (one != 0); }
};

// Each late value leads to a larger one.
struct RelaxedCounters : Case {
  void first() override {
    x.fetch_add(1, kRelaxed);
    y.fetch_add(1, kRelaxed);
  }
  void second() override {
    y.fetch_add(1, kRelaxed);
    x.fetch_add(1, kRelaxed);
  }
  bool is_right() override { return x + y == 4; }
};

struct CountsItsThreads : Case {
  struct Guard {
    ~Guard() { --*users; }
    std::atomic<int>* users;
  };
  void first() override {
    thread_local const Guard guard{&x};
    ++*guard.users;
  }
  ~CountsItsThreads() override {
    if (x != 0) std::abort();
  }
};

std::unique_ptr<Case> make_case(const char* name) {
  std::unique_ptr<Case> made;
  using PublishesByTwoWords = Publishes<std::array<std::uint64_t, 2>>;
  using PublishesByTwelveBytes = Publishes<std::array<std::uint32_t, 3>>;
  using PublishesByThreeWords = Publishes<std::array<std::uint64_t, 3>>;
  BHAT_CASE(StuckOnTheLatest);
  BHAT_CASE(ValueFromThinAir);
  BHAT_CASE(BranchFromThinAir);
  BHAT_CASE(LatePointer);
  BHAT_CASE(PublishesByTwoWords);
  BHAT_CASE(PublishesByTwelveBytes);
  BHAT_CASE(PublishesByThreeWords);
  BHAT_CASE(HalvesOfOneStep);
  BHAT_CASE(SyncBarrier);
  BHAT_CASE(WeakCas);
  BHAT_CASE(ReadThenWrite);
  BHAT_CASE(AsksIfSanitized);
  BHAT_CASE(BlockOverrun);
  BHAT_CASE(NodeOnAStack);
  BHAT_CASE(AddressUsedAgain);
  BHAT_CASE(BlockChangesHands);
  BHAT_CASE(FreedTwice);
  BHAT_CASE(Leaks);
  BHAT_CASE(Uninitialised);
  BHAT_CASE(HoistedLoad);
  BHAT_CASE(DestructorCallsOut);
  BHAT_CASE(LocalOfAHelper);
  BHAT_CASE(DiesBesideAHeapCall<false>);
  BHAT_CASE(DiesBesideAHeapCall<true>);
  BHAT_CASE(AllocatesAndBacksOff);
  BHAT_CASE(ReleasesAndCounts);
  BHAT_CASE(UninitialisedLocal);
  BHAT_CASE(BranchesOnUninitialised);
  BHAT_CASE(RelaxedCounters);
  BHAT_CASE(CountsItsThreads);
  return made;
}

}  // namespace

BHAT_OBJECT(TwoCalls<make_case>, "two-calls");
