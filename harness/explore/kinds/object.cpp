// Any other object: operations, a workload and a model.
#include <bhat/error.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>

#include "explore/judge/call_history.hpp"
#include "explore/judge/linearizations.hpp"
#include "explore/kinds/subject_kind.hpp"
#include "kinds/object_words.hpp"
#include "recording/call_judge.hpp"

namespace bhat::exploration {
namespace {

// Every call that `draw` can give, for every way that its choices can go.
std::vector<abi::Op> every_call(abi::Op (*draw)(const abi::Draw&), abi::Draw turn) {
  constexpr std::size_t kMost = 4096;
  struct Choices {
    std::vector<std::pair<int, int>> made;  // Which, of how many.
    std::size_t at = 0;
  } choices;
  turn.context = &choices;
  turn.choose = [](void* context, int count) {
    auto& [made, at] = *static_cast<Choices*>(context);
    if (at == made.size()) made.emplace_back(0, count);
    return made[at++].first;
  };
  std::vector<abi::Op> calls;
  for (std::size_t drawn = 1;; ++drawn, choices.at = 0) {
    if (drawn > kMost) throw Error("its workload has more than {} ways to choose one call", kMost);
    const abi::Op op = draw(turn);
    const auto same = [&](const abi::Op& other) { return is_same_call(op, other); };
    if (std::ranges::none_of(calls, same)) calls.push_back(op);
    while (!choices.made.empty() && ++choices.made.back().first >= choices.made.back().second)
      choices.made.pop_back();
    if (choices.made.empty()) return calls;
  }
}

class ObjectWorkload final : public Workload {
 public:
  ObjectWorkload(const abi::Object& object, const Script& script)
      : object_(object), variant_(script.variant) {
    const abi::Shape& shape = object.shape;
    const int length = script.lengths[0];
    if (length > shape.max_length)
      throw Error("it takes at most {} by a thread (its max_length)", show_count(shape.max_length, "call"));
    if (std::ssize(script.lengths) != shape.threads || variant_ < 0 || variant_ >= shape.variants)
      throw Error("its schedule is of a subject with other threads or variants");
    parts_ = {object.size, object.destroy, object.enter_thread, object.leave_thread, object.specification};
    parts_.separates_calls = !shape.sequentially_consistent;
    parts_.calls_hide_their_thread = true;
    parts_.closing_calls = object.closing_calls;
    parts_.model_is_the_subject = object.is_its_own_model;
    options_.resize(shape.threads);
    for (int thread = 0; thread < shape.threads; ++thread) {
      for (int call = 0; call < length; ++call)
        options_[thread].push_back(
            every_call(object.workload, recording::turn_of(object, thread, call, length)));
    }
    for (int call = 0; call < object.closing_calls; ++call)
      options_[0].push_back(every_call(object.closing, recording::closing_turn(object, call, length)));
    Random random(variant_);
    for (int call = 0; call < object.opening_calls; ++call)
      opening_.push_back(random.among(every_call(object.opening, recording::opening_turn(object, call))));
  }

  [[nodiscard]] std::vector<std::string_view> roles() const override {
    std::set<std::string_view> names;
    const ObjectWorkload longest(object_, {0, variant_, std::vector(threads(), object_.shape.max_length)});
    for (const auto& calls : longest.options_) {
      for (const std::vector<abi::Op>& options : calls) {
        for (const abi::Op& op : options) names.insert(op.name);
      }
    }
    for (const abi::Op& op : opening_) names.insert(op.name);
    return {names.begin(), names.end()};
  }

  [[nodiscard]] std::string thread_name(int thread) const override {
    return fmt::format("thread {}", thread);
  }
  [[nodiscard]] bool claims_never_to_wait(int /*thread*/) const override { return object_.never_waits; }
  void open(const CallAlone& call) override {
    for (const abi::Op& op : opening_) call(0, op, false);
  }
  [[nodiscard]] unsigned answer_bit(const abi::Op& op, Word result) const override {
    return recording::answer_bit(op, result);
  }
  [[nodiscard]] unsigned success_bits(const RecordedCall& call, const CallHistory& history) const override {
    return recording::success_bits(call, object_.is_a_lock ? history.calls() : std::vector<RecordedCall>{});
  }
  void construct(void* object) const override { object_.construct(object, variant_); }
  Word perform(const abi::Op& op, void* object, int /*thread*/, Range /*value_buffer*/) const override {
    return op.on_subject(object, op.arguments);
  }
  [[nodiscard]] std::unique_ptr<HistorySummary> summary() const override {
    // Only with its calls separated does a call end when it returns.
    if (!parts_.separates_calls || object_.is_its_own_model || model_sees_results()) return nullptr;
    std::unique_ptr<recording::SequentialModel> model = recording::model_of(object_, variant_);
    State state = model->initial();
    for (const abi::Op& op : opening_) model->step({0, op}, state);
    return std::make_unique<Linearizations>(std::move(model), std::move(state));
  }
  [[nodiscard]] Verdict judge(std::span<const RecordedCall> calls, Range /*value_buffer*/) const override {
    // An object that is its own model must be gone before the exploration goes on.
    return object_.is_its_own_model ? recording::CallJudge(object_).judge(variant_, calls)
                                    : judge_.judge(variant_, calls);
  }
  [[nodiscard]] std::string describe_result(const abi::Op& op, Word result) const override {
    return recording::describe_result(op, result);
  }

 private:
  [[nodiscard]] bool model_sees_results() const {
    bool sees = std::ranges::any_of(opening_, &abi::Op::model_sees_result);
    for (const auto& calls : options_) {
      for (const std::vector<abi::Op>& options : calls)
        sees = sees || std::ranges::any_of(options, &abi::Op::model_sees_result);
    }
    return sees;
  }

  const abi::Object& object_;
  int variant_;
  std::vector<abi::Op> opening_;
  mutable recording::CallJudge judge_{object_};
};

// All its threads make as many calls.
class ObjectKind final : public SubjectKind {
 public:
  explicit ObjectKind(const abi::Object& object) : object_(object), shape_(object.shape) {}

  [[nodiscard]] SearchPlan plan(const ExploreOptions& options) const override {
    const int calls = options.bounds.calls;
    if (options.bounds != Bounds{.calls = calls})
      throw Error("it is not an ACM or a queue, so its only bound is --calls");
    // A lock needs two calls a thread: to take it, and to give it back.
    SearchPlan plan;
    for (int length = std::max(calls, 1); length <= (calls > 0 ? calls : longest_); ++length) {
      ScriptSet& scripts =
          (calls > 0 || length * shape_.threads <= 4 || (object_.is_a_lock && length <= 2) ? plan.needed
                                                                                           : plan.further)
              .emplace_back();
      for (int variant = 0; variant < shape_.variants; ++variant)
        scripts.push_back(script_for(variant, length));
    }
    return plan;
  }

  Script random_script(Random& random) const override {
    const auto variant = static_cast<int>(random.between(0, shape_.variants - 1));
    return script_for(variant, static_cast<int>(random.between(1, longest_)));
  }

  [[nodiscard]] ScriptSet smaller_than(const Script& script) const override {
    ScriptSet smaller;
    for (const int length : shorter_than(script.lengths[0]))
      smaller.push_back(script_for(script.variant, length));
    return smaller;
  }

  [[nodiscard]] std::string why_no_pass(const Answers& results) const override {
    return kinds::why_too_little_succeeded(results, object_.is_a_lock);
  }

  [[nodiscard]] std::vector<Row> notes() const override {
    std::vector<Row> rows;
    if (object_.is_its_own_model) rows.push_back({"model", kinds::kItsOwnModel});
    if (object_.opening != nullptr)
      rows.push_back(
          {"opening", show_count(object_.opening_calls, "call") + ", with any choices made in one way only"});
    return rows;
  }

  [[nodiscard]] std::string describe(const Script& script) const override {
    return fmt::format("{} threads × {}", script.lengths.size(), show_count(script.lengths[0], "call"));
  }

  [[nodiscard]] std::unique_ptr<Workload> workload(const Script& script) const override {
    check_limits(script);
    return std::make_unique<ObjectWorkload>(object_, script);
  }

 private:
  [[nodiscard]] Script script_for(int variant, int length) const {
    return {0, variant, std::vector(shape_.threads, length)};
  }

  const abi::Object& object_;
  const abi::Shape& shape_;
  int longest_ = std::min(shape_.max_length, 6);
};

}  // namespace

std::unique_ptr<SubjectKind> object_kind(const abi::Subject& subject) {
  return std::make_unique<ObjectKind>(*subject.object);
}

}  // namespace bhat::exploration
