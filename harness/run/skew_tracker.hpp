#pragma once

#include <bhat/torture.hpp>

#include <map>
#include <span>

namespace bhat::run {

/// Keeps the skew bound of each pair of CPUs up to date, and says when their counters cannot be used.
class SkewTracker {
 public:
  using Measure = std::function<std::optional<HandOffs>(int first, int second)>;

  SkewTracker(Counter counter, Measure measure, Seconds max_age = Seconds{0.5})
      : counter_(counter), measure_(std::move(measure)), max_age_(max_age) {}

  /// By how much the counters of any two of `cpus` can differ, by a recent measurement.
  /// Nothing means that the round must use the logical clock, and is reported so.
  std::optional<Stamp> before_round(std::span<const int> cpus);

  /// The same by a measurement made now.
  std::optional<Stamp> after_round(std::span<const int> cpus);

  void note_logical_round(std::string_view reason);
  [[nodiscard]] ClockReport report() const;

 private:
  struct Pair {
    std::optional<Stamp> bound;
    std::chrono::steady_clock::time_point measured;
    bool disagreed = false;  // Never forgiven: counters that have jumped once may jump again.
    Stamp widest = 0;
    std::map<long, std::uint64_t> latencies_ns;  // A histogram, so that a long run does not grow it.
  };

  std::optional<Stamp> bound(std::span<const int> cpus, Seconds max_age);
  void measure(int first, int second, Pair& pair);

  Counter counter_;
  Measure measure_;
  Seconds max_age_;
  std::map<std::pair<int, int>, Pair> pairs_;
  std::string trouble_;
  ClockReport report_;
};

}  // namespace bhat::run
