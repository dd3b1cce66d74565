#include <bhat/error.hpp>
#include <bhat/subject.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>

#include <algorithm>

#include "explore/judge/workload.hpp"
#include "kinds/subject_kind.hpp"
#include "recording/dissect.hpp"

namespace bhat::exploration {
namespace {

// What fills an output. The usual pattern has six bytes of each word in common with value 0.
constexpr std::uint64_t kUnfilled = detail::kPoison + 0x5A5A5A5A5A;

unsigned char* bytes_of(Range value_buffer) { return reinterpret_cast<unsigned char*>(value_buffer.start); }

class AcmWorkload final : public Workload {
 public:
  AcmWorkload(const abi::Instance& instance, const Script& script) : instance_(instance) {
    if (std::ssize(script.lengths) - 1 > instance.traits.max_readers)
      throw Error("it takes at most {} (its max_readers)", show_count(instance.traits.max_readers, "reader"));
    if (static_cast<std::uint64_t>(script.lengths[kWriter]) > instance.max_writes)
      throw Error("it takes at most {} (its max_writes)", show_count(instance.max_writes, "write"));
    parts_ = {instance.object_size, instance.enter_thread, instance.leave_thread, instance.specification,
              kinds::spec_of(instance.traits.guarantee)};
    parts_.destroy = instance.destroy;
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

  void prepare(const abi::Op& op, Range value_buffer) const override {
    detail::fill_bytes(bytes_of(value_buffer), value_buffer.size, op.arity > 0 ? op.arguments[0] : kUnfilled);
  }

  Word perform(const abi::Op& /*op*/, void* object, int thread, Range value_buffer) const override {
    if (thread != kWriter) return instance_.read_once(object, thread - 1, value_buffer.start);
    instance_.write_once(object, value_buffer.start);
    return 0;
  }

  [[nodiscard]] Word result_of(const abi::Op& op, Word raw, Range value_buffer, Word latest) const override {
    if (op.arity > 0) return op.arguments[0];
    if (static_cast<Got>(raw) != Got::value) return static_cast<Got>(raw) == Got::busy ? abi::kBusy : latest;
    const std::uint64_t number = detail::identify_bytes(bytes_of(value_buffer), value_buffer.size);
    return number < detail::kPoison ? static_cast<Word>(number) : abi::kDamaged;
  }

  [[nodiscard]] Verdict judge(std::span<const RecordedCall> calls, Range value_buffer) const override {
    History history;
    std::vector<Operation> operations;
    const Value writes = std::ranges::count(calls, kWriter, &RecordedCall::thread);
    for (const auto& [thread, op, result, begin, end] : calls) {
      if (thread == kWriter) {
        operations.push_back({thread, Action::write, op.arguments[0], begin, end});
      } else if (end != kNever && result != abi::kBusy) {
        const auto damage = [&] {
          return history.symbols.intern(
              recording::dissect({value_buffer.start, value_buffer.size}, {0, writes}, writes, kUnfilled));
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

}  // namespace

std::unique_ptr<Workload> acm_workload(const abi::Instance& instance, const Script& script) {
  return std::make_unique<AcmWorkload>(instance, script);
}

}  // namespace bhat::exploration
