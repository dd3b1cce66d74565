// A latest-value buffer: writers, and readers.
#include <bhat/error.hpp>
#include <bhat/subject.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>

#include <numeric>
#include <utility>

#include "explore/kinds/subject_kind.hpp"
#include "kinds/acm_words.hpp"
#include "kinds/subject_kind.hpp"
#include "recording/damaged_value.hpp"
#include "recording/value_table.hpp"

namespace bhat::exploration {
namespace {

unsigned char* bytes_of(Range value_buffer) { return reinterpret_cast<unsigned char*>(value_buffer.start); }

// The oldest value that each read may still return.
class OldestAllowed final : public HistorySummary {
 public:
  OldestAllowed(Spec spec, int readers) : spec_(spec), reads_bind_(spec == Spec::atomic && readers > 1) {}

  void begin(const PerThread<CallCounts>& counts, int thread) override {
    if (thread == kWriter) return;
    kept_.oldest[thread] =
        std::max({spec_ != Spec::monotonic ? Word{counts[kWriter].finished} : 0,
                  spec_ != Spec::regular ? latest(thread) : 0, kept_.newest_finished_read});
  }

  bool give_result(const PerThread<CallCounts>& counts, const PerThread<const abi::Op*>& /*underway*/,
                   int thread, Word result) override {
    if (thread != kWriter && reads_bind_)
      kept_.unfinished_reads += mix(thread, counts[thread].returned, result);
    const Word oldest = std::exchange(kept_.oldest[thread], 0);
    if (thread == kWriter || result == abi::kBusy) return true;
    kept_.latest[thread] = result;
    return result >= oldest && result <= counts[kWriter].begun;
  }

  void finish(const PerThread<CallCounts>& counts, int thread, Word result) override {
    if (thread == kWriter || !reads_bind_) return;
    kept_.unfinished_reads -= mix(thread, counts[thread].finished, result);
    kept_.newest_finished_read = std::max(kept_.newest_finished_read, result);
  }

  [[nodiscard]] Word latest(int thread) const override { return kept_.latest[thread]; }
  void keep(Snapshot& snapshot) override { snapshot.keep(kept_); }

 private:
  Spec spec_;
  bool reads_bind_;  // What one reader has read limits the others.
  struct {
    PerThread<Word> oldest;
    PerThread<Word> latest;
    Word newest_finished_read;
    std::uint64_t unfinished_reads;  // A digest.
  } kept_{};
};

class AcmWorkload final : public Workload {
 public:
  AcmWorkload(const abi::Instance& instance, const Script& script)
      : instance_(instance), writers_(script.writers) {
    if (writers_ > instance.max_writers)
      throw Error("it takes at most {} (its max_writers)", show_count(instance.max_writers, "writer"));
    if (std::ssize(script.lengths) - writers_ > instance.traits.max_readers)
      throw Error("it takes at most {} (its max_readers)", show_count(instance.traits.max_readers, "reader"));
    if (std::accumulate(script.lengths.begin(), script.lengths.begin() + writers_, std::uint64_t{0}) >
        instance.max_writes)
      throw Error("it takes at most {} (its max_writes)", show_count(instance.max_writes, "write"));
    parts_ = {instance.object_size, instance.destroy, instance.enter_thread, instance.leave_thread,
              instance.specification};
    if (writers_ > 1) {
      parts_.specification.view_size = 0;  // Conditions are for one writer.
    } else if (script.variant != 0) {
      values_.emplace(instance.payload, script.variant, script.lengths[kWriter], false);
      parts_.specification = {};  // Conditions tell a value by its number, which only the usual ones hold.
    }
    parts_.reads_wait = instance.claims.read_waits_for_write;
    parts_.holds_one_value = true;
    parts_.first_reader = writers_;
    for (const int length : script.lengths) {
      const int thread = threads();
      auto& calls = options_.emplace_back();
      for (Word call = 1; call <= length; ++call) {
        if (thread < writers_)
          last_value_ = std::max(last_value_, abi::number_of_write(call, thread, writers_));
        calls.push_back({thread < writers_
                             ? abi::Op{"write", {abi::number_of_write(call, thread, writers_)}, 1}
                             : abi::Op{"read", {}, 0, abi::Op::Returns::word}});
      }
    }
  }

  [[nodiscard]] std::vector<std::string_view> roles() const override { return {"read", "write"}; }

  [[nodiscard]] std::string thread_name(int thread) const override {
    return name_by_side(thread, threads(), writers_, "writer", "reader");
  }

  [[nodiscard]] bool claims_never_to_wait(int thread) const override {
    return thread < writers_ ? instance_.traits.writer_never_waits : instance_.traits.reader_never_waits;
  }

  void construct(void* object) const override { instance_.construct(object, instance_.payload); }

  void prepare(const abi::Op& op, Range value_buffer) const override {
    if (values_ && op.arity > 0) {
      std::ranges::copy(values_->at(op.arguments[0]), value_buffer.start);
      return;
    }
    detail::fill_bytes(bytes_of(value_buffer), value_buffer.size, op.arity > 0 ? op.arguments[0] : kUnfilled);
  }

  Word perform(const abi::Op& /*op*/, void* object, int thread, Range value_buffer) const override {
    if (thread >= writers_) return instance_.read_once(object, thread - writers_, value_buffer.start);
    instance_.write_as != nullptr ? instance_.write_as(object, value_buffer.start, thread)
                                  : instance_.write_once(object, value_buffer.start);
    return 0;
  }

  [[nodiscard]] Word result_of(const abi::Op& op, Word raw, Range value_buffer, Word latest) const override {
    if (op.arity > 0) return op.arguments[0];
    if (static_cast<Got>(raw) != Got::value) return static_cast<Got>(raw) == Got::busy ? abi::kBusy : latest;
    if (values_) return values_->find({value_buffer.start, value_buffer.size}, 0).value_or(abi::kDamaged);
    const std::uint64_t number = detail::identify_bytes(bytes_of(value_buffer), value_buffer.size);
    return number < detail::kPoison ? static_cast<Word>(number) : abi::kDamaged;
  }

  [[nodiscard]] bool is_an_answer(Word result) const override { return result != abi::kBusy; }

  [[nodiscard]] std::unique_ptr<HistorySummary> summary() const override {
    if (writers_ > 1) return std::make_unique<DamageWatch>();
    return std::make_unique<OldestAllowed>(spec_, threads() - 1);
  }

  [[nodiscard]] Verdict judge(std::span<const RecordedCall> calls, Range value_buffer) const override {
    History history;
    std::vector<Operation> operations;
    const Value writes =
        writers_ > 1 ? last_value_ : std::ranges::count(calls, kWriter, &RecordedCall::thread);
    for (const auto& [thread, op, result, begin, end] : calls) {
      if (thread < writers_) {
        operations.push_back({thread, Action::write, op.arguments[0], begin, end});
      } else if (end != kNever && result != abi::kBusy) {
        const auto damage = [&] {
          const std::span<const std::byte> value(value_buffer.start, value_buffer.size);
          return history.symbols.intern(values_ ? values_->dissect(value, writes, kUnfilled)
                                                : recording::dissect(value, {0, writes}, writes, kUnfilled));
        };
        operations.push_back({thread, Action::read, result == abi::kDamaged ? damage() : result, begin, end});
      }
    }
    history.lanes = make_lanes(operations);
    return values_ ? with_values_described(check(history, spec_), *values_) : check(history, spec_);
  }

  [[nodiscard]] std::string describe_result(const abi::Op& op, Word result) const override {
    return op.arity > 0              ? ""
           : result == abi::kBusy    ? "busy"
           : result == abi::kDamaged ? "a damaged value"
                                     : std::to_string(result);
  }

  [[nodiscard]] std::string describe_bytes(std::uint64_t bytes, std::size_t size) const override {
    return values_ ? "" : name_of_value(bytes, size, instance_.payload, static_cast<int>(last_value_));
  }

 private:
  const abi::Instance& instance_;
  int writers_;
  Word last_value_ = 0;
  Spec spec_ = kinds::spec_of(instance_.traits.guarantee);
  std::optional<recording::ValueTable> values_;  // In place of the usual ones.
};

class AcmKind final : public SubjectKind {
 public:
  explicit AcmKind(const abi::Subject& subject) : instances_(instances_of(subject)) {
    for (const abi::Instance& instance : instances_) {
      most_writers_ = std::min(most_writers_, instance.max_writers);
      most_readers_ = std::min(most_readers_, instance.traits.max_readers);
      most_writes_ = static_cast<int>(std::min<std::uint64_t>(most_writes_, instance.max_writes));
    }
  }

  [[nodiscard]] SearchPlan plan(const ExploreOptions& options) const override {
    const Bounds& bounds = options.bounds;
    if (bounds.calls > 0)
      throw Error("an ACM's bounds are --writes, --reads, --writers and --readers, not --calls");
    if (bounds != Bounds{}) {
      ScriptSet given = scripts(bounds.writes > 0 ? bounds.writes : 3, bounds.reads > 0 ? bounds.reads : 3,
                                std::max(1, bounds.readers), std::max(1, bounds.writers));
      return {{options.outcomes || bounds.writers > 1 ? given : with_unusual_values(given)}};
    }
    const auto of = [&](int writes, int reads, int readers) {
      return scripts(std::min(writes, most_writes_), reads, readers);
    };
    // It takes four writes for a four-slot to come back to a slot that its reader has left.
    SearchPlan plan{{of(1, 1, 1), with_unusual_values(of(2, 2, 1)), of(4, 3, 1)}, {of(6, 4, 1), of(9, 4, 1)}};
    if (most_readers_ >= 2) {
      plan.needed.push_back(of(2, 1, 2));
      plan.further.insert(plan.further.begin() + 1, of(2, 2, 2));
    }
    if (most_writers_ >= 2 && most_writes_ >= 4) {
      plan.needed.insert(plan.needed.begin() + 1, scripts(1, 2, 1, 2));
      plan.needed.push_back(scripts(2, 1, 1, 2));
      plan.further.insert(plan.further.begin() + 1, scripts(2, 2, 1, 2));
      if (most_readers_ >= 2) plan.further.insert(plan.further.begin() + 1, scripts(1, 2, 2, 2));
      if (most_writers_ >= 3) plan.further.insert(plan.further.begin() + 1, scripts(1, 2, 1, 3));
    }
    // People will weaken their code by what this says, so it looks further before it calls an order needless.
    if (options.weaken) plan.needed.push_back(plan.further[0]);
    return plan;
  }

  Script random_script(Random& random) const override {
    const auto up_to = [&](int most) { return static_cast<int>(random.between(1, most)); };
    const int writes = std::min(most_writes_, up_to(random.among({8, 8, 8, 24, 24, 100, 300})));
    if (const int writers = most_writers_ > 1 ? up_to(most_writers_) : 1; writers > 1 && writes >= writers)
      return random.among(scripts(std::min(writes / writers, 8), up_to(8),
                                  up_to(std::min(most_readers_, kThreads - writers)), writers));
    Script script = random.among(scripts(writes, up_to(writes > 24 ? 32 : 8), up_to(most_readers_)));
    if (random.one_in(3)) script.variant = up_to(1000);
    return script;
  }

  [[nodiscard]] std::optional<Script> with_one_more_write(const Script& script) const override {
    Script longer = script;
    if (instances_[0].claims.read_waits_for_write || script.writers > 1 ||
        ++longer.lengths[kWriter] > most_writes_)
      return std::nullopt;
    return longer;
  }

  [[nodiscard]] ScriptSet smaller_than(const Script& script) const override {
    return with_a_thread_or_a_call_less(script);
  }

  [[nodiscard]] std::vector<Row> notes() const override {
    const std::string hint = kinds::hint_at_max_writers(instances_[0].max_writes, most_writers_);
    if (most_writers_ > 1 && most_writes_ < 4)
      return {{"not tried", "several writers, for which an object must take 4 writes"}};
    return hint.empty() ? std::vector<Row>{} : std::vector<Row>{{"not tried", "several writers. " + hint}};
  }

  [[nodiscard]] std::string describe(const Script& script) const override {
    return describe_sides(script, {"writer", "write", "writes", "reader", "read", "reads"});
  }

  [[nodiscard]] std::unique_ptr<Workload> workload(const Script& script) const override {
    check_limits(script);
    return std::make_unique<AcmWorkload>(instance_for(instances_, script.payload), script);
  }

 private:
  // Between them, the first two writes of these tables make most sorts of change.
  static ScriptSet with_unusual_values(const ScriptSet& usual) {
    ScriptSet all = usual;
    for (Script script : usual) {
      script.lengths = {std::min(script.lengths[kWriter], 2), std::min(script.lengths[1], 2)};
      for (script.variant = 1; script.variant <= 4; ++script.variant) all.push_back(script);
    }
    return all;
  }

  [[nodiscard]] ScriptSet scripts(int writes, int reads, int readers, int writers = 1) const {
    ScriptSet all;
    for (const abi::Instance& instance : instances_) {
      const Script script =
          script_of(static_cast<std::uint32_t>(instance.payload), writers, writes, readers, reads);
      if (std::ranges::count(all, script) == 0) all.push_back(script);
    }
    return all;
  }

  std::span<const abi::Instance> instances_;
  int most_readers_ = kThreads - 1;
  int most_writers_ = kThreads - 1;
  int most_writes_ = 1000;
};

}  // namespace

std::unique_ptr<SubjectKind> acm_kind(const abi::Subject& subject) {
  return std::make_unique<AcmKind>(subject);
}

}  // namespace bhat::exploration
