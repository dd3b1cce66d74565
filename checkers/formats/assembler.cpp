#include "formats/assembler.hpp"

#include <bhat/error.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>

namespace bhat::formats {
namespace {

Value carried_by_cas(Value value, Value result, Symbols& symbols) {
  const auto* pair = symbols.find<List>(value);
  if (pair == nullptr || pair->size() != 2)
    throw Error("a cas has the value [expected, new], not {}", symbols.show(value));
  if (result != kNil && result != kTrue && result != kFalse)
    throw Error("a cas has the result true or false, not {}", symbols.show(result));
  return result == kFalse ? symbols.intern(Exchange{value, kFalse}) : value;
}

}  // namespace

std::optional<Value> result_of(std::optional<Value> result, std::optional<Value> ok) {
  if (ok == 0) ok = kFalse;
  if (ok == 1) ok = kTrue;
  return ok == kFalse || result.value_or(kNil) == kNil ? ok : result;
}

void Assembler::note_key(std::string_view key) {
  if (key.empty() || key == "null" || key == "nil") return;
  if (!key_) key_ = key;
  if (key_ != key)
    throw Error("the key {} follows {}; check each key's own history", printable(key), printable(*key_));
}

void Assembler::set_initial(Value initial) {
  if (std::exchange(initial_, initial).value_or(initial) != initial) throw Error("a second initial value");
}

void Assembler::set_model(std::string_view name) {
  if (records_ > 0) throw Error("the model must be named before the operations");
  model_ = parse_name<BuiltinModel>(name, kModelNames, "model");
}

void Assembler::set_contract(std::string_view text) {
  if (model_.value_or(BuiltinModel::queue) != BuiltinModel::queue) throw Error("only a queue has a contract");
  set_model("queue");
  history_.contract = parse_contract(text);
}

BuiltinModel Assembler::model() const {
  if (options_.contract) return BuiltinModel::queue;
  return options_.model.value_or(
      model_.value_or(is_jepsen() ? BuiltinModel::cas_register : BuiltinModel::plain_register));
}

Action Assembler::action_named(std::string_view name) {
  Action action = Action::read;
  if (name == "write") {
    action = Action::write;
  } else if (name != "read") {
    const std::string lower = lower_case(trim(name));
    if (lower.empty()) throw Error("the operation has no name");
    action = history_.symbols.action(lower == "enq" ? "enqueue" : lower == "deq" ? "dequeue" : lower);
    if (action > Action::dequeue) action = history_.symbols.action(trim(name));
  }
  if (!options_.any_operation) require_action(model(), action, history_.symbols);
  return action;
}

Value Assembler::carried(Action action, std::optional<Value> value, Value result, bool returned) {
  Symbols& symbols = history_.symbols;
  if (!returned) result = kNil;
  if (action > Action::dequeue)
    return result != kNil ? symbols.intern(Exchange{value.value_or(kNil), result}) : value.value_or(kNil);
  if (result == kFalse && action != Action::cas) {
    if (action >= Action::enqueue) return kNil;
    throw Error(
        "the {} has the result false; leave out one that did not happen, or its end if that is not known",
        symbols.name(action));
  }
  if (action == Action::read || action == Action::dequeue) {
    if (!returned) return kNil;
    if (value.value_or(kNil) == kNil && result != kNil && result != kTrue) return result;
    if (result >= kLowestInteger && value != result)
      throw Error("the {} has the value {} but the result {}", symbols.name(action), symbols.show(*value),
                  result);
  }
  if (!value) throw Error("the {} has no value", symbols.name(action));
  if (action == Action::enqueue && value == kNil)
    throw Error("nil cannot be enqueued, since it stands for an empty queue");
  return action == Action::cas ? carried_by_cas(*value, result, symbols) : *value;
}

// Stamps are held as signed numbers. The first that is too large for one moves them all down by 2^63.
Stamp Assembler::narrow(WideStamp stamp) {
  constexpr Stamp kLeast = std::numeric_limits<Stamp>::min();
  bool& shifted = history_.symbols.unsigned_stamps;
  negative_stamps_ = negative_stamps_ || stamp < 0;
  if (stamp >= kNever && !std::exchange(shifted, true) && !negative_stamps_) {
    for (Lane& lane : lanes_.lanes()) {
      for (Burst& burst : lane.bursts)
        burst = {burst.begin + kLeast, burst.end == kNever ? kNever : burst.end + kLeast, burst.size,
                 burst.action};
    }
  }
  if (shifted && negative_stamps_)
    throw Error("the stamps are neither all signed nor all unsigned 64-bit integers");
  const WideStamp held = shifted ? stamp + kLeast : stamp;
  if (held < kLeast || held >= kNever)
    throw Error("the stamp {} is past the limits of -2^63 and 2^64 - 2", stamp);
  return static_cast<Stamp>(held);
}

// `#N/A` or `1,024` among numbers is damage to the file, not to the register.
void Assembler::Kinds::note(Value value, std::uint64_t line, const Symbols& symbols) {
  if (value >= kLowestInteger && first_number == 0) first_number = line;
  if (symbols.find<std::string>(value) != nullptr && first_text == 0) first_text = line;
  if (first_number != 0 && first_text != 0) {
    throw Error(
        "the {0} on line {1} is text but that on line {2} is a number; a history's {0}s are all one or the "
        "other",
        field, first_text, first_number);
  }
}

void Assembler::add(const Record& record, std::uint64_t line) {
  if (is_jepsen()) throw Error("this is one of bhat's records, but those before it are Jepsen's");
  if (record.thread.value_or(kNil) == kNil) throw Error("\"thread\" is missing");
  if (!record.begin) throw Error("\"begin\" is missing");
  if (record.end && *record.end < *record.begin)
    throw Error("the operation ends at {}, before it begins at {}", *record.end, *record.begin);
  const Action action = action_named(record.op);
  const Value value = carried(action, record.value, record.result.value_or(kNil), record.end.has_value());
  if (action <= Action::dequeue) values_.note(value, line, symbols());
  threads_.note(*record.thread, line, symbols());
  // The end first, since it is the one that may move them all.
  const Stamp end = record.end ? narrow(*record.end) : kNever;
  lanes_.add({*record.thread, action, value, narrow(*record.begin), end});
  ++records_;
}

void Assembler::note_jepsen_event() {
  if (records_ > 0) throw Error("this is one of Jepsen's records, but those before it are bhat's");
  jepsen_ = true;
}

History Assembler::finish() && {
  if (records_ == 0 && !jepsen_) throw Error("there are no operations to check");
  history_.model = model();
  history_.initial = initial_.value_or(is_jepsen() ? kNil : 0);
  history_.lanes = std::move(lanes_).finish();
  return std::move(history_);
}

}  // namespace bhat::formats
