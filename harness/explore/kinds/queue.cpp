// A ring or a queue. Its calls are not separated, so a full or an empty answer is held only to the calls that
// had finished for its thread.
#include <bhat/error.hpp>

#include <boost/container/static_vector.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "explore/kinds/queue_start.hpp"
#include "explore/kinds/subject_kind.hpp"
#include "kinds/queue_verdict.hpp"
#include "recording/damaged_value.hpp"

namespace bhat::exploration {
namespace {

// A push's result is how many values it took. A pop's has each value that it gave as a digit to this base.
constexpr Word kResultBase = Word{1} << 24;

bool is_push(const abi::Op& op) { return op.name[1] == 'u'; }
std::size_t size_of(const abi::Op& op) { return is_push(op) ? op.arity : op.arguments[0]; }

using MovedValues = boost::container::static_vector<Value, 2>;

MovedValues values_moved(const abi::Op& op, Word result) {
  MovedValues values;
  if (is_push(op)) values.assign(op.arguments, op.arguments + std::max<Word>(result, 0));
  for (; !is_push(op) && result > 0; result /= kResultBase) values.push_back(result % kResultBase);
  return values;
}

class QueueWorkload final : public Workload {
 public:
  QueueWorkload(const abi::Instance& instance, const Script& script)
      : instance_(instance), producers_(script.writers), start_(QueueStart::from_variant(script.variant)) {
    if (producers_ > instance.max_writers)
      throw Error("it takes at most {} (its max_producers)", show_count(instance.max_writers, "producer"));
    if (std::ssize(script.lengths) - producers_ > instance.traits.max_readers)
      throw Error("it takes at most {} (its max_consumers)",
                  show_count(instance.traits.max_readers, "consumer"));
    parts_ = {instance.object_size, instance.destroy, instance.enter_thread, instance.leave_thread,
              instance.specification};
    parts_.drainer = parts_.first_reader = producers_;
    parts_.values_in_a_call = queue_.pushes_batches || queue_.pops_batches ? 2 : 1;
    parts_.writers_wait_for_room = !queue_.can_refuse && !queue_.overwrites;
    for (const int length : script.lengths) options_.emplace_back(length);
    number_calls(0);
  }

  [[nodiscard]] std::vector<std::string_view> roles() const override { return {"pop", "push"}; }
  [[nodiscard]] std::string thread_name(int thread) const override {
    return name_by_side(thread, threads(), producers_, "producer", "consumer");
  }
  [[nodiscard]] bool claims_never_to_wait(int thread) const override {
    return thread < producers_ ? instance_.traits.writer_never_waits : instance_.traits.reader_never_waits;
  }

  void construct(void* object) const override { instance_.construct(object, instance_.payload); }
  void open(const CallAlone& call) override { number_calls(bring_to(start_, queue_, producers_, call)); }

  // Only the pushes of values that have not come out.
  void abridge(std::vector<RecordedCall>& opening) const override {
    std::vector<bool> came_out(last_value_ + 1);
    for (const RecordedCall& call : opening) {
      if (!is_push(call.op) && call.result > 0 && call.result <= last_value_) came_out[call.result] = true;
    }
    std::erase_if(opening, [&](const RecordedCall& call) {
      return !is_push(call.op) || call.result != 1 || came_out[call.op.arguments[0]];
    });
  }

  // More pops than there were values can only repeat one.
  void drain(const CallAlone& call) const override {
    for (Word pops = 0; pops <= last_value_ && call(producers_, pop_of(), false).value_or(0) > 0; ++pops) {
    }
  }

  [[nodiscard]] bool is_full(std::span<const RecordedCall> calls) const override {
    std::int64_t inside = 0;
    for (const RecordedCall& call : calls) {
      if (call.end != kNever)
        inside += std::ssize(values_moved(call.op, call.result)) * (is_push(call.op) ? 1 : -1);
    }
    return inside >= std::max<std::int64_t>(1, static_cast<std::int64_t>(queue_.capacity));
  }

  void prepare(const abi::Op& op, Range value_buffer) const override {
    for (std::size_t at = 0; at < size_of(op); ++at)
      detail::fill_bytes(value_in(value_buffer, op, at), instance_.payload,
                         is_push(op) ? op.arguments[at] : kUnfilled);
  }

  Word perform(const abi::Op& op, void* object, int thread, Range value_buffer) const override {
    const abi::MoveValues move = is_push(op) ? instance_.push_once : instance_.pop_once;
    return static_cast<Word>(
        move(object, is_push(op) ? thread : thread - producers_, value_in(value_buffer, op, 0), size_of(op)));
  }

  [[nodiscard]] Word result_of(const abi::Op& op, Word raw, Range value_buffer,
                               Word /*latest*/) const override {
    if (static_cast<std::size_t>(raw) > size_of(op)) return abi::kMiscounted;
    if (is_push(op)) return raw;
    Word result = 0;
    for (auto at = static_cast<std::size_t>(raw); at-- > 0;) {
      if (!is_whole(value_buffer, op, at)) return abi::kDamaged;
      result = result * kResultBase +
               static_cast<Word>(detail::identify_bytes(value_in(value_buffer, op, at), instance_.payload));
    }
    return result;
  }

  [[nodiscard]] unsigned answer_bit(const abi::Op& op, Word result) const override {
    if (result != 0) return bit_of(Answer::value);
    return size_of(op) > 1 ? 0 : bit_of(is_push(op) ? Answer::full : Answer::empty);
  }

  [[nodiscard]] std::unique_ptr<HistorySummary> summary() const override {
    return std::make_unique<DamageWatch>();
  }

  [[nodiscard]] Verdict judge(std::span<const RecordedCall> calls, Range value_buffer) const override {
    History history{.lanes = std::vector<Lane>(threads()),
                    .model = BuiltinModel::queue,
                    .contract = kinds::contract_of(queue_)};
    for (int thread = 0; thread < threads(); ++thread) history.lanes[thread].thread = thread;
    for (const auto& [thread, op, result, begin, end] : calls) {
      if (end != kNever && result == abi::kMiscounted)
        return Verdict::violated(kinds::miscount(thread, is_push(op)));
      MovedValues values = values_moved(op, end != kNever ? result : is_push(op) ? op.arity : 0);
      if (end != kNever && result == abi::kDamaged)
        values = {history.symbols.intern(dissect(op, value_buffer))};
      if (values.empty()) values = {size_of(op) > 1 && end != kNever ? kMovedNothing : kNil};
      for (const Value value : values)
        append(history.lanes[thread],
               {thread, is_push(op) ? Action::enqueue : Action::dequeue, value, begin, end});
    }
    return kinds::judge_queue(history);
  }

  [[nodiscard]] std::string describe_result(const abi::Op& op, Word result) const override {
    if (result < 0) return result == abi::kDamaged ? "a damaged value" : "too high a count";
    if (size_of(op) == 1 && result == 0) return is_push(op) ? "full" : "empty";
    if (is_push(op)) return size_of(op) > 1 ? std::to_string(result) : "";
    return result == 0 ? "none" : fmt::to_string(fmt::join(values_moved(op, result), " and "));
  }

  [[nodiscard]] std::string describe_bytes(std::uint64_t bytes, std::size_t size) const override {
    return name_of_value(
        bytes, size, instance_.payload,
        size >= 4 ? static_cast<int>(last_value_) : std::min(static_cast<int>(last_value_), 8));
  }

 private:
  // Every other call is a batch, so that batches start at both odd and even places.
  void number_calls(Word last) {
    for (int thread = 0; thread < threads(); ++thread) {
      const bool pushes = thread < producers_;
      const bool batches = start_.batches && (pushes ? queue_.pushes_batches : queue_.pops_batches);
      for (int call = 0; call < calls(thread); ++call) {
        const int count = batches && call % 2 == 0 ? 2 : 1;
        options_[thread][call] = {pushes ? push_of(last + 1, count) : pop_of(count)};
        if (pushes) last += count;
      }
    }
    last_value_ = last;
  }

  // A call's values end where the buffer does, so that one which fills too much is seen to.
  [[nodiscard]] unsigned char* value_in(Range buffer, const abi::Op& op, std::size_t at) const {
    return reinterpret_cast<unsigned char*>(buffer.end()) - (size_of(op) - at) * instance_.payload;
  }

  [[nodiscard]] bool is_whole(Range buffer, const abi::Op& op, std::size_t at) const {
    return detail::identify_bytes(value_in(buffer, op, at), instance_.payload) - 1 <
           static_cast<std::uint64_t>(kResultBase) - 1;
  }

  [[nodiscard]] Damage dissect(const abi::Op& op, Range buffer) const {
    const std::size_t at = size_of(op) > 1 && is_whole(buffer, op, 0) ? 1 : 0;
    const Value last = std::max<Value>(last_value_, 2 * QueueStart::kDeepest);
    return recording::dissect(std::as_bytes(std::span(value_in(buffer, op, at), instance_.payload)),
                              {1, last_value_}, last, kUnfilled);
  }

  const abi::Instance& instance_;
  const abi::Queue& queue_ = instance_.queue;
  int producers_;
  QueueStart start_;
  Word last_value_ = 0;
};

class QueueKind final : public SubjectKind {
 public:
  explicit QueueKind(const abi::Subject& subject) : instances_(instances_of(subject)) {}

  [[nodiscard]] SearchPlan plan(const ExploreOptions& options) const override {
    const Bounds& bounds = options.bounds;
    if (bounds.calls > 0)
      throw Error("a queue's bounds are --writes, --reads, --writers and --readers, not --calls");
    if (bounds != Bounds{}) {
      return {{scripts(std::max(1, bounds.writers), bounds.writes > 0 ? bounds.writes : 3,
                       std::max(1, bounds.readers), bounds.reads > 0 ? bounds.reads : 3,
                       options.outcomes ? 1 : kStarts.size())}};
    }
    SearchPlan plan{{scripts(1, 1, 1, 1, 1), scripts(1, 2, 1, 2), scripts(1, 3, 1, 3, 1)},
                    {scripts(1, 3, 1, 3), scripts(1, 5, 1, 5, 1)}};
    if (producers_ >= 2) plan.needed.insert(plan.needed.end() - 1, scripts(2, 1, 1, 2));
    if (consumers_ >= 2) plan.needed.insert(plan.needed.end() - 1, scripts(1, 2, 2, 1));
    if (producers_ >= 2 && consumers_ >= 2) plan.further.insert(plan.further.begin(), scripts(2, 1, 2, 1));
    if (options.weaken) plan.needed.push_back(scripts(1, 3, 1, 3));
    return plan;
  }

  // Queues grow, and indexes wrap, at powers of two.
  Script random_script(Random& random) const override {
    const auto up_to = [&](int most) { return static_cast<int>(random.between(1, most)); };
    const auto amount = [&] {
      return random.among({0, up_to(8), (1 << up_to(8)) + 1 - up_to(4), QueueStart::kSizeLessOne});
    };
    const int producers = up_to(producers_);
    Script script =
        script_of(static_cast<std::uint32_t>(random.among(instances_).payload), producers,
                  up_to(random.among({4, 8, 24})), up_to(std::min(consumers_, kThreads - producers)),
                  up_to(random.among({4, 8, 24})));
    script.variant =
        QueueStart{std::max(0, amount()), std::max(0, amount()), has_batches() && random.one_in(2)}.variant();
    return script;
  }

  [[nodiscard]] ScriptSet smaller_than(const Script& script) const override {
    ScriptSet smaller = with_a_thread_or_a_call_less(script);
    if (script.variant != 0) smaller.emplace_back(script).variant = 0;
    return smaller;
  }

  [[nodiscard]] std::string why_no_pass(const Answers& results) const override {
    if (queue_.capacity > QueueStart::kDeepest)
      return fmt::format(
          "its capacity of {} was never reached, since exploration fills up to {}; give it a small one under "
          "#ifdef BHAT_EXPLORE",
          queue_.capacity, QueueStart::kDeepest);
    const auto pushes = results.find("push");
    return pushes == results.end() || (pushes->second & bit_of(Answer::value)) == 0 ? "every push was refused"
                                                                                    : "";
  }

  [[nodiscard]] bool is_only_from_new(const ScriptSet& scripts) const override {
    return scripts.back().variant == 0;
  }

  [[nodiscard]] std::vector<Row> notes() const override {
    std::vector<Row> rows{
        {"starts", "empty, one inside, one short of full, and full; each when new and at the ring's end"},
        {"checked as", kinds::how_it_is_checked(queue_)}};
    for (const std::string& limit : kinds::limits_of_the_check(queue_)) rows.push_back({"not tried", limit});
    if (has_batches()) rows.push_back({"not tried", "under weaker memory, batches of more than two values"});
    return rows;
  }

  [[nodiscard]] std::string describe(const Script& script) const override {
    return describe_sides(script, {"producer", "push", "pushes", "consumer", "pop", "pops"}) +
           exploration::describe(QueueStart::from_variant(script.variant));
  }

  [[nodiscard]] std::unique_ptr<Workload> workload(const Script& script) const override {
    check_limits(script);
    return std::make_unique<QueueWorkload>(instance_for(instances_, script.payload), script);
  }

 private:
  static constexpr int kFull = QueueStart::kSize;
  static constexpr int kShort = QueueStart::kSizeLessOne;
  // A ring has as many slots as its capacity, or one more. The last has a queue grow while it is wrapped.
  static constexpr std::array<QueueStart, 11> kStarts{{{0, 0},
                                                       {0, 1},
                                                       {0, kShort},
                                                       {0, kFull},
                                                       {kShort, 0},
                                                       {kShort, 1},
                                                       {kShort, kShort},
                                                       {kShort, kFull},
                                                       {kFull, 0},
                                                       {kFull, kShort},
                                                       {1001, 260}}};

  [[nodiscard]] bool has_batches() const { return queue_.pushes_batches || queue_.pops_batches; }

  // Every payload from the first start, and the first payload from the others.
  [[nodiscard]] ScriptSet scripts(int producers, int pushes, int consumers, int pops,
                                  std::size_t starts = kStarts.size()) const {
    ScriptSet all;
    for (QueueStart start : std::span(kStarts).first(
             std::min(starts, kStarts.size() - (queue_.capacity > 0 || producers + consumers > 2 ? 1 : 0)))) {
      for (const abi::Instance& instance : instances_.first(start.variant() == 0 ? instances_.size() : 1)) {
        Script script =
            script_of(static_cast<std::uint32_t>(instance.payload), producers, pushes, consumers, pops);
        for (const bool batches : {false, has_batches() && starts > 1}) {
          start.batches = batches;
          script.variant = start.variant();
          if (std::ranges::count(all, script) == 0) all.push_back(script);
        }
      }
    }
    return all;
  }

  std::span<const abi::Instance> instances_;
  const abi::Queue& queue_ = instances_[0].queue;
  int producers_ = std::min(instances_[0].max_writers, kThreads - 1);
  int consumers_ = std::min(instances_[0].traits.max_readers, kThreads - 1);
};

}  // namespace

std::unique_ptr<SubjectKind> queue_kind(const abi::Subject& subject) {
  return std::make_unique<QueueKind>(subject);
}

}  // namespace bhat::exploration
