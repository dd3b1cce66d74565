#include "formats/jepsen_events.hpp"

#include <bhat/error.hpp>
#include <bhat/text.hpp>

namespace bhat::formats {
namespace {

// A read of [key nil], or a cas of [key [expected new]].
bool is_keyed(Action action, Value value, const Symbols& symbols) {
  const auto* pair = symbols.find<List>(value);
  if (pair == nullptr || pair->size() != 2 || pair->front() == kNil ||
      symbols.find<List>(pair->front()) != nullptr)
    return false;
  return action == Action::read ? pair->back() == kNil
                                : action == Action::cas && symbols.find<List>(pair->back()) != nullptr;
}

}  // namespace

bool JepsenEvents::is_nemesis(Value process) const {
  const auto* name = symbols_.find<std::string>(process);
  return name != nullptr && name->find("nemesis") != std::string::npos;
}

void JepsenEvents::emit(Operation call, Value value, Value result, bool returned) {
  call.value = assembler_.carried(call.action, value, result, returned);
  call.end = returned ? now_ : kNever;
  assembler_.add(call);
}

void JepsenEvents::finish() {
  for (const auto& [process, call] : open_) emit(call, call.value, kNil, false);
}

void JepsenEvents::complete(const Event& event, const Operation& call) {
  if (event.type == "info") return emit(call, call.value, kNil, false);
  if (event.type == "fail") {
    // One that gives a reason, such as a time-out, did not get as far as comparing.
    if (assembler_.dialect() == Dialect::etcd && call.action == Action::cas && event.value == call.value &&
        !event.has_error)
      emit(call, call.value, kFalse, true);
    return;
  }
  if (call.action == Action::read && event.value == kNil && assembler_.dialect() == Dialect::knossos) return;
  if (call.action > Action::dequeue) return emit(call, call.value, event.value, true);
  const bool returns = call.action == Action::read || call.action == Action::dequeue;
  emit(call, returns || call.value == kNil ? event.value : call.value, kNil, true);
}

void JepsenEvents::add(const Event& event, std::uint64_t line) {
  assembler_.note_jepsen_event();
  now_ = std::max<Stamp>(now_ + 1, static_cast<Stamp>(line));
  if (event.process == kNil) throw Error("the record has no process");
  if (is_nemesis(event.process)) return;

  const std::string process = symbols_.show(event.process);
  const auto open = open_.find(event.process);
  if (event.type == "invoke") {
    if (open != open_.end())
      throw Error("process {} starts an operation while its last one is still open", process);
    const Operation call{event.process, assembler_.action_named(event.f), event.value, now_};
    if (is_keyed(call.action, call.value, symbols_)) {
      throw Error("the value {} has a key, as jepsen.independent adds; check each key's own history",
                  symbols_.show(call.value));
    }
    assembler_.carried(call.action, call.value, kNil,
                       false);  // So that a bad value is refused at its own line.
    open_.emplace(event.process, call);
    return;
  }
  if (event.type != "ok" && event.type != "fail" && event.type != "info") {
    throw Error("the type is \"{}\", not invoke, ok, fail or info", printable(event.type));
  }
  if (open == open_.end()) {
    if (event.type == "info") return;
    throw Error("process {} completes an operation that it has not invoked", process);
  }
  const Operation call = open->second;
  if (assembler_.action_named(event.f) != call.action) {
    throw Error("process {} completes a {}, but it invoked a {}", process, printable(event.f),
                symbols_.show(call.action));
  }
  open_.erase(open);
  complete(event, call);
}

}  // namespace bhat::formats
