// What Jepsen's events mean. Their order in the file is their order in time, so a stamp is the event's line,
// or the next free number where several share a line.
#include <bhat/error.hpp>
#include <bhat/text.hpp>

#include "formats/assembler.hpp"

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

bool Assembler::is_nemesis(Value process) const {
  const auto* name = history_.symbols.find<std::string>(process);
  return name != nullptr && name->find("nemesis") != std::string::npos;
}

void Assembler::emit(ThreadId thread, const Invocation& call, Value value, Stamp end) {
  lanes_.add({thread, call.action, value, call.begin, end});
}

void Assembler::complete(const Event& event, const Invocation& call, Stamp end) {
  if (event.type == "info")
    return emit(event.process, call, carried(call.action, call.value, kNil, false), kNever);
  if (event.type == "fail") {
    // One that gives a reason, such as a time-out, did not get as far as comparing.
    if (dialect_ == Dialect::etcd && call.action == Action::cas && event.value == call.value &&
        !event.has_error) {
      emit(event.process, call, carried(call.action, call.value, kFalse, true), end);
    }
    return;
  }
  if (call.action == Action::read && event.value == kNil && dialect_ == Dialect::knossos) return;
  if (call.action > Action::dequeue)
    return emit(event.process, call, carried(call.action, call.value, event.value, true), end);
  const bool returns = call.action == Action::read || call.action == Action::dequeue;
  emit(event.process, call,
       carried(call.action, returns || call.value == kNil ? event.value : call.value, kNil, true), end);
}

void Assembler::add(const Event& event, std::uint64_t line) {
  if (records_ > 0) throw Error("this is one of Jepsen's records, but those before it are bhat's");
  ++events_;
  last_event_ = std::max<Stamp>(last_event_ + 1, static_cast<Stamp>(line));
  if (event.process == kNil) throw Error("the record has no process");
  if (is_nemesis(event.process)) return;

  const std::string process = symbols().show(event.process);
  const auto open = open_.find(event.process);
  if (event.type == "invoke") {
    if (open != open_.end())
      throw Error("process {} starts an operation while its last one is still open", process);
    const Invocation call{action_named(event.f), event.value, last_event_};
    if (is_keyed(call.action, call.value, symbols())) {
      throw Error("the value {} has a key, as jepsen.independent adds; check each key's own history",
                  symbols().show(call.value));
    }
    carried(call.action, call.value, kNil, false);  // So that a bad value is refused at its own line.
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
  const Invocation call = open->second;
  if (action_named(event.f) != call.action) {
    throw Error("process {} completes a {}, but it invoked a {}", process, printable(event.f),
                symbols().show(call.action));
  }
  open_.erase(open);
  complete(event, call, last_event_);
}

}  // namespace bhat::formats
