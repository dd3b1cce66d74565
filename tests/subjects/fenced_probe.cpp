// A subject with a fence in each operation, which the search for fences must find.
#include <bhat/subject.hpp>

template <class T>
struct FencedProbe {
  explicit FencedProbe(const T& /*initial*/) {}
  void write(const T& /*value*/) { std::atomic_thread_fence(std::memory_order_seq_cst); }
  void read(T& /*out*/) { std::atomic_thread_fence(std::memory_order_seq_cst); }
};

BHAT_SUBJECT(FencedProbe, "fenced-probe");
