// Write i commits at one instant, which all reads share. That instant is
//   no earlier than the begin of write i, or of a read that returned i - 1, and
//   no later than the end of write i, or of a read that returned i.
// The history holds when the commits can be placed in order, and no thread's values go backwards.
#include "linear/sweep.hpp"

#include <algorithm>

namespace bhat::linear {
namespace {

// 0 for the value before the first write, then 1, 2, 3...
using Number = std::uint64_t;

// The commits are placed a block at a time, so that their windows stay in the cache.
constexpr Number kBlock = 2048;
constexpr std::ptrdiff_t kAhead = 128;

struct Window {
  void open_at(Stamp begin) { earliest = std::max(earliest, begin); }
  void close_at(Stamp end) { latest = std::min(latest, end); }

  Stamp earliest = std::numeric_limits<Stamp>::min();
  Stamp latest = kNever;
};

struct Cursor {
  const Burst* burst;
  const Burst* stop;
  const Value* values;
  Number newest = 0;  // What the thread last wrote or read.
};

class Sweep {
 public:
  explicit Sweep(const History& history) : history_(history), origin_(history.initial) {
    for (const Lane& lane : history.lanes) {
      if (lane.bursts.empty()) continue;
      cursors_.push_back({lane.bursts.data(), lane.bursts.data() + lane.bursts.size(), lane.values.data()});
      if (lane.bursts[0].action == Action::write) origin_ = static_cast<Number>(lane.values[0]) - 1;
    }
  }

  bool holds() {
    if (number(history_.initial) != 0 && any_thread_starts_at_zero()) return false;
    const Number most = count_operations(history_);
    for (Number base = 0; base <= most; base = next_base_) {
      next_base_ = std::numeric_limits<Number>::max();
      for (Cursor& cursor : cursors_) {
        if (!narrow_windows(cursor, base)) return false;
      }
      if (!place_commits()) return false;
    }
    return std::ranges::all_of(cursors_,
                               [&](const Cursor& at) { return at.burst == at.stop && at.newest <= writes_; });
  }

 private:
  [[nodiscard]] Number number(Value value) const { return static_cast<Number>(value) - origin_; }

  [[nodiscard]] bool any_thread_starts_at_zero() const {
    return std::ranges::any_of(cursors_, [&](const Cursor& at) { return number(at.values[0]) == 0; });
  }

  bool narrow_windows(Cursor& at, Number base) {
    for (take_singles(at, base); at.burst != at.stop; take_singles(at, base)) {
      // A thread's numbers only rise, so of a whole burst just the first and the last bear on a window.
      const auto [begin, end, size, action] = *at.burst;
      const bool reads = action == Action::read;
      const Number first = number(at.values[0]);
      const Number last = number(at.values[size - 1]);

      if (first >= base + kBlock) return put_off_until(first);
      windows_[std::max(first + (reads ? 1 : 0), base) - base].open_at(begin);
      if (last >= base + kBlock) return put_off_until(last);
      if (!(reads ? never_falls(at) : counts_on(at))) return false;
      windows_[last - base].close_at(end);
      at = {at.burst + 1, at.stop, at.values + size, last};
    }
    return true;
  }

  // The commonest case in half the instructions: single operations that are in order and in this block.
  void take_singles(Cursor& at, Number base) {
    take_singles<Action::read>(at, base);
    if (at.newest <= writes_) take_singles<Action::write>(at, base);
  }

  template <Action kAction>
  void take_singles(Cursor& cursor, Number base) {
    constexpr bool kReads = kAction == Action::read;
    auto [burst, stop, value, newest] = cursor;
    const Number origin = origin_;
    Number writes = writes_;
    for (; burst != stop && burst->size == 1 && burst->action == kAction; ++burst, ++value) {
      // With many readers, each lane's turn is too short for the hardware's prefetcher to get going.
      __builtin_prefetch(burst + std::min(kAhead, stop - burst));
      const Number n = static_cast<Number>(*value) - origin;
      if (n - base >= kBlock || (kReads ? n < newest : n != writes + 1)) break;
      windows_[n - base + (kReads ? 1 : 0)].open_at(burst->begin);
      windows_[n - base].close_at(burst->end);
      newest = n;
      if (!kReads) writes = n;
    }
    cursor = {burst, stop, value, newest};
    writes_ = writes;
  }

  bool put_off_until(Number needed) {
    next_base_ = std::min(next_base_, needed);
    return true;
  }

  [[nodiscard]] bool never_falls(const Cursor& at) const {
    bool falls = number(at.values[0]) < at.newest;
    for (std::size_t i = 1; i < at.burst->size; ++i) falls |= number(at.values[i]) < number(at.values[i - 1]);
    return !falls;
  }

  bool counts_on(const Cursor& at) {
    bool skips = at.burst->action != Action::write || at.newest > writes_;
    for (std::size_t i = 0; i < at.burst->size; ++i) skips |= number(at.values[i]) != writes_ + 1 + i;
    writes_ += at.burst->size;
    return !skips;
  }

  // Each commit goes as early as it may. The windows are left open for the next block.
  bool place_commits() {
    Stamp commit = last_commit_;
    bool late = false;
    for (Window& window : windows_) {
      commit = std::max(commit, window.earliest);
      late |= commit > window.latest;
      window = {};
    }
    last_commit_ = commit;
    return !late;
  }

  const History& history_;
  Number origin_;
  std::vector<Cursor> cursors_;
  std::vector<Window> windows_{kBlock + 1};  // A read of the block's last value opens one more.
  Number next_base_ = 0;
  Number writes_ = 0;
  Stamp last_commit_ = std::numeric_limits<Stamp>::min();
};

}  // namespace

bool sweep(const History& history) { return Sweep(history).holds(); }

}  // namespace bhat::linear
