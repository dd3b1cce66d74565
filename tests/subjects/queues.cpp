// Small queues, sound and faulty. -D QUEUE=Name chooses one.
#include <bhat/impls/spsc_ring.hpp>
#include <bhat/queue.hpp>

#include <sched.h>

#include <cstdlib>
#include <mutex>
#include <utility>
#include <vector>

namespace {

template <class T>
using Ring = bhat::impls::SpscRing<T, 4>;

// Every call is one step under a lock.
template <class T>
struct Locked {
  void push(const T& value) {
    const std::lock_guard hold(lock);
    values.push_back(value);
  }
  bool take(T& out, bool newest) {
    const std::lock_guard hold(lock);
    if (values.empty()) return false;
    const auto at = newest ? values.end() - 1 : values.begin();
    out = *at;
    values.erase(at);
    return true;
  }
  bool pop(T& out) { return take(out, false); }

  std::mutex lock;
  std::vector<T> values;
};

}  // namespace

// Sound.

template <class T>
struct WaitsForRoom {
  void push(const T& value) {
    while (!ring.push(value)) sched_yield();
  }
  bool pop(T& out) { return ring.pop(out); }
  Ring<T> ring;
};

// A batch that does not fit moves nothing.
template <class T>
struct AllOrNothing : Locked<T> {
  static constexpr std::size_t capacity = 3;
  std::size_t push(const T* from, std::size_t count) {
    const std::lock_guard hold(this->lock);
    if (this->values.size() + count > capacity) return 0;
    this->values.insert(this->values.end(), from, from + count);
    return count;
  }
};

// Each thread must keep to its role, as it must while the queue is aged.
template <class T>
struct KnowsItsThreads : Ring<T> {
  static inline thread_local int role = 0;
  static void keep_to(int own) {
    if (std::exchange(role, own) == -own) std::abort();
  }
  bool push(const T& value) { return keep_to(1), Ring<T>::push(value); }
  bool pop(T& out) { return keep_to(-1), Ring<T>::pop(out); }
};

// They break the default contract, but keep a weaker one.

template <class T>
struct Stack : Locked<T> {
  bool pop(T& out) { return this->take(out, true); }
};

template <class T>
struct DeclaredStack : Stack<T> {
  static constexpr bhat::Ordering ordering = bhat::Ordering::lifo;
};

template <class T>
struct DropsOldest : Locked<T> {
  static constexpr std::size_t capacity = 2;
  void push(const T& value) {
    const std::lock_guard hold(this->lock);
    if (this->values.size() == capacity) this->values.erase(this->values.begin());
    this->values.push_back(value);
  }
};

template <class T>
struct KeepsASlotFree : Ring<T> {
  static constexpr std::size_t capacity = 5;
};

// Faulty.

template <class T>
struct DropsNewest : Ring<T> {
  static constexpr bool overwrites = true;
  void push(const T& value) { Ring<T>::push(value); }
};

// It drops the value at which an 18-bit count wraps.
template <class T>
struct WrapsAt18Bits : Ring<T> {
  bool push(const T& value) {
    return this->pushed_ == 1 << 18 && !std::exchange(dropped, true) ? true : Ring<T>::push(value);
  }
  bool dropped = false;
};

template <class T>
struct FillsTooMuch : Ring<T> {
  std::size_t pop(T* out, std::size_t count) {
    if (!Ring<T>::pop(*out)) return 0;
    out[count] = *out;
    return 1;
  }
};

template <class T>
struct Miscounts : Ring<T> {
  std::size_t pop(T* out, std::size_t count) { return Ring<T>::pop(*out) ? count + 1 : 0; }
};

template <class T>
struct ClaimsNeverToWait : Locked<T> {
  static constexpr bool consumer_never_waits = true;
};

// They cannot pass.

template <class T>
struct NeverFull : Locked<T> {
  static constexpr std::size_t capacity = std::size_t{1} << 40;
  bool pop(T& out) { return this->take(out, true); }
  static constexpr bhat::Ordering ordering = bhat::Ordering::any;
};

template <class T>
struct NeverOverwrites : Locked<T> {
  static constexpr bool overwrites = true;
  bool push(const T& value) {
    const std::lock_guard hold(this->lock);
    if (this->values.size() == 4) return false;
    this->values.push_back(value);
    return true;
  }
  bool pop(T& out) { return this->take(out, false); }
};

template <class T>
struct RefusesAll {
  bool push(const T& /*value*/) { return false; }
  bool pop(T& /*out*/) { return false; }
};

#ifndef QUEUE
#define QUEUE WaitsForRoom
#endif
BHAT_QUEUE(QUEUE, "queue");
