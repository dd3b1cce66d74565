#pragma once

#include <chrono>
#include <exception>
#include <optional>

namespace bhat {

struct OutOfTime : std::exception {};

class Deadline {
 public:
  using Clock = std::chrono::steady_clock;

  /// None.
  Deadline() = default;
  explicit Deadline(std::chrono::duration<double> from_now)
      : at_(Clock::now() + std::chrono::duration_cast<Clock::duration>(from_now)) {}

  [[nodiscard]] std::optional<Clock::duration> left() const {
    return at_ ? std::optional(*at_ - Clock::now()) : std::nullopt;
  }

  void keep() const {
    if (at_ && Clock::now() > *at_) throw OutOfTime();
  }

 private:
  std::optional<Clock::time_point> at_;
};

}  // namespace bhat
