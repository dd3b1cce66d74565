#include <bhat/error.hpp>
#include <bhat/text.hpp>
#include <bhat/torture.hpp>

#include <fmt/core.h>

#include "run/planner.hpp"
#include "run/round_runner.hpp"

namespace bhat {
namespace {

void add_round(RunResult& result, const run::Plan& plan, const run::RoundResult& round) {
  const Setting& setting = plan.setting;
  const std::string placement = round.pinned ? plan.placement : std::string(kUnpinned);
  for (Tally* tally : {&result.total, &result.by_stress[setting.stress], &result.by_placement[placement]})
    *tally += round.tally;
  if (setting.payload == 0) return;
  result.by_payload[setting.payload] += round.tally;
  result.by_readers[setting.readers] += round.tally;
}

// The side that claims never to wait, and has been neither cleared nor convicted.
std::optional<std::string_view> untested_claim(const abi::Traits& traits, const Progress& writer,
                                               const Progress& reader) {
  const auto open = [](const Progress& progress) {
    return progress.waited > 0 || progress.finished < Progress::kEnough;
  };
  if (traits.writer_never_waits && open(writer)) return "writer";
  if (traits.reader_never_waits && open(reader)) return "reader";
  return std::nullopt;
}

// A run without a violation passes only if it could have seen one.
Verdict verdict_on_coverage(const RunResult& result, const kinds::SubjectKind& kind) {
  if (result.interrupted) return Verdict::inconclusive("the run was interrupted before its time was up");
  if (std::string why = kind.why_no_pass(result.total); !why.empty()) return Verdict::inconclusive(why);
  const auto side = untested_claim(result.subject.traits, result.writer_progress, result.reader_progress);
  if (side && result.by_stress.contains(Stress::progress)) {
    return Verdict::inconclusive(
        fmt::format("there was not time enough to test the claim that the {} never waits", *side));
  }
  return Verdict::holds();
}

bool is_damage(Kind kind) { return kind == Kind::torn || kind == Kind::corrupt; }

// A clash on a slot may first show as a value out of order. A torn value says what is wrong, so it is worth a
// short wait. With one operation at a time there was no clash.
bool may_be_a_clash(Kind kind, const Setting& setting) {
  return setting.stress != Stress::sequential && (kind == Kind::stale || kind == Kind::inversion);
}
constexpr Seconds kWaitForPlainer{0.25};

class Torture {
 public:
  Torture(const Loader& loader, RunOptions options)
      : options_(std::move(options)),
        runner_(loader, topology_, options_),
        planner_(runner_.subject(), placements_, options_),
        end_(options_.time),
        result_{.subject = runner_.subject(),
                .machine = identify_machine(topology_),
                .placement = placements_.size() == 1 ? placements_[0].name : std::string(kAllPlacements),
                .seed = options_.seed} {}

  [[nodiscard]] const SubjectInfo& subject() const { return result_.subject; }

  RunResult run(const OnRound& on_round) {
    if (options_.time <= Seconds{0}) throw Error("a run needs some time");
    start_ = std::chrono::steady_clock::now();
    result_.started = std::chrono::system_clock::now();
    bool alive = true;
    while (alive && !result_.interrupted && result_.elapsed < end_) {
      const run::RoundResult round = run_round();
      alive = !round.fatal;
      if (on_round && round.verdict.outcome() == Outcome::holds)
        result_.interrupted = !on_round(result_, runner_.history());
    }
    if (alive && !result_.failure) weigh(runner_.retire());

    result_.clock = runner_.clock_report();
    result_.writer_progress = runner_.findings().writer;
    result_.reader_progress = runner_.findings().reader;
    if (result_.verdict.outcome() == Outcome::holds)
      result_.verdict = verdict_on_coverage(result_, runner_.kind());
    return std::move(result_);
  }

 private:
  run::RoundResult run_round() {
    const run::Plan last = std::exchange(plan_, planner_.next(result_.elapsed));
    run::RoundResult round = runner_.run(plan_.setting);
    add_round(result_, plan_, round);
    const Seconds before = std::exchange(result_.elapsed, std::chrono::steady_clock::now() - start_);
    // A wait is seen only a few times in a run, so its long freeze is not held against the stressor.
    Seconds charge = round.saw_wait ? Seconds{0} : result_.elapsed - before;
    // A pass needs the claims tested, so until they are, testing them comes cheap.
    if (plan_.setting.stress == Stress::progress &&
        untested_claim(result_.subject.traits, runner_.findings().writer, runner_.findings().reader))
      charge /= 16;
    planner_.learn(round.tally, charge);
    if (round.of_last_object) plan_ = last;
    weigh(round);
    return round;
  }

  // A doubt about one round keeps the run from passing, but a later violation replaces it.
  void weigh(const run::RoundResult& round) {
    const Violation* violation = round.verdict.violation();
    const bool of_calls = violation != nullptr && violation->kind == Kind::not_linearizable;
    const bool too_long = of_calls && runner_.kind().is_too_long_to_show(runner_.history());
    const bool plainer = of_calls ? !too_long : violation != nullptr && is_damage(violation->kind);
    if (round.verdict.outcome() <= result_.verdict.outcome() && !plainer) return;
    result_.verdict = round.verdict;
    if (violation == nullptr) return;

    const Seconds detected = result_.failure ? result_.failure->detected : result_.elapsed;
    result_.failure = {plan_.setting, plan_.placement,       runner_.history(), round.death,
                       round.logical, options_.hang_timeout, detected};
    result_.failure->setting.fresh |= round.of_last_object;
    if (too_long) planner_.keep_brief();
    end_ = std::min(end_,
                    detected + (too_long || may_be_a_clash(violation->kind, plan_.setting) ? kWaitForPlainer
                                                                                           : Seconds{0}));
  }

  RunOptions options_;
  Topology topology_ = Topology::discover();
  std::vector<Placement> placements_ = usable_placements(topology_, options_.cpus, options_.placements);
  run::RoundRunner runner_;
  run::Planner planner_;
  run::Plan plan_;
  Seconds end_;
  RunResult result_;
  std::chrono::steady_clock::time_point start_;
};

}  // namespace

RunResult torture(const Loader& loader, const RunOptions& options, const OnRound& on_round) {
  return Torture(loader, options).run(on_round);
}

PreparedRun prepare_torture(const Loader& loader, const RunOptions& options) {
  const auto torture = std::make_shared<Torture>(loader, options);
  return {torture->subject(), [torture](const OnRound& on_round) { return torture->run(on_round); }};
}

void validate(const SubjectInfo& subject, const RunOptions& options) {
  const run::Planner planner(
      subject, usable_placements(Topology::discover(), options.cpus, options.placements), options);
}

int max_readers_of(const SubjectInfo& subject) { return kinds::kind_of(subject)->max_readers(); }
bool can_be_timed(const SubjectInfo& subject) { return kinds::kind_of(subject)->can_be_timed(); }

SubjectInfo inspect(const Loader& loader) {
  return supervision::Worker(loader, Topology::discover(), RunOptions{}.hang_timeout).info();
}

}  // namespace bhat
