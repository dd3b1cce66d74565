#include "run/ageing.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace bhat::run {

void Ageing::start_life(Seconds elapsed) {
  const Seconds to_pass_2_31{0x1.1p31 / std::max(writes_per_second_, 1.0)};
  // A short run has better uses for its time.
  const bool goes_far = goes_far_ && budget_ >= Seconds{60} && to_pass_2_31 < 0.65 * budget_;
  const bool first = lives_++ == 0 && !alone_;
  goal_ = first ? std::uint64_t{1} << 25 : kOldEnough;
  time_left_ = alone_     ? budget_ - elapsed
               : first    ? std::min(Seconds{1}, budget_ / 6)
               : goes_far ? 0.65 * budget_
                          : std::min(budget_ / 10, Seconds{10});
  alive_ = true;
  lap_tries_left_ = alone_ ? 64 : 3;
  age_ = 0;
}

void Ageing::end_life() {
  alive_ = false;
  starts_ = alone_                                 ? Seconds{0}
            : lives_ == 1 && budget_ >= Seconds{8} ? std::clamp(budget_ * 0.8, Seconds{5}, Seconds{15})
                                                   : Seconds::max();
}

void Ageing::give_up() {
  end_life();
  starts_ = Seconds::max();
}

bool Ageing::owes_a_lap() const {
  return lap_tries_left_ > 0 && age_ > kLap &&
         Seconds{kLap / writes_per_second_} < std::min(budget_ / 8, Seconds{10});
}

void Ageing::plan(Setting& setting, Seconds elapsed) {
  constexpr std::uint64_t kRecordedBefore = 50;
  constexpr double kLongestRound = 0.05;
  if (!alive_) start_life(elapsed);
  if (owes_a_lap()) {
    std::tie(setting.age, setting.lap) = std::pair(age_ + 1, kLap);
    --lap_tries_left_;
    return;
  }
  const std::uint64_t power = std::bit_ceil(std::max<std::uint64_t>(age_ + 1, 256));
  const auto reach =
      static_cast<std::uint64_t>(writes_per_second_ * std::clamp(time_left_.count(), 0.0, kLongestRound));
  setting.age = std::max(age_, std::min(power - kRecordedBefore, age_ + reach));
}

void Ageing::learn(bool was_ageing, const Tally& tally, Seconds took) {
  if (!alive_) return;
  // At its max_writes, an object is replaced.
  if (tally.oldest < age_) return give_up();
  const std::uint64_t before = std::exchange(age_, tally.oldest);
  time_left_ -= took;
  if (was_ageing) {
    if (tally.deeds[Deed::laps] > 0) lap_tries_left_ = 0;
    writes_per_second_ =
        std::max(writes_per_second_ * 0.9, static_cast<double>(age_ - before) / took.count());
    others_left_ = std::bit_width(before) < std::bit_width(age_) && age_ > 1 << 20 ? 3 : 0;
  } else {
    others_left_ = std::max(0, others_left_ - 1);
  }
  if (owes_a_lap()) return;
  if (time_left_ <= Seconds{0} || (age_ > goal_ && (others_left_ == 0 || alone_))) end_life();
}

}  // namespace bhat::run
