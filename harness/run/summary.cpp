#include "run/summary.hpp"

#include "run/pass.hpp"

namespace bhat::run {
namespace {

bool is_damage(Kind kind) { return kind == Kind::torn || kind == Kind::corrupt; }

// A clash on a slot may first show as a value out of order. A torn value says what is wrong, so it is worth a
// short wait. With one operation at a time there was no clash.
bool may_be_a_clash(Kind kind, const Setting& setting) {
  return !takes_turns(setting) && setting.age == 0 && (kind == Kind::stale || kind == Kind::inversion);
}
constexpr Seconds kWaitForPlainer{0.25};

void add_progress(Progress& sum, const Progress& more) {
  sum = {sum.finished + more.finished, sum.waited + more.waited};
}

void add_effects(RunResult& result, RoundRunner& runner) {
  for (const stress::Effects& side : runner.findings().effects) result.operations_watched += side.operations;
  for (const Step& step : runner.effects()) {
    const auto same = [&](const Step& known) {
      return known.thread == step.thread && known.what == step.what;
    };
    if (std::ranges::none_of(result.effects, same)) result.effects.push_back(step);
  }
}

void add_clock(ClockReport& sum, const ClockReport& more) {
  if (sum.logical_rounds == 0) sum.logical_reason = more.logical_reason;
  sum.logical_rounds += more.logical_rounds;
  for (const PairBound& pair : more.pairs) {
    const auto known = std::ranges::find_if(sum.pairs, [&](const PairBound& other) {
      return other.first == pair.first && other.second == pair.second;
    });
    if (known == sum.pairs.end()) {
      sum.pairs.push_back(pair);
    } else {
      known->skew = std::max(known->skew, pair.skew);
    }
  }
}

}  // namespace

Summary::Summary(const SubjectInfo& subject, Machine machine, std::span<const Placement> placements,
                 const RunOptions& options)
    : end_(options.time),
      hang_timeout_(options.hang_timeout),
      ends_when_aged_(options.ends_when_aged),
      result_{.subject = subject,
              .machine = std::move(machine),
              .placement = placements.size() == 1 ? placements[0].name : std::string(kAllPlacements),
              .seed = options.seed,
              .started = std::chrono::system_clock::now()} {}

void Summary::add(Job& job, const RoundResult& round, Seconds elapsed) {
  if (!round.retired) {
    result_.elapsed = elapsed;
    count(job.plan(), round);
  }
  weigh(job, round);
  if (round.fatal || (ends_when_aged_ && result_.total.oldest > Ageing::kOldEnough))
    end_ = std::min(end_, elapsed);
}

void Summary::count(const Plan& plan, const RoundResult& round) {
  const Setting& setting = plan.setting;
  const std::string placement = round.pinned ? plan.placement : std::string(kUnpinned);
  for (Tally* tally : {&result_.total, &result_.by_stress[setting.stress], &result_.by_placement[placement]})
    *tally += round.tally;
  result_.cpu_time += round.cpu_time;
  // Under migration a thread does not stay where it was put.
  if (round.pinned && setting.stress != Stress::migration) {
    for (int thread = 0; thread < threads(setting); ++thread) {
      if (round.worked[thread])
        (is_writer(setting, thread) ? result_.writer_cpus : result_.reader_cpus).insert(setting.cpus[thread]);
    }
  }
  if (setting.payload == 0) return;
  result_.by_payload[setting.payload] += round.tally;
  result_.by_writers[setting.writers] += round.tally;
  result_.by_readers[setting.readers] += round.tally;
}

// A doubt about one round keeps the run from passing, but a later violation replaces it.
void Summary::weigh(Job& job, const RoundResult& round) {
  const History& history = job.runner().history();
  const Violation* violation = round.verdict.violation();
  const bool of_calls = violation != nullptr && violation->kind == Kind::not_linearizable;
  const bool too_long = of_calls && job.runner().kind().is_too_long_to_show(history);
  const bool plainer = of_calls ? !too_long : violation != nullptr && is_damage(violation->kind);
  if (too_long) job.planner().keep_brief();
  if (round.verdict.outcome() <= result_.verdict.outcome() && !plainer) return;
  result_.verdict = round.verdict;
  if (violation == nullptr) return;

  const Plan& plan = job.plan();
  const Seconds detected = result_.failure ? result_.failure->detected : result_.elapsed;
  result_.failure = {plan.setting,  plan.placement, history,  round.death,
                     round.logical, hang_timeout_,  detected, round.places};
  turns_ = job.runner().turns();
  result_.failure->setting.fresh |= round.of_last_object;
  const bool wait = too_long || may_be_a_clash(violation->kind, plan.setting);
  end_ = std::min(end_, detected + (wait ? kWaitForPlainer : Seconds{0}));
}

RunResult Summary::finish(std::deque<Job>& jobs) {
  result_.jobs = static_cast<int>(jobs.size());
  std::set<std::string> left_out;
  for (Job& job : jobs) {
    add_clock(result_.clock, job.runner().clock_report());
    add_progress(result_.writer_progress, job.runner().findings().writer);
    add_progress(result_.reader_progress, job.runner().findings().reader);
    add_effects(result_, job.runner());
    left_out.insert(job.left_out().begin(), job.left_out().end());
  }
  result_.left_out = jobs[0].runner().kind().left_out();
  result_.left_out.insert(result_.left_out.end(), left_out.begin(), left_out.end());
  if (result_.subject.max_writers > 1 && result_.by_writers.upper_bound(1) == result_.by_writers.end())
    result_.left_out.push_back(fmt::format("several {}s", jobs[0].runner().kind().roles()[0].thread));
  if (result_.operations_watched > 0 && std::ranges::none_of(jobs, [](Job& job) {
        return job.runner().findings().effects[0].kernel_watched.load();
      }))
    result_.left_out.emplace_back("watching for system calls, which needs x86-64 and Linux 5.11");
  if (result_.verdict.outcome() == Outcome::holds)
    judge_coverage(result_, jobs[0].runner().kind(), jobs[0].planner().stresses());
  return std::move(result_);
}

}  // namespace bhat::run
