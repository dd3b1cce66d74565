// Faulty: the count has only BITS bits, so 2^(BITS-1) writes during one read bring it round.
#include <bhat/impls/atomic_words.hpp>
#include <bhat/subject.hpp>

#ifndef BITS
#define BITS 16
#endif

template <class T>
struct WrappingSeqlock {
  explicit WrappingSeqlock(const T& initial) : data(initial) {}

  void write(const T& value) {
    advance();
    data.store(value);
    advance();
  }

  void read(T& out) {
    for (;;) {
      const unsigned before = count.load(std::memory_order_acquire);
      data.load(out);
      std::atomic_thread_fence(std::memory_order_acquire);
      if (before % 2 == 0 && count.load(std::memory_order_relaxed) == before) return;
    }
  }

  void advance() {
    count.store((count.load(std::memory_order_relaxed) + 1) % (1U << BITS), std::memory_order_release);
    std::atomic_thread_fence(std::memory_order_release);
  }

  bhat::impls::AtomicWords<T> data;
  alignas(64) std::atomic<unsigned> count{0};
};

BHAT_SUBJECT(WrappingSeqlock, "wrapping-seqlock");
