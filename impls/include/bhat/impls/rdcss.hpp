#pragma once

#include <bhat/impls/cache_line.hpp>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <vector>

namespace bhat::impls {

/// A call's arguments. While it stands in the data cell, any thread can finish that call.
struct RdcssDescriptor {
  const std::atomic<std::intptr_t>* control;  // a1, in the papers
  std::intptr_t expected_control;             // o1
  std::atomic<std::intptr_t>* data;           // a2
  std::intptr_t expected;                     // o2
  std::intptr_t desired;                      // n2
};

/// Where a proof may watch the two steps that complete a call. `look` is C1, and `finish` is C2 or C3, which
/// says whether it was this thread that removed the descriptor.
struct Unwatched {
  template <class Look, class Finish>
  void complete(const RdcssDescriptor& /*descriptor*/, Look look, Finish finish) {
    look();
    finish();
  }
};

/// Harris, Fraser and Pratt's restricted double-compare single-swap: the data cell changes only if both it
/// and the control cell hold what is expected. It is lock-free, since a thread that meets a descriptor helps.
///
/// Data cells hold even values and are used only through this class; an odd value is a descriptor's address.
/// A helper names the descriptor in a hazard pointer, and its owner frees it only when none does. That needs
/// stores ordered before loads, so every access is seq_cst. Each thread passes its own number.
template <int Threads, class Watcher = Unwatched>
class Rdcss {
 public:
  using Word = std::intptr_t;

  /// Returns what the data cell held.
  Word swap(int thread, const RdcssDescriptor& call) {
    auto own = std::make_unique<RdcssDescriptor>(call);
    Word seen = call.expected;
    while (!call.data->compare_exchange_strong(seen, tagged(own.get()))) {
      if (!is_descriptor(seen)) return seen;
      help(thread, *call.data, seen);
      seen = call.expected;
    }
    complete(*own);
    retire(thread, std::move(own));
    return seen;
  }

  Word read(int thread, const std::atomic<Word>& data) {
    for (;;) {
      const Word seen = data.load();
      if (!is_descriptor(seen)) return seen;
      help(thread, data, seen);
    }
  }

  static bool is_descriptor(Word word) { return word % 2 != 0; }
  static const RdcssDescriptor& descriptor_in(Word word) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): one cell holds either.
    return *reinterpret_cast<const RdcssDescriptor*>(word - 1);
  }

  Watcher watcher;

 private:
  static Word tagged(const RdcssDescriptor* descriptor) { return reinterpret_cast<Word>(descriptor) + 1; }

  void complete(const RdcssDescriptor& descriptor) {
    const RdcssDescriptor call = descriptor;
    Word control = 0;
    Word seen = tagged(&descriptor);
    watcher.complete(
        descriptor, [&] { control = call.control->load(); },
        [&] {
          return call.data->compare_exchange_strong(
              seen, control == call.expected_control ? call.desired : call.expected);
        });
  }

  void help(int thread, const std::atomic<Word>& data, Word seen) {
    threads_[thread].hazard.store(seen);
    if (data.load() == seen) complete(descriptor_in(seen));  // Still there, so its owner will see the hazard.
    threads_[thread].hazard.store(0);
  }

  void retire(int thread, std::unique_ptr<RdcssDescriptor> descriptor) {
    const auto is_unused = [&](const std::unique_ptr<RdcssDescriptor>& retired) {
      return std::none_of(threads_.begin(), threads_.end(),
                          [&](const Thread& other) { return other.hazard.load() == tagged(retired.get()); });
    };
    auto& retired = threads_[thread].retired;
    retired.erase(std::remove_if(retired.begin(), retired.end(), is_unused), retired.end());
    if (!is_unused(descriptor)) retired.push_back(std::move(descriptor));
  }

  struct alignas(kCacheLine) Thread {
    std::atomic<Word> hazard{0};
    std::vector<std::unique_ptr<RdcssDescriptor>> retired;  // At most one for each other thread.
  };

  std::array<Thread, Threads> threads_;
};

}  // namespace bhat::impls
