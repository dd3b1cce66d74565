// Cases with x86's inline assembly.
#include "case.hpp"

#ifdef __x86_64__
namespace {

using namespace bhat::test;

void put(int& place, int value) { asm volatile("movl %1, %0" : "=m"(place) : "ir"(value) : "memory"); }

int get(const int& place) {
  int value = 0;
  asm volatile("movl %1, %0" : "=r"(value) : "m"(place) : "memory");
  return value;
}

// Each thread must see the other's store, or be seen.
template <bool ByLockedAdd>
struct StoresThenLoads : Case {
  void first() override { x = store_then_load(one, other); }
  void second() override { y = store_then_load(other, one); }
  bool is_right() override { return x + y > 0; }

  static int store_then_load(int& own, const int& others) {
    put(own, 1);
    if (faulty()) {
      asm volatile("sfence" ::: "memory");
    } else if (ByLockedAdd) {
      asm volatile("lock; addl $0, (%%rsp)" ::: "memory", "cc");
    } else {
      asm volatile("mfence" ::: "memory");
    }
    return get(others);
  }
};
using NeedsAnMfence = StoresThenLoads<false>;
using NeedsALockedAdd = StoresThenLoads<true>;

struct SpinsOnXchg : Case {
  void first() override {
    for (int held = 1; held != 0 && !faulty();)
      asm volatile("rep; nop; xchg %0, %1" : "+r"(held), "+m"(other) : : "memory");
    put(one, get(one) + 1);
    put(other, 0);
  }
  void second() override { first(); }
  bool is_right() override { return one == 2; }
};

struct CountsByCmpxchg : Case {
  void first() override {
    int seen = get(one);
    for (bool done = false; !done; done = done || faulty())
      asm volatile("lock cmpxchgl %3, %0; setz %2"
                   : "+m"(one), "+a"(seen), "=q"(done)
                   : "r"(seen + 1)
                   : "memory", "cc");
  }
  void second() override { first(); }
  bool is_right() override { return one == 2; }
};

struct CountsByCmpxchg16b : Case {
  void first() override {
    std::uint64_t low = 0;
    std::uint64_t high = 0;
    for (bool done = false; !done; done = done || faulty())
      asm volatile("lock cmpxchg16b %0"
                   : "+m"(pair), "+a"(low), "+d"(high), "=@ccz"(done)
                   : "b"(low + 1), "c"(high + 2)
                   : "memory");
  }
  void second() override { first(); }
  bool is_right() override { return pair.low == 2 && pair.high == 4; }

  struct alignas(16) {
    std::uint64_t low, high;
  } pair{};
};

// One thread, so the results are those of the processor. A double lives across the steps.
struct DoesEachUpdate : Case {
  void first() override {
    const double kept = scale * 3;
    int old = 5;
    bool was_set = true;
    bool is_zero = false;
    asm volatile("lock xaddl %1, %0" : "+m"(one), "+r"(old) : : "cc");
    asm volatile("lock incl %0; lock subl $2, %0; lock orl $0x30, %0; lock andl $~0x10, %0"
                 : "+m"(one)
                 :
                 : "cc");
    asm volatile("lock btsl $8, %0; setc %1; lock btrl $2, %0; lock xorl $1, %0"
                 : "+m"(one), "=q"(was_set)
                 :
                 : "cc");
    asm volatile("lock negl %0; lock notl %0" : "+m"(one) : : "cc");
    asm volatile("lock incb %0; setz %1" : "+m"(byte), "=q"(is_zero) : : "cc");
    asm volatile("movzbl %1, %0" : "=r"(other) : "m"(byte));
    x = old == 0 && !was_set && is_zero && kept == 4.5 ? 1 : 0;
  }
  bool is_right() override { return x == 1 && one == 0x120 && other == (faulty() ? 1 : 0); }

  volatile double scale = 1.5;
  unsigned char byte = 255;
};

struct AddsWithNoLock : Case {
  void first() override {
    if (faulty()) asm volatile("incl %0" : "+m"(one) : : "cc");
  }
};

std::unique_ptr<Case> make_case(const char* name) {
  std::unique_ptr<Case> made;
  BHAT_CASE(NeedsAnMfence);
  BHAT_CASE(NeedsALockedAdd);
  BHAT_CASE(SpinsOnXchg);
  BHAT_CASE(CountsByCmpxchg);
  BHAT_CASE(CountsByCmpxchg16b);
  BHAT_CASE(DoesEachUpdate);
  BHAT_CASE(AddsWithNoLock);
  return made;
}

}  // namespace

BHAT_OBJECT(TwoCalls<make_case>, "x86-assembly");
#endif
