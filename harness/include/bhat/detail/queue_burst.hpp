// The hot loop for a queue, under the rules of burst.hpp. A burst offers or asks for `count` values, one at a
// time or in batches. It logs each value that moved, and each failure that does not repeat the one before,
// and returns how many entries that made. `move(values, count)` is one call.
#pragma once

#include <bhat/detail/burst.hpp>

namespace bhat::detail {

class QueueBurst {
 public:
  [[gnu::always_inline]] QueueBurst(abi::Side& side, std::uint32_t count, std::size_t payload, bool batches)
      : side_(side), payload_(payload), batch_(batches ? side.batch : 1), left_(count) {}

  void end_after_one_call() { one_call_ = true; }

  template <class Move>
  [[gnu::always_inline]] std::uint32_t push(Move move) {
    const int writer = side_.writer;
    const int writers = side_.writers;
    std::int64_t latest = side_.latest;
    const auto make_values = [&]() __attribute__((always_inline)) {
      for (std::uint32_t at = 0; at < size_; ++at)
        fill_bytes(value(at), payload_, abi::number_of_write(latest + 1 + at, writer, writers));
    };
    draw_size();
    make_values();
    side_.begin = side_.clock.begin();
    for (;;) {
      const std::size_t moved = call(move);
      if (!log_count(moved)) break;
      for (std::size_t at = 0; at < moved; ++at) log(abi::number_of_write(++latest, writer, writers));
      if (left_ == 0) break;
      draw_size();
      if (!bare_ && (moved > 0 || batch_ > 1)) make_values();
    }
    side_.end = side_.clock.end_of_stores();
    side_.latest = latest;
    return finish();
  }

  template <class Move>
  [[gnu::always_inline]] std::uint32_t pop(Move move) {
    draw_size();
    poison();
    side_.begin = side_.clock.begin();
    std::size_t moved = 0;
    bool whole = true;
    for (;;) {
      moved = call(move);
      if (left_ == 0) break;
      whole = log_popped(moved, bare_);
      if (!whole) break;
      draw_size();
      if (!bare_) poison();
    }
    side_.end = side_.clock.end_of_stores();
    if (whole) log_popped(moved, false);
    return finish();
  }

 private:
  [[gnu::always_inline]] void draw_size() {
    if (batch_ > 1) {
      side_.random = side_.random * 6364136223846793005 + 1442695040888963407;
      const auto drawn = static_cast<std::uint32_t>(1 + ((side_.random >> 32) * batch_ >> 32));
      size_ = drawn < left_ ? drawn : left_;
    }
    left_ = one_call_ ? 0 : left_ - size_;
  }

  // A batch ends where the buffer does, so that a pop which fills too much meets the guard.
  [[nodiscard, gnu::always_inline]] unsigned char* value(std::size_t at) const {
    return buffer_ + (batch_ - size_ + at) * payload_;
  }

  [[gnu::always_inline]] void poison() const {
    for (std::uint32_t at = 0; at < size_; ++at) fill_bytes(value(at), payload_, kPoison);
  }

  template <class Move>
  [[gnu::always_inline]] std::size_t call(Move& move) {
    make_noise(side_.noise);
    step(side_, steps_);
    const std::size_t moved = move(value(0), size_);
    step(side_, steps_);
    return moved;
  }

  // The cursor is kept in memory, so that a crash leaves the log whole.
  [[gnu::always_inline]] void log(std::int64_t entry) {
    *next_++ = last_ = entry;
    side_.values = next_;
  }

  [[gnu::always_inline]] bool log_count(std::size_t moved) {
    if (moved > size_) {
      log(abi::kMiscounted);
      return false;
    }
    moved_ += moved;
    if (moved > 0) return true;
    refused_ += size_ == 1 ? 1 : 0;
    if (const std::int64_t failure = size_ == 1 ? abi::kRefused : abi::kNone; failure != last_) log(failure);
    return true;
  }

  [[gnu::always_inline]] bool log_popped(std::size_t moved, bool unchecked) {
    if (!log_count(moved)) return false;
    for (std::size_t at = 0; at < moved; ++at) {
      const std::uint64_t number = unchecked ? 0 : identify_bytes(value(at), payload_);
      log(number < kPoison ? static_cast<std::int64_t>(number) : abi::kDamaged);
      if (number < kPoison) continue;
      side_.damaged = static_cast<std::uint32_t>(batch_ - size_ + at);
      return false;
    }
    return true;
  }

  [[nodiscard, gnu::always_inline]] std::uint32_t finish() const {
    side_.moved += moved_;
    side_.refused += refused_;
    return static_cast<std::uint32_t>(next_ - first_);
  }

  abi::Side& side_;
  std::size_t payload_;
  std::uint32_t batch_;
  std::uint32_t left_;
  std::uint32_t size_ = 1;  // Of this call.
  unsigned char* buffer_ = static_cast<unsigned char*>(side_.payload);
  bool one_call_ = false;
  bool bare_ = side_.bare;
  std::uint64_t steps_ = side_.steps.load(std::memory_order_relaxed);
  std::int64_t* first_ = side_.values;
  std::int64_t* next_ = first_;
  std::int64_t last_ = 0;
  std::uint64_t moved_ = 0;
  std::uint64_t refused_ = 0;
};

}  // namespace bhat::detail
