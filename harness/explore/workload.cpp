#include "explore/workload.hpp"

#include <bhat/error.hpp>
#include <bhat/subject.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>

#include <set>

#include "recording/dissect.hpp"
#include "run/judge.hpp"

namespace bhat::exploration {
namespace {

unsigned char* bytes_of(Range desk) { return reinterpret_cast<unsigned char*>(desk.start); }

class AcmWorkload final : public Workload {
 public:
  AcmWorkload(const abi::Instance& instance, const Script& script) : instance_(instance) {
    if (std::ssize(script.lengths) - 1 > instance.traits.max_readers)
      throw Error("it takes at most {} (its max_readers)", show_count(instance.traits.max_readers, "reader"));
    if (static_cast<std::uint64_t>(script.lengths[kWriter]) > instance.max_writes)
      throw Error("it takes at most {} (its max_writes)", show_count(instance.max_writes, "write"));
    parts_ = {instance.object_size, instance.enter_thread, instance.leave_thread, instance.specification,
              run::spec_of(instance.traits.guarantee)};
    for (const int length : script.lengths) {
      auto& calls = options_.emplace_back();
      for (Word call = 1; call <= length; ++call) {
        calls.push_back({options_.size() == 1 ? abi::Op{"write", {call}, 1}
                                              : abi::Op{"read", {}, 0, abi::Op::Returns::word}});
      }
    }
  }

  [[nodiscard]] std::vector<std::string_view> roles() const override { return {"read", "write"}; }

  [[nodiscard]] std::string thread_name(int thread) const override {
    return thread == kWriter ? "writer" : threads() == 2 ? "reader" : fmt::format("reader {}", thread);
  }

  [[nodiscard]] bool claims_never_to_wait(int thread) const override {
    return thread == kWriter ? instance_.traits.writer_never_waits : instance_.traits.reader_never_waits;
  }

  void construct(void* object) const override { instance_.construct(object, instance_.payload); }

  void prepare(const abi::Op& op, Range desk) const override {
    detail::fill_bytes(bytes_of(desk), desk.size, op.arity > 0 ? op.arguments[0] : detail::kPoison);
  }

  Word perform(const abi::Op& /*op*/, void* object, int thread, Range desk) const override {
    if (thread != kWriter) return instance_.read_once(object, thread - 1, desk.start);
    instance_.write_once(object, desk.start);
    return 0;
  }

  [[nodiscard]] Word result_of(const abi::Op& op, Word raw, Range desk, Word latest) const override {
    if (op.arity > 0) return op.arguments[0];
    if (static_cast<Got>(raw) != Got::value) return static_cast<Got>(raw) == Got::busy ? abi::kBusy : latest;
    const std::uint64_t number = detail::identify_bytes(bytes_of(desk), desk.size);
    return number < detail::kPoison ? static_cast<Word>(number) : abi::kDamaged;
  }

  [[nodiscard]] Verdict judge(std::span<const Performed> calls, Range desk) const override {
    History history;
    std::vector<Operation> operations;
    const Value writes = std::ranges::count(calls, kWriter, &Performed::thread);
    for (const auto& [thread, op, result, begin, end] : calls) {
      if (thread == kWriter) {
        operations.push_back({thread, Action::write, op.arguments[0], begin, end});
      } else if (end != kNever && result != abi::kBusy) {
        const auto damage = [&] {
          return history.symbols.intern(recording::dissect({desk.start, desk.size}, {0, writes}, writes));
        };
        operations.push_back({thread, Action::read, result == abi::kDamaged ? damage() : result, begin, end});
      }
    }
    history.lanes = make_lanes(operations);
    return check(history, *parts_.acm);
  }

  [[nodiscard]] std::string describe_result(const abi::Op& op, Word result) const override {
    return op.arity > 0              ? ""
           : result == abi::kBusy    ? "busy"
           : result == abi::kDamaged ? "a damaged value"
                                     : std::to_string(result);
  }

  [[nodiscard]] std::string describe_bytes(std::uint64_t bytes, std::size_t size) const override {
    if (bytes < 16) return "";  // More likely an index or a flag than the last byte of a value.
    const std::uint64_t mask = ~std::uint64_t{0} >> (64 - 8 * std::min<std::size_t>(size, 8));
    for (int number = 0; number <= calls(kWriter); ++number) {
      for (std::size_t place = 0; 8 * place < instance_.payload; ++place) {
        const std::size_t left = instance_.payload - 8 * place;
        const std::uint64_t own = left >= 8 ? mask : mask & ((std::uint64_t{1} << 8 * left) - 1);
        if ((detail::word_of(number, place) & own) == bytes) return fmt::format("value {}", number);
      }
    }
    return "";
  }

 private:
  const abi::Instance& instance_;
};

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
    parts_ = {object.size,
              object.enter_thread,
              object.leave_thread,
              object.specification,
              std::nullopt,
              !shape.sequentially_consistent,
              object.closing != nullptr,
              &object,
              variant_};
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
  Word perform(const abi::Op& op, void* object, int /*thread*/, Range /*desk*/) const override {
    return op.on_subject(object, op.arguments);
  }
  [[nodiscard]] Verdict judge(std::span<const Performed> calls, Range /*desk*/) const override {
    return subjects::judge_calls(object_, variant_, calls);
  }
  [[nodiscard]] std::string describe_result(const abi::Op& op, Word result) const override {
    return subjects::describe_result(op, result);
  }

 private:
  const abi::Object& object_;
  int variant_;
};

}  // namespace

std::unique_ptr<Workload> Workload::make(const abi::Subject& subject, const Script& script) {
  const auto in_range = [](int length) { return length >= 0 && length <= 10'000; };
  if (script.lengths.size() < 2 || script.lengths.size() > kThreads ||
      !std::ranges::all_of(script.lengths, in_range))
    throw Error("exploration takes 2 to {} threads", kThreads);
  if (subject.object != nullptr) return std::make_unique<ObjectWorkload>(*subject.object, script);
  for (const abi::Instance& instance : std::span(subject.instances, subject.instance_count)) {
    if (instance.payload == script.payload) return std::make_unique<AcmWorkload>(instance, script);
  }
  throw Error("it does not take a payload of {} bytes", script.payload);
}

std::string describe(const Script& script) {
  const std::vector<int>& lengths = script.lengths;
  if (script.payload == 0)
    return fmt::format("{} threads × {}", lengths.size(), show_count(lengths[0], "call"));
  const std::string reads = show_count(*std::max_element(lengths.begin() + 1, lengths.end()), "read");
  return fmt::format("{}, {}", show_count(lengths[kWriter], "write"),
                     lengths.size() > 2 ? fmt::format("{} readers × {}", lengths.size() - 1, reads) : reads);
}

}  // namespace bhat::exploration
