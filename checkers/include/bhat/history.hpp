// A history: who did what, and between which two stamps.
#pragma once

#include <bhat/queue_contract.hpp>
#include <bhat/symbols.hpp>

#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace bhat {

using Stamp = std::int64_t;
using ThreadId = Value;

/// The end of an operation that never returned. It may take effect at any later time, or never.
inline constexpr Stamp kNever = std::numeric_limits<Stamp>::max();

inline constexpr std::size_t kMaxThreads = 65536;

enum class BuiltinModel { plain_register, cas_register, queue, stack, mutex, set, kv, multi_register };
inline constexpr std::array<std::string_view, 8> kModelNames{
    "register", "cas-register", "queue", "stack", "mutex", "set", "kv", "multi-register"};
inline std::string_view name(BuiltinModel model) { return kModelNames.at(static_cast<std::size_t>(model)); }

/// Throws Error, with the model that does have it, if `model` has no such operation.
void require_action(BuiltinModel model, Action action, const Symbols& symbols);

/// Consecutive operations of one thread that share an action and a closed interval.
struct Burst {
  Stamp begin = 0;
  Stamp end = 0;
  std::uint32_t size = 1;  ///< Never 0.
  Action action = Action::read;

  bool operator==(const Burst&) const = default;
};

/// One thread's operations in program order. Their begins never fall.
struct Lane {
  ThreadId thread = 0;
  std::vector<Burst> bursts;
  std::vector<Value> values;  ///< One for each operation: what it wrote or returned.
  std::vector<Value> keys{};  ///< Empty, or one for each operation.

  bool operator==(const Lane&) const = default;
};

/// In a queue's history, an enqueue of nil was refused, and a dequeue of nil found nothing. Under a contract,
/// a call with this value moved nothing and claims nothing, as when a batch stops short.
inline constexpr Value kMovedNothing = kFalse;

struct History {
  std::vector<Lane> lanes;
  Value initial = 0;
  Symbols symbols;
  BuiltinModel model = BuiltinModel::plain_register;
  std::optional<QueueContract> contract = std::nullopt;  ///< A queue's, in place of linearizability.
};

/// One operation, taken out of its lane.
struct Operation {
  ThreadId thread = 0;
  Action action = Action::read;
  Value value = 0;
  Stamp begin = 0;
  Stamp end = 0;
  std::uint64_t index = 0;  ///< Its place in the thread's program order.
  Value key = kNil;         ///< Which object it is on, in a history of several.

  bool operator==(const Operation&) const = default;
};

inline bool pending(const Operation& op) { return op.end == kNever; }

/// Whether `a` must take effect before `b`. Equal stamps on two threads overlap.
inline bool precedes(const Operation& a, const Operation& b) {
  return a.thread == b.thread ? a.index < b.index && !pending(a) : a.end < b.begin;
}

/// Visits every operation, in program order.
template <class Visit>
void for_each_operation(const Lane& lane, Visit&& visit) {
  std::uint64_t index = 0;
  for (const Burst& burst : lane.bursts) {
    for (const std::uint64_t last = index + burst.size; index < last; ++index) {
      visit(Operation{lane.thread, burst.action, lane.values[index], burst.begin, burst.end, index,
                      lane.keys.empty() ? kNil : lane.keys[index]});
    }
  }
}

template <class Visit>
void for_each_operation(const History& history, Visit&& visit) {
  for (const Lane& lane : history.lanes) for_each_operation(lane, visit);
}

std::uint64_t count_operations(const History& history);

/// Whether it is of several objects, each of which is checked by itself.
bool has_keys(const History& history);

/// Lane by lane, in program order.
std::vector<Operation> flatten(const History& history);

/// `write 7`, `cas [1 2] → false`.
std::string label(const Operation& op, const Symbols& symbols);
/// The same in that model's words: `get → "x"`, `pop → empty`.
std::string label(const Operation& op, const Symbols& symbols, BuiltinModel model);

/// Puts `op` last in `lane`, in the last burst if it can share that.
void append(Lane& lane, const Operation& op);

/// The thread's lane, new if need be. Requires that the lanes are in the order of their threads.
/// Throws Error for one more than kMaxThreads.
Lane& lane_of(History& history, ThreadId thread);

/// Puts each of the lanes of `from` last in the same thread's lane of `to`, and leaves it empty.
void move_lanes(History& from, History& to);

/// Moves every end later by `skew`, so that clocks which differ by that much cannot order two operations.
void allow_for_skew(History& history, Stamp skew);

/// Sorts operations into lanes. Within a thread the order is by begin, then by arrival.
class LaneBuilder {
 public:
  /// Requires that `op` does not end before it begins. Throws Error for one thread more than kMaxThreads.
  void add(const Operation& op);
  [[nodiscard]] std::span<Lane> lanes() { return lanes_; }
  std::vector<Lane> finish() &&;

 private:
  std::vector<Lane> lanes_;
  std::unordered_map<ThreadId, std::size_t> lane_of_;
};

std::vector<Lane> make_lanes(std::span<const Operation> operations);

}  // namespace bhat
