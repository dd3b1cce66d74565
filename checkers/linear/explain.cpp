#include "linear/explain.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace bhat::linear {
namespace {

constexpr std::size_t kPartsNamed = 3;

std::vector<Operation> writes_of(const History& history, std::span<const Value> values) {
  std::vector<Operation> writes;
  for_each_operation(history, [&](const Operation& op) {
    const bool gives = op.action == Action::write || op.action == Action::enqueue;
    if (gives && std::ranges::count(values, op.value) > 0) writes.push_back(op);
  });
  return writes;
}

struct Range {
  Value oldest = 0;
  Value newest = 0;
};

// From the last write that precedes the read to the last one that the read does not precede.
Range numbers_during(const History& history, const Operation& read) {
  Range range;
  Value number = 0;
  for_each_operation(history, [&](const Operation& op) {
    if (op.action != Action::write) return;
    ++number;
    if (precedes(op, read)) range.oldest = number;
    if (!precedes(read, op)) range.newest = number;
  });
  return range;
}

PossibleValues list(const Numbered& numbered, Range range) {
  PossibleValues possible{.count = static_cast<std::uint64_t>(range.newest - range.oldest + 1)};
  for (Value n = range.oldest; n < range.newest && possible.values.size() + 1 < PossibleValues::kListed;
       ++n) {
    possible.values.push_back(numbered.values[n]);
  }
  possible.values.push_back(numbered.values[range.newest]);
  return possible;
}

std::string describe(const Part& part) {
  const std::string bytes = part.length == 1
                                ? fmt::format("byte {}", part.offset)
                                : fmt::format("bytes {}-{}", part.offset, part.offset + part.length - 1);
  if (part.source == Part::Source::untouched) return bytes + " never filled in";
  if (part.source == Part::Source::unknown) return bytes + " from no write";
  return fmt::format("{} from value {}", bytes, part.write);
}

std::string describe(const Damage& damage) {
  std::vector<std::string> parts;
  for (const Part& part : std::span(damage).first(std::min(damage.size(), kPartsNamed))) {
    parts.push_back(describe(part));
  }
  if (damage.size() > kPartsNamed) parts.push_back(fmt::format("and {} more", damage.size() - kPartsNamed));
  return fmt::to_string(fmt::join(parts, ", "));
}

}  // namespace

std::string conflict_sentence(Kind kind, const Operation& earlier, const Operation& later,
                              const Symbols& symbols) {
  const std::string first = symbols.show(earlier.value);
  const std::string second = symbols.show(later.value);
  const std::string first_thread = symbols.show(earlier.thread);
  const std::string second_thread = symbols.show(later.thread);
  if (kind == Kind::future)
    return fmt::format("Thread {} read {} before the write of {} began.", first_thread, first, second);
  if (kind == Kind::stale) {
    return fmt::format("Thread {} read the older value {} after the write of {} had finished.", second_thread,
                       second, first);
  }
  const std::string who = earlier.thread == later.thread ? "" : fmt::format("thread {} read ", second_thread);
  return fmt::format("Thread {} read {}, and then {}the older value {}.", first_thread, first, who, second);
}

Violation explain_unwritten(const History& history, const Operation& read) {
  const auto* damage = history.symbols.find<Damage>(read.value);
  std::vector<Value> sources = damage != nullptr ? writes_in(*damage) : std::vector<Value>{};
  const Kind kind = sources.size() > 1 ? Kind::torn : Kind::corrupt;
  sources.resize(std::min(sources.size(), kPartsNamed));

  Witness witness = make_witness(history, writes_of(history, sources), read);
  const std::string thread = history.symbols.show(read.thread);
  witness.sentence =
      damage != nullptr
          ? fmt::format("Thread {} {} a {} value: {}.", thread,
                        read.action == Action::dequeue ? "popped" : "read", name(kind), describe(*damage))
          : fmt::format("Thread {} read {}, which nobody wrote.", thread, history.symbols.show(read.value));
  return {kind, std::move(witness)};
}

Violation explain_unwritten(const History& history, const Numbered& numbered, const Operation& read) {
  Violation violation = explain_unwritten(history, read);
  violation.witness.possible = list(numbered, numbers_during(history, read));
  return violation;
}

Violation explain_conflict(const History& history, const Numbered& numbered, Kind kind,
                           const Conflict& conflict) {
  const auto restore = [&](Operation op) {
    op.value = numbered.values[op.value];
    return op;
  };
  // With the writes of both values, so that the witness alone fails in the same way.
  std::vector<Operation> operations =
      writes_of(numbered.history, std::array{conflict.earlier.value, conflict.later.value});
  operations.insert(operations.end(), {conflict.earlier, conflict.later});
  std::ranges::transform(operations, operations.begin(), restore);

  const Operation& read = kind == Kind::future ? conflict.earlier : conflict.later;
  Range range = numbers_during(numbered.history, read);
  if (kind == Kind::inversion) range.oldest = conflict.earlier.value;

  Witness witness = make_witness(history, std::move(operations), restore(read));
  witness.possible = list(numbered, range);
  witness.sentence =
      conflict_sentence(kind, restore(conflict.earlier), restore(conflict.later), history.symbols);
  return {kind, std::move(witness)};
}

}  // namespace bhat::linear
