#include "run/schedule.hpp"

#include <bhat/text.hpp>

#include <fmt/format.h>

#include <algorithm>

#include "run/round_runner.hpp"

namespace bhat::run {
namespace {

using std::chrono::steady_clock;

class ScheduleSearch {
 public:
  ScheduleSearch(const Loader& loader, const Topology& topology, const RunOptions& options,
                 const Setting& failed)
      : loader_(loader),
        topology_(topology),
        options_(options),
        go_on_(options.go_on),
        failed_(failed),
        random_(failed.seed) {
    // A round that is stuck is not waited for.
    options_.go_on = [this] { return in_time(); };
  }

  [[nodiscard]] bool can_step() { return runner().kind().takes(Stress::stepping); }

  std::optional<Schedule> find(const std::vector<Turn>& turns, Seconds to_search, Seconds to_shrink) {
    deadline_ = steady_clock::now() + to_search;
    if (!turns.empty()) offer({stepped(failed_), turns});
    // Short rounds first, since they leave less to shrink.
    for (std::uint32_t round = 0; !best_ && in_time(); ++round) {
      const Setting setting = draw_setting(round);
      if (shows_fault(setting, {})) offer({setting, runner().turns()});
    }
    deadline_ = steady_clock::now() + to_shrink;
    while (best_ && (drop_turns() || drop_stops())) {
    }
    deadline_ = steady_clock::now() + to_search;  // For its trace.
    return best_;
  }

  // Empty unless it shows the fault again.
  std::vector<Step> trace(const Schedule& schedule) {
    return shows_fault(schedule.setting, schedule.turns) ? runner().trace() : std::vector<Step>();
  }

  [[nodiscard]] const Verdict& verdict() const { return verdict_; }

  // For want of better, where one write and one read end.
  std::vector<Step> trace_two_calls() {
    Setting setting = draw_setting(1);
    setting.values = Values::usual;
    setting.fill = 0;
    const std::vector<Turn> turns{{kWriter}, {setting.writers}};
    if (runner().run(setting, turns).fatal) return {};
    std::vector<Step> steps = runner().trace();
    steps.resize(std::min(steps.size(), turns.size()));
    for (Step& step : steps) {
      step.what = step.what.substr(0, step.what.find(' '));
      step.note = "makes its last access here";
    }
    return steps;
  }

 private:
  [[nodiscard]] bool in_time() const { return steady_clock::now() < deadline_ && (!go_on_ || go_on_()); }

  RoundRunner& runner() { return runner_ ? *runner_ : runner_.emplace(loader_, topology_, options_); }

  static Setting stepped(Setting setting) {
    setting.stress = Stress::stepping;
    setting.fresh = true;
    setting.writer = setting.reader = {};
    setting.age = setting.freeze_ms = 0;
    setting.refills = false;
    setting.micros = 200'000;
    return setting;
  }

  // The fault may need its own payload, but a small one takes fewer steps.
  Setting draw_setting(std::uint32_t round) {
    Setting setting = stepped(failed_);
    const std::vector<std::uint32_t>& payloads = runner().subject().payloads;
    const auto small = std::ranges::lower_bound(payloads, 16U);
    if (round % (failed_.payload > 256 ? 8 : 2) != 0 && small != payloads.end())
      setting.payload = std::min(*small, failed_.payload);
    setting.readers = std::min(setting.readers, round % 4 == 3 ? 3 : 2);
    setting.writers = std::min(setting.writers, round % 4 == 3 ? 3 : 2);
    setting.victim = kWriter;
    setting.lap = 4U << std::min(round / 8, 6U);
    setting.seed = random_.next() >> 11;
    runner().kind().complete(setting, random_, true);
    return setting;
  }

  bool shows_fault(const Setting& setting, const std::vector<Turn>& turns) {
    const RoundResult round = runner().run(setting, turns);
    if (round.fatal) runner_.reset();
    const Violation* violation = round.verdict.violation();
    if (violation == nullptr || !is_wrong_value(violation->kind)) return false;
    if (best_ && violation->kind != verdict_.violation()->kind) return false;
    verdict_ = round.verdict;
    return true;
  }

  // It is kept as it was really run, with the turns that ended the open operations.
  bool offer(Schedule schedule) {
    if (schedule.turns.empty() || !shows_fault(schedule.setting, schedule.turns)) return false;
    schedule.turns = runner().turns();
    const auto size = [](const Schedule& one) {
      return std::pair(one.turns.size(), -std::ranges::count(one.turns, 0U, &Turn::accesses));
    };
    if (best_ && size(schedule) >= size(*best_)) return false;
    best_ = std::move(schedule);
    return true;
  }

  bool drop_turns() {
    bool dropped = false;
    for (std::ptrdiff_t count = std::ssize(best_->turns) / 2; count > 0;
         count = count > 8 ? count / 2 : count - 1) {
      for (std::ptrdiff_t at = 0; at + count <= std::ssize(best_->turns) && in_time();) {
        Schedule shorter = *best_;
        shorter.turns.erase(shorter.turns.begin() + at, shorter.turns.begin() + at + count);
        if (offer(std::move(shorter))) {
          dropped = true;
        } else {
          at += count > 8 ? count : 1;
        }
      }
    }
    return dropped;
  }

  // A thread goes straight on, to where its next turn would have ended.
  bool drop_stops() {
    for (std::size_t at = 0; at < best_->turns.size() && in_time(); ++at) {
      Schedule plainer = *best_;
      Turn& turn = plainer.turns[at];
      const auto next =
          std::ranges::find(plainer.turns.begin() + at + 1, plainer.turns.end(), turn.thread, &Turn::thread);
      if (turn.accesses == 0 || next == plainer.turns.end()) continue;
      turn.accesses = next->accesses == 0 ? 0 : turn.accesses + next->accesses;
      plainer.turns.erase(next);
      if (offer(std::move(plainer))) return true;
    }
    return false;
  }

  const Loader& loader_;
  const Topology& topology_;
  RunOptions options_;
  std::function<bool()> go_on_;
  std::optional<RoundRunner> runner_;
  const Setting& failed_;
  Random random_;
  std::chrono::time_point<steady_clock, Seconds> deadline_;
  std::optional<Schedule> best_;
  Verdict verdict_;
};

std::string why_none(const Setting& setting) {
  if (setting.age > 0)
    return fmt::format("It may need an object that has had {} {}, as when a count wraps.",
                       show_count(setting.age), setting.batch > 0 ? "pushes" : "writes");
  if (setting.stress == Stress::laps && setting.lap > 32)
    return fmt::format("It may need {} during one of the other side, as when a count wraps.",
                       show_count(setting.lap, "operation"));
  if (takes_turns(setting))
    return "It showed with one operation at a time, so it is no race, but needs a longer history.";
  if (setting.stress == Stress::freezes)
    return "It may need time to pass, as when one side gives up waiting.";
  return "It may need the CPU to reorder accesses, as when a fence is missing; or a long history, or one bad "
         "CPU.";
}

}  // namespace

void find_schedule(const Loader& loader, const Topology& topology, const RunOptions& options,
                   const std::vector<Turn>& turns, Failure& failure) {
  failure.why_no_schedule = why_none(failure.setting);
  ScheduleSearch search(loader, topology, options, failure.setting);
  if (!search.can_step()) return;
  const std::optional<Schedule> schedule =
      search.find(turns, options.schedule_time * 0.45, options.schedule_time * 0.45);
  if (schedule) failure.trace = search.trace(*schedule);
  if (failure.trace.empty()) {
    if (failure.places.empty()) failure.places = search.trace_two_calls();
    return;
  }
  failure.schedule = schedule;
  failure.schedule_sentence = search.verdict().violation()->witness.sentence;
  failure.why_no_schedule.clear();
}

}  // namespace bhat::run
