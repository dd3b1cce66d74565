// Buffers with the habits of real code, sound and not. The environment variable HABIT chooses one.
#include <bhat/impls/triple_buffer.hpp>
#include <bhat/subject.hpp>

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cassert>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <thread>

namespace {

bool habit_is(const char* name) { return std::strcmp(std::getenv("HABIT"), name) == 0; }

// The result of such a call is not instrumented.
template <class T>
[[gnu::noinline]] T by_reference(const T& value) {
  return value;
}

// Nor is this one's argument.
template <class T>
[[gnu::noinline]] T by_value(T value) {
  asm volatile("" : : "r"(&value) : "memory");
  return value;
}

thread_local int calls_by_this_thread = 0;

template <class T>
class Habits {
 public:
#ifdef CLAIMS_NEVER_TO_WAIT
  static constexpr bool reader_never_waits = true;
#endif

  explicit Habits(const T& initial)
      : data_(initial),
        whole_(initial),
        triple_(initial),
        heap_(new T(initial)),
        counted_(std::make_shared<T>(initial)) {}
  Habits(const Habits&) = delete;
  Habits& operator=(const Habits&) = delete;
  ~Habits() { delete heap_.load(); }

  void write(const T& value) {
    ++writes_;
    assert(!habit_is("asserts") || writes_ < 2);
    if (habit_is("wide-atomic")) return whole_.store(value);
    if (habit_is("frees-early")) return delete heap_.exchange(new T(value));
    if (habit_is("shared-pointer")) return locked(false, [&] { counted_ = std::make_shared<T>(value); });
    if (habit_is("hidden-overwrite")) return locked(false, [&] { data_ = T{}, data_ = by_reference(value); });
    if (habit_is("hidden-write")) return locked(false, [&] { data_ = by_value(value); });
    if (habit_is("plain-seqlock")) return write_under_a_count(value);
    if (habit_is("late-fault") && writes_ == 14) return;
    if (habit_is("late-fault") || habit_is("asserts")) return triple_.write(value);
    locked(false, [&] { std::copy_n(value.bytes, sizeof value, data_.bytes); });
  }

  void read(T& out) {
    if (habit_is("wide-atomic")) {
      out = whole_.load();
    } else if (habit_is("frees-early")) {
      out = *heap_.load();
    } else if (habit_is("shared-pointer")) {
      std::shared_ptr<T> copy;
      locked(true, [&] { copy = counted_; });
      out = *copy;
    } else if (habit_is("hidden-read")) {
      locked(true, [&] { out = by_value(data_); });
    } else if (habit_is("plain-seqlock")) {
      read_under_a_count(out);
    } else if (habit_is("late-fault") || habit_is("asserts")) {
      triple_.read(out);
    } else {
      locked(true, [&] { std::memcpy(&out, &data_, sizeof out); });
    }
  }

 private:
  void write_under_a_count(const T& value) {
    count_.fetch_add(1);
    data_ = value;
    count_.fetch_add(1);
  }

  void read_under_a_count(T& out) {
    for (int before = 1; before % 2 != 0 || count_.load() != before; out = data_) before = count_.load();
  }

  template <class Copy>
  void locked(bool reads, Copy copy) {
    int& own_calls = reads ? reads_ : writes_;
    if (reads) ++reads_;
    assert(++calls_by_this_thread == own_calls);
    if (habit_is("system-call")) getppid();
    if (habit_is("null-pointer") && own_calls == 2) *nowhere_ = 1;
    if (habit_is("shared-mutex") && reads) {
      const std::shared_lock hold(shared_);
      return copy();
    }
    if (habit_is("shared-mutex")) {
      const std::lock_guard hold(shared_);
      return copy();
    }
    if (habit_is("recursive-mutex")) {
      const std::lock_guard outer(recursive_);
      const std::lock_guard inner(recursive_);
      return copy();
    }
    if (habit_is("deadlock")) {
      const std::lock_guard first(reads ? one_ : other_);
      const std::lock_guard second(reads ? other_ : one_);
      return copy();
    }
    spin_lock();
    copy();
    if (!habit_is("keeps-the-lock") || !reads || reads_ != 2) count_.store(0, std::memory_order_release);
  }

  void spin_lock() {
    if (habit_is("counts-its-spins") || habit_is("barges-in")) {
      for (int spins = 0; count_.exchange(1, std::memory_order_acquire) != 0; ++spins) {
        if (spins > 100) std::this_thread::yield();
        if (spins > 3000 && habit_is("barges-in")) return;
      }
      return;
    }
    while (count_.exchange(1, std::memory_order_acquire) != 0) {
#ifdef __x86_64__
      asm volatile("pause");
#endif
    }
  }

  T data_;
  std::atomic<int> count_{0};
  std::atomic<T> whole_;
  bhat::impls::TripleBuffer<T> triple_;
  std::atomic<T*> heap_;
  std::shared_ptr<T> counted_;
  std::mutex one_;
  std::mutex other_;
  std::shared_mutex shared_;
  std::recursive_mutex recursive_;
  int* volatile nowhere_ = nullptr;
  int writes_ = 0;
  int reads_ = 0;
};

}  // namespace

BHAT_SUBJECT(Habits, "habits");
