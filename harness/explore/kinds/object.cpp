// Any other object: operations, a workload and a model.
#include <bhat/error.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>

#include "explore/judge/linearizations.hpp"
#include "explore/kinds/subject_kind.hpp"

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
    const auto same = [&](const abi::Op& other) {
      return other.on_subject == op.on_subject && std::ranges::equal(other.arguments, op.arguments);
    };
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
    parts_.closes = object.closing != nullptr;
    options_.resize(shape.threads);
    for (int thread = 0; thread < shape.threads; ++thread) {
      for (int call = 0; call < length; ++call)
        options_[thread].push_back(every_call(object.workload, {thread, call, length}));
    }
    if (parts_.closes) options_[0].push_back(every_call(object.closing, {shape.threads, 0, length}));
  }

  [[nodiscard]] std::vector<std::string_view> roles() const override {
    std::set<std::string_view> names;
    const ObjectWorkload longest(object_, {0, variant_, std::vector(threads(), object_.shape.max_length)});
    for (const auto& calls : longest.options_) {
      for (const std::vector<abi::Op>& options : calls) {
        for (const abi::Op& op : options) names.insert(op.name);
      }
    }
    return {names.begin(), names.end()};
  }

  [[nodiscard]] std::string thread_name(int thread) const override {
    return fmt::format("thread {}", thread);
  }
  void construct(void* object) const override { object_.construct(object, variant_); }
  Word perform(const abi::Op& op, void* object, int /*thread*/, Range /*value_buffer*/) const override {
    return op.on_subject(object, op.arguments);
  }
  [[nodiscard]] std::unique_ptr<HistorySummary> summary() const override {
    if (!parts_.separates_calls) return nullptr;  // Only then does a call end when it returns.
    return std::make_unique<Linearizations>(recording::initial_state(object_, variant_));
  }
  [[nodiscard]] Verdict judge(std::span<const RecordedCall> calls, Range /*value_buffer*/) const override {
    return recording::judge_calls(object_, variant_, calls);
  }
  [[nodiscard]] std::string describe_result(const abi::Op& op, Word result) const override {
    return recording::describe_result(op, result);
  }

 private:
  const abi::Object& object_;
  int variant_;
};

// All its threads make as many calls.
class ObjectKind final : public SubjectKind {
 public:
  explicit ObjectKind(const abi::Object& object) : object_(object), shape_(object.shape) {}

  [[nodiscard]] SearchPlan plan(const ExploreOptions& options) const override {
    const int calls = options.bounds.calls;
    if (options.bounds != Bounds{.calls = calls})
      throw Error("it is not an ACM, so its only bound is --calls");
    SearchPlan plan;
    for (int length = std::max(calls, 1); length <= (calls > 0 ? calls : longest_); ++length) {
      ScriptSet& scripts =
          (calls > 0 || length * shape_.threads <= 4 ? plan.needed : plan.further).emplace_back();
      for (int variant = 0; variant < shape_.variants; ++variant)
        scripts.push_back(script_of(variant, length));
    }
    return plan;
  }

  Script random_script(Random& random) const override {
    const auto variant = static_cast<int>(random.between(0, shape_.variants - 1));
    return script_of(variant, static_cast<int>(random.between(1, longest_)));
  }

  [[nodiscard]] ScriptSet smaller_than(const Script& script) const override {
    ScriptSet smaller;
    for (const int length : shorter_than(script.lengths[0]))
      smaller.push_back(script_of(script.variant, length));
    return smaller;
  }

  [[nodiscard]] std::string describe(const Script& script) const override {
    return fmt::format("{} threads × {}", script.lengths.size(), show_count(script.lengths[0], "call"));
  }

  [[nodiscard]] std::unique_ptr<Workload> workload(const Script& script) const override {
    check_limits(script);
    return std::make_unique<ObjectWorkload>(object_, script);
  }

 private:
  [[nodiscard]] Script script_of(int variant, int length) const {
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
