#include "run/planner.hpp"

#include <bhat/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "stress/tuning.hpp"

namespace bhat::run {
namespace {

struct Weight {
  Stress stress;
  double share;
};

// The cheap ones that find most come first, and ties go to the earlier.
constexpr std::array<Weight, kStressNames.size()> kWeights{{
    {Stress::bursts, 14},
    {Stress::stalls, 16},
    {Stress::pressure, 24},
    {Stress::laps, 24},
    {Stress::aligned, 6},
    {Stress::pacing, 7},
    {Stress::preemption, 3},
    {Stress::migration, 3},
    {Stress::fresh, 2},
    {Stress::progress, 4},
    {Stress::sequential, 1},
    {Stress::values, 4},
    {Stress::effects, 1},
    {Stress::stepping, 50},
    {Stress::freezes, 6},
    {Stress::ageing, 1},
    {Stress::none, 10},
}};

std::vector<std::uint32_t> payloads_for(const SubjectInfo& subject, const kinds::SubjectKind& kind,
                                        const RunOptions& options) {
  for (const std::uint32_t payload : options.payloads) {
    if (std::ranges::count(subject.payloads, payload) == 0) {
      throw Error("{} does not take a payload of {} bytes; the nearest that it does: {}", subject.name,
                  payload, fmt::join(subject.payloads, ", "));
    }
  }
  // Those near two cache lines first: they tear easily and are still quick.
  std::vector<std::uint32_t> payloads = options.payloads.empty() ? subject.payloads : options.payloads;
  if (options.payloads.empty())
    std::erase_if(payloads, [&](std::uint32_t size) { return !kind.is_usual_payload(size); });
  std::ranges::stable_sort(payloads, {}, [](std::uint32_t size) { return std::abs(std::log(size / 128.0)); });
  return payloads;
}

bool one_cpu(const Placement& placement) {
  return std::ranges::all_of(placement.cpus, [&](int cpu) { return cpu == placement.cpus[0]; });
}

bool can_use(Stress stress, const Placement& placement) {
  return !one_cpu(placement) || !needs_two_cpus(stress);
}

bool can_use(Stress stress, const std::vector<Placement>& placements) {
  return std::ranges::any_of(placements,
                             [&](const Placement& placement) { return can_use(stress, placement); });
}

// Those that take long to show anything would hold up the search for the faults that show at once.
Seconds opening_of(Stress stress, bool claims_progress, Seconds budget) {
  if (stress == Stress::progress && !claims_progress) return std::min(Seconds{1}, budget / 3);
  if (stress == Stress::freezes) return std::min(Seconds{2.5}, budget / 2);
  return stress == Stress::stepping ? std::min(Seconds{0.25}, budget / 8) : Seconds{0};
}

// Each object of theirs lasts one round.
bool needs_own_object(Stress stress) {
  return stress == Stress::fresh || stress == Stress::values || stress == Stress::stepping ||
         stress == Stress::freezes;
}

// Short at first, to try many settings early; then longer, so that less time goes between rounds.
std::uint32_t usual_micros(Seconds elapsed) {
  const double early = std::clamp(elapsed.count() * 5'000, 1'000.0, 6'000.0);
  return static_cast<std::uint32_t>(std::clamp(elapsed.count() * 2'000, early, 20'000.0));
}

}  // namespace

Planner::Planner(const SubjectInfo& subject, std::vector<Placement> placements, const RunOptions& options)
    : kind_(kinds::kind_of(subject)),
      budget_(options.time),
      random_(options.seed),
      placements_(std::move(placements)),
      writers_(options.writers),
      readers_(kind_->reader_counts(options, placements_.at(0).cpus.size())),
      payloads_(payloads_for(subject, *kind_, options)),
      ageing_(options.time, options.stresses == std::vector{Stress::ageing}, options.ages_far) {
  for (const int writers : writers_) {
    if (writers < 1 || writers > subject.max_writers)
      throw Error("{} takes at most {}, not {}", subject.name,
                  show_count(subject.max_writers, kind_->roles()[0].thread), writers);
  }
  const bool claims = subject.traits.writer_never_waits && subject.traits.reader_never_waits;
  for (const Weight& weight : kWeights) {
    const bool wanted = options.stresses.empty() ? weight.stress != Stress::none
                                                 : std::ranges::count(options.stresses, weight.stress) > 0;
    if (!wanted || !kind_->takes(weight.stress) || !can_use(weight.stress, placements_)) continue;
    const bool tests_a_claim = weight.stress == Stress::effects &&
                               (subject.claims.writer_is_real_time || subject.claims.reader_is_real_time);
    shares_.push_back(
        {weight.stress, tests_a_claim ? 12 : weight.share, opening_of(weight.stress, claims, budget_)});
    if (weight.stress == Stress::sequential) opening_rounds_ = payloads_.size();
  }
  if (!shares_.empty()) return;
  const bool taken =
      std::ranges::any_of(options.stresses, [&](Stress stress) { return kind_->takes(stress); });
  throw Error("the stressors that were asked for {}", taken ? "need threads pinned to two CPUs"
                                                      : kind_->left_out().empty() || subject.queue
                                                          ? "are only for ACMs"
                                                          : "include " + kind_->left_out()[0]);
}

void Planner::avoid_crowds() { readers_.resize(std::min<std::size_t>(readers_.size(), 8)); }

std::vector<Stress> Planner::stresses() const {
  std::vector<Stress> stresses(shares_.size());
  std::ranges::transform(shares_, stresses.begin(), &Share::stress);
  return stresses;
}

void Planner::drop_payload(std::uint32_t payload) {
  std::erase(payloads_, payload);
  life_left_ = 0;
  if (ageing_.has_object()) ageing_.give_up();
}

void Planner::stop_ageing() {
  ageing_.give_up();
  life_left_ = 0;
}

bool Planner::must_wait(const Share& share, Seconds elapsed) const {
  if (share.stress == Stress::ageing) return !ageing_.is_due(elapsed);
  // One that has yet to run does not wait for a long life to end.
  const bool object_in_use = ageing_.has_object() || (life_left_ > 0 && share.spent > Seconds{0});
  return elapsed < share.opens || (needs_own_object(share.stress) && object_in_use);
}

Planner::Share& Planner::neediest(Seconds elapsed) {
  return *std::ranges::min_element(shares_, {}, [&](const Share& one) {
    const bool unfit = !can_use(one.stress, placements_);
    if (rounds_ < opening_rounds_) return std::tuple(unfit, one.stress != Stress::sequential, 0.0);
    return std::tuple(unfit, must_wait(one, elapsed),
                      one.stress == Stress::ageing ? -1 : one.spent.count() / one.weight);
  });
}

// In turn. One CPU shows no reordering, so it gets only some of its turns.
const Placement& Planner::place(Stress stress) {
  for (;;) {
    const Placement& placement = placements_[placements_used_++ % placements_.size()];
    const std::uint32_t one_in = stress == Stress::preemption ? 1 : 10;
    if (can_use(stress, placement) && (!one_cpu(placement) || random_.one_in(one_in))) return placement;
  }
}

// Two are enough for most faults between writers.
int Planner::draw_writers(Stress stress) {
  const int most = kind_->most_writers(stress);
  if (most == 1) return 1;
  if (!writers_.empty()) return std::min(most, random_.among(writers_));
  const int few = stress == Stress::stepping || stress == Stress::freezes
                      ? 2
                      : static_cast<int>(random_.between(2, most));
  return random_.among({1, 1, 2, 2, 2, few});
}

// One and two are enough for most faults. Each further reader costs time to set up, so they come in by
// degrees.
int Planner::draw_readers() {
  const auto reach =
      static_cast<std::uint32_t>(std::min<std::uint64_t>(readers_.size() - 1, 1 + lives_ / 16));
  // A job that has been given many CPUs is to use them.
  const auto fitting =
      std::ranges::count_if(readers_, [&](int count) { return count < std::ssize(placements_[0].cpus); });
  if (fitting > 2 && random_.one_in(2))
    return readers_[random_.between(0, static_cast<std::uint32_t>(fitting) - 1)];
  const std::uint32_t second = std::min(1U, reach);
  return readers_[random_.among({0U, 0U, 0U, second, second, random_.between(0, reach)})];
}

// Steps are dear, and so are an aged object's writes. A freeze is likelier to fall inside the copy of a large
// value.
std::uint32_t Planner::draw_payload(Stress stress) {
  const auto nearest = [&](double size) {
    return std::ranges::min(payloads_, {},
                            [&](std::uint32_t payload) { return std::abs(std::log(payload / size)); });
  };
  if (stress == Stress::stepping) return nearest(random_.among({16, 16, 16, 13, 40}));
  if (stress == Stress::ageing) return nearest(16);
  if (stress == Stress::freezes) return nearest(random_.among({1024, 4096}));
  const std::uint32_t payload =
      lives_ < 2 * payloads_.size() ? payloads_[lives_ % payloads_.size()] : random_.among(payloads_);
  // Past the opening, a very large one comes up less often, since it makes few operations.
  const bool seldom = payload > 65536 && rounds_ >= opening_rounds_;
  return seldom && (stress == Stress::values || !random_.one_in(4)) ? nearest(random_.among({128, 4096}))
                                                                    : payload;
}

// Each side gets one that is a little over a second, if the budget allows, and later ones vary.
void Planner::plan_freeze(Setting& setting) {
  const std::uint32_t wanted = sides_frozen_ < 2 ? 1050 : random_.among({30U, 100U, 300U, 1050U});
  setting.freeze_ms =
      std::min(wanted, static_cast<std::uint32_t>(std::clamp(budget_.count() * 1000 / 9, 1.0, 1e6)));
  setting.micros = 1000 * setting.freeze_ms + 200'000;
  if (sides_frozen_ < 2) setting.victim = sides_frozen_ == 0 ? kWriter : setting.writers;
}

// Most objects live for a round or a few. Each time the run has doubled, one lives for a third as long again.
void Planner::start_life(Stress stress) {
  payload_ = draw_payload(stress);
  ++lives_;
  writer_count_ = draw_writers(stress);
  reader_count_ = draw_readers();
  if (stress == Stress::stepping || stress == Stress::ageing || stress == Stress::freezes)
    reader_count_ = std::min(reader_count_, std::max(3, std::ranges::min(readers_)));
  if (std::ranges::count(readers_, reader_count_) == 0) reader_count_ = std::ranges::min(readers_);
  life_left_ = needs_own_object(stress) || rounds_ < opening_rounds_ ? 1 : random_.between(1, 3);
  if (rounds_ >= next_long_life_ && !needs_own_object(stress) && stress != Stress::ageing) {
    life_left_ = rounds_ / 3;
    next_long_life_ = 2 * rounds_;
  }
}

Plan Planner::next(Seconds elapsed) {
  current_ = &neediest(elapsed);
  Setting setting{.stress = current_->stress,
                  .fresh = !ageing_.has_object() && (life_left_ == 0 || needs_own_object(current_->stress) ||
                                                     current_->stress == Stress::ageing)};
  if (setting.fresh) start_life(setting.stress);
  if (setting.stress == Stress::ageing || ageing_.has_object()) {
    setting.age = ageing_.age();
    if (setting.stress == Stress::ageing) ageing_.plan(setting, elapsed);
    life_left_ = 1;
  }
  --life_left_;
  ++rounds_;

  const Placement& placement = place(setting.stress);
  setting.payload = payload_;
  setting.writers = writer_count_;
  setting.readers = std::min(reader_count_, kMaxReaders + 1 - writer_count_);
  setting.pinned = !placement.cpus.empty();
  std::ranges::copy(assign_cpus(placement, threads(setting) - 1), setting.cpus.begin());
  setting.micros = usual_micros(elapsed);
  // A slow subject needs longer to do anything at all.
  setting.micros =
      std::max(setting.micros, static_cast<std::uint32_t>(std::min(0.25, 64 * quickest_.value_or(0)) * 1e6));
  setting.seed = random_.next() >> 11;  // Exact even where JSON numbers are doubles.
  stress::tune(setting, random_, elapsed.count());
  if (setting.stress == Stress::freezes) plan_freeze(setting);
  const bool laps = setting.stress == Stress::ageing && setting.lap > 0;
  kind_->complete(setting, random_, brief_);
  if (laps && setting.lap == 0) ageing_.do_without_a_lap();
  setting.micros = static_cast<std::uint32_t>(
      std::min<double>(setting.micros, std::max(100.0, (budget_ - elapsed).count() * 1e6)));
  return {setting, placement.name};
}

void Planner::learn(const Tally& tally, Seconds took) {
  const bool yielded = stress::had_effect(current_->stress, tally);
  if (const auto slower =
          static_cast<double>(std::min(tally.writes + tally.fulls, tally.reads + tally.busy + tally.empties));
      slower > 0) {
    quickest_ = std::min(quickest_.value_or(1), tally.seconds / slower);
  }
  ageing_.learn(current_->stress == Stress::ageing, tally, took);
  // The first freezes come free, and so do a few that the other side cuts short by giving up.
  if (current_->stress == Stress::freezes && sides_frozen_ < 2) {
    if (tally.longest_freeze_ms > 0 || ++freezes_cut_short_ % 8 == 0) ++sides_frozen_;
    if (sides_frozen_ < 2) took = Seconds{1e-9};
  }
  current_->yield += ((yielded ? 1 : 0) - current_->yield) / 16;
  current_->spent += took / (0.25 + 0.75 * current_->yield);
}

}  // namespace bhat::run
