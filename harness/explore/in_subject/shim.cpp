// Stands in for ThreadSanitizer's runtime. It is compiled into each subject that is explored, and is itself
// not instrumented. Each call that the compiler has put in becomes a Request.
#include <bhat/detail/request.hpp>

#include <cstring>

#ifndef BHAT_UNMODELLED
#define BHAT_UNMODELLED ""
#endif

extern "C" {
bhat::abi::Hook bhat_hook = bhat::abi::apply;
/// What the build found in the subject's assembly that cannot be modelled; empty if nothing.
[[gnu::visibility("default")]] const char* bhat_unmodelled() { return BHAT_UNMODELLED; }
}

namespace {

using bhat::abi::Act;
using bhat::abi::Bits;
using bhat::abi::Order;
using bhat::abi::Request;
using bhat::abi::Writer;

// The bits above it are hints, for lock elision and the __sync builtins.
Order order_of(int order) { return static_cast<Order>(order & 7); }

Request request_for(Act act, const volatile void* address, std::size_t size, const void* pc) {
  Request request;
  request.act = act;
  request.size = static_cast<std::uint32_t>(size);
  request.address = const_cast<void*>(address);
  request.pc = pc;
  return request;
}

void announce(Act act, const void* address, std::size_t size, const void* pc,
              Writer writer = Writer::compiled) {
  Request request = request_for(act, address, size, pc);
  request.writer = writer;
  if (size > 0) bhat_hook(request);
}

// A call of memmove from here would be put down to this file, not to the subject's line.
void* copy(void* to, const void* from, std::size_t size, const void* pc) {
  announce(Act::write, to, size, pc, Writer::memcpy);
  announce(Act::read, from, size, pc);
  for (std::size_t done = 0; done < size; ++done) {
    const std::size_t at = to < from ? done : size - 1 - done;
    static_cast<volatile char*>(to)[at] = static_cast<const char*>(from)[at];
  }
  return to;
}

Bits update(Act act, const volatile void* address, std::size_t size, Bits operand, int order,
            const void* pc) {
  Request request = request_for(act, address, size, pc);
  request.order = order_of(order);
  request.operand = operand;
  bhat_hook(request);
  return request.result;
}

Bits read_at(const volatile void* address, std::size_t size, const void* pc) {
  announce(Act::read, const_cast<const void*>(address), size, pc);
  return bhat::abi::peek(const_cast<const void*>(address), size);
}

void write_at(const volatile void* address, std::size_t size, Bits value, const void* pc) {
  announce(Act::write, const_cast<const void*>(address), size, pc);
  bhat::abi::poke(const_cast<void*>(address), size, value);
}

Request compare_exchange(Act act, const volatile void* address, std::size_t size, Bits expected, Bits desired,
                         int order, int failure, const void* pc) {
  Request request = request_for(act, address, size, pc);
  request.order = order_of(order);
  request.failure = order_of(failure);
  request.operand = desired;
  request.expected = expected;
  bhat_hook(request);
  return request;
}

bool compare_exchange_at(Act act, const volatile void* address, std::size_t size,
                         const volatile void* expected, Bits desired, int order, int failure,
                         const void* pc) {
  const Request done =
      compare_exchange(act, address, size, read_at(expected, size, pc), desired, order, failure, pc);
  if (done.wrote == 0) write_at(expected, size, done.result, pc);
  return done.wrote != 0;
}

// A seq_cst fence that belongs to some other operation, and so cannot be weakened.
void full_barrier(const void* pc) {
  Request request = request_for(Act::fence, nullptr, 0, pc);
  request.order = Order::seq_cst;
  request.label = "fence";
  bhat_hook(request);
}

// An atomic of more than 16 bytes is a copy under one lock, as in libatomic.
class AtomicLock {
 public:
  explicit AtomicLock(const void* pc) : pc_(pc) {
    Request note = request_for(Act::approximate, nullptr, 0, pc);
    note.label = "locked-atomic";
    bhat_hook(note);
    full_barrier(pc);
    while (!ask(Act::cas, 1, "lock")) {
    }
  }
  AtomicLock(const AtomicLock&) = delete;
  AtomicLock& operator=(const AtomicLock&) = delete;
  ~AtomicLock() {
    ask(Act::exchange, 0, "unlock");
    full_barrier(pc_);
  }

 private:
  bool ask(Act act, Bits operand, const char* label) const {
    static unsigned char lock = 0;
    Request request = request_for(act, &lock, 1, pc_);
    request.order = Order::seq_cst;
    request.operand = operand;
    request.label = label;
    bhat_hook(request);
    return request.wrote != 0;
  }

  const void* pc_;
};

bool compare_exchange_any(Act act, std::size_t size, void* address, void* expected, const void* desired,
                          int order, int failure, const void* pc) {
  if (size <= sizeof(Bits))
    return compare_exchange_at(act, address, size, expected, read_at(desired, size, pc), order, failure, pc);
  const AtomicLock hold(pc);
  const bool equal = std::memcmp(address, expected, size) == 0;
  equal ? std::memcpy(address, desired, size) : std::memcpy(expected, address, size);
  return equal;
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier,bugprone-macro-parentheses): the compiler chooses these names.
#define BHAT_PC __builtin_return_address(0)

#define BHAT_PLAIN(name, act, size) \
  void __tsan_##name(void* address) { announce(Act::act, address, size, BHAT_PC); }
#define BHAT_PLAINS(size)                      \
  BHAT_PLAIN(read##size, read, size)           \
  BHAT_PLAIN(write##size, write, size)         \
  BHAT_PLAIN(unaligned_read##size, read, size) \
  BHAT_PLAIN(unaligned_write##size, write, size)

// Each has the sanitizer's name, and libatomic's, which a compiler calls where it has no instruction.
#define BHAT_BOTH_NAMES(T, bits, bytes, name, parameters, body)              \
  T __tsan_atomic##bits##_##name parameters { body; }                        \
  T libatomic_##name##_##bytes parameters asm("__atomic_" #name "_" #bytes); \
  T libatomic_##name##_##bytes parameters { body; }
#define BHAT_UPDATE(T, bits, bytes, name, act)                                          \
  BHAT_BOTH_NAMES(T, bits, bytes, name, (volatile void* address, T operand, int order), \
                  return static_cast<T>(update(Act::act, address, bytes, operand, order, BHAT_PC)))
#define BHAT_CAS(T, bytes, name, act)                                                                 \
  bool name(volatile void* address, void* expected, T desired, int order, int failure) {              \
    return compare_exchange_at(Act::act, address, bytes, expected, desired, order, failure, BHAT_PC); \
  }
#define BHAT_ATOMICS(T, bits, bytes)                                                                       \
  BHAT_BOTH_NAMES(T, bits, bytes, load, (const volatile void* address, int order),                         \
                  return static_cast<T>(update(Act::load, address, bytes, 0, order, BHAT_PC)))             \
  BHAT_BOTH_NAMES(void, bits, bytes, store, (volatile void* address, T value, int order),                  \
                  update(Act::store, address, bytes, value, order, BHAT_PC))                               \
  T __tsan_atomic##bits##_compare_exchange_val(volatile void* address, T expected, T desired, int order,   \
                                               int failure) {                                              \
    return static_cast<T>(                                                                                 \
        compare_exchange(Act::cas, address, bytes, expected, desired, order, failure, BHAT_PC).result);    \
  }                                                                                                        \
  bool libatomic_cas_##bytes(volatile void*, void*, T, int, int) asm("__atomic_compare_exchange_" #bytes); \
  BHAT_CAS(T, bytes, libatomic_cas_##bytes, cas)                                                           \
  BHAT_CAS(T, bytes, __tsan_atomic##bits##_compare_exchange_strong, cas)                                   \
  BHAT_CAS(T, bytes, __tsan_atomic##bits##_compare_exchange_weak, weak_cas)                                \
  BHAT_UPDATE(T, bits, bytes, exchange, exchange)                                                          \
  BHAT_UPDATE(T, bits, bytes, fetch_add, add)                                                              \
  BHAT_UPDATE(T, bits, bytes, fetch_sub, subtract)                                                         \
  BHAT_UPDATE(T, bits, bytes, fetch_and, bit_and)                                                          \
  BHAT_UPDATE(T, bits, bytes, fetch_or, bit_or)                                                            \
  BHAT_UPDATE(T, bits, bytes, fetch_xor, bit_xor)                                                          \
  BHAT_UPDATE(T, bits, bytes, fetch_nand, bit_nand)

// std::call_once hands its function over in libstdc++'s thread_local variables. These take their place.
thread_local void* once_callable asm("_ZSt15__once_callable") = nullptr;
thread_local void (*once_call)() asm("_ZSt11__once_call") = nullptr;

extern "C" {

void __once_proxy() { once_call(); }

// clang-format off
BHAT_PLAINS(1) BHAT_PLAINS(2) BHAT_PLAINS(4) BHAT_PLAINS(8) BHAT_PLAINS(16)
BHAT_ATOMICS(std::uint8_t, 8, 1) BHAT_ATOMICS(std::uint16_t, 16, 2) BHAT_ATOMICS(std::uint32_t, 32, 4)
BHAT_ATOMICS(std::uint64_t, 64, 8) BHAT_ATOMICS(Bits, 128, 16)
BHAT_PLAIN(vptr_read, read, sizeof(void*))

void __tsan_init() {}
// clang-format on
void __tsan_func_entry(void* /*caller*/) {}
void __tsan_func_exit() {}
// The C++ library tells the sanitizer of its own spin locks, whose atomics are modelled anyway.
void __tsan_mutex_destroy(void* /*lock*/, unsigned /*flags*/) {}
void __tsan_mutex_pre_lock(void* /*lock*/, unsigned /*flags*/) {}
void __tsan_mutex_post_lock(void* /*lock*/, unsigned /*flags*/, int /*recursion*/) {}
int __tsan_mutex_pre_unlock(void* /*lock*/, unsigned /*flags*/) { return 0; }
void __tsan_mutex_post_unlock(void* /*lock*/, unsigned /*flags*/) {}
void __tsan_mutex_pre_signal(void* /*lock*/, unsigned /*flags*/) {}
void __tsan_mutex_post_signal(void* /*lock*/, unsigned /*flags*/) {}
void __tsan_atomic_signal_fence(int /*order*/) {}
void __tsan_vptr_update(void* address, void* /*value*/) {
  announce(Act::write, address, sizeof(void*), BHAT_PC);
}
void __tsan_read_range(void* address, std::size_t size) { announce(Act::read, address, size, BHAT_PC); }
void __tsan_write_range(void* address, std::size_t size) { announce(Act::write, address, size, BHAT_PC); }
void* __tsan_memcpy(void* to, const void* from, std::size_t size) { return copy(to, from, size, BHAT_PC); }
void* __tsan_memmove(void* to, const void* from, std::size_t size) { return copy(to, from, size, BHAT_PC); }
void* __tsan_memset(void* to, int byte, std::size_t size) {
  announce(Act::write, to, size, BHAT_PC, Writer::memset);
  for (std::size_t at = 0; at < size; ++at) static_cast<volatile char*>(to)[at] = static_cast<char>(byte);
  return to;
}

bool bhat_annotate(Act act, bool operand, const char* label) {
  Request request = request_for(act, nullptr, 0, BHAT_PC);
  request.operand = operand ? 1 : 0;
  request.label = label;
  bhat_hook(request);
  return request.result != 0;
}

void __tsan_atomic_thread_fence(int order) {
  Request request = request_for(Act::fence, nullptr, 0, BHAT_PC);
  request.order = order_of(order);
  bhat_hook(request);
}

void bhat_full_barrier() { full_barrier(BHAT_PC); }
int bhat_compare_exchange(int weak, std::size_t size, void* address, void* expected, const void* desired,
                          int order, int failure) {
  const Act act = weak != 0 ? Act::weak_cas : Act::cas;
  return compare_exchange_any(act, size, address, expected, desired, order, failure, BHAT_PC) ? 1 : 0;
}

// libatomic's functions for any size. Their names are builtins, and so cannot be declared.
void any_load(std::size_t size, void* address, void* out, int order) asm("__atomic_load");
void any_store(std::size_t size, void* address, void* value, int order) asm("__atomic_store");
void any_exchange(std::size_t size, void* address, void* value, void* old,
                  int order) asm("__atomic_exchange");
bool any_cas(std::size_t size, void* address, void* expected, void* desired, int order,
             int failure) asm("__atomic_compare_exchange");

void any_load(std::size_t size, void* address, void* out, int order) {
  if (size <= sizeof(Bits))
    return write_at(out, size, update(Act::load, address, size, 0, order, BHAT_PC), BHAT_PC);
  const AtomicLock hold(BHAT_PC);
  std::memcpy(out, address, size);
}

void any_store(std::size_t size, void* address, void* value, int order) {
  if (size <= sizeof(Bits)) {
    update(Act::store, address, size, read_at(value, size, BHAT_PC), order, BHAT_PC);
    return;
  }
  const AtomicLock hold(BHAT_PC);
  std::memcpy(address, value, size);
}

void any_exchange(std::size_t size, void* address, void* value, void* old, int order) {
  if (size <= sizeof(Bits))
    return write_at(old, size,
                    update(Act::exchange, address, size, read_at(value, size, BHAT_PC), order, BHAT_PC),
                    BHAT_PC);
  const AtomicLock hold(BHAT_PC);
  void* held = __builtin_alloca(size);
  std::memcpy(held, address, size);
  std::memcpy(address, value, size);
  std::memcpy(old, held, size);
}

bool any_cas(std::size_t size, void* address, void* expected, void* desired, int order, int failure) {
  return compare_exchange_any(Act::cas, size, address, expected, desired, order, failure, BHAT_PC);
}

}  // extern "C"
// NOLINTEND(bugprone-reserved-identifier,bugprone-macro-parentheses)
