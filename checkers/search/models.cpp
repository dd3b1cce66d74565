#include <bhat/model.hpp>

#include <algorithm>
#include <utility>

namespace bhat {
namespace {

// A queue or a stack. Its state has the next to come out last.
Model collection_model(std::string_view put, bool last_in_first_out) {
  const auto step = [=](State& state, const Call& call) {
    if (call.name() == put) {
      if (call.value() != kNil) state.insert(last_in_first_out ? state.end() : state.begin(), call.value());
      return true;
    }
    if (state.empty()) return !call.pending() && call.value() == kNil;
    const Value next = state.back();
    state.pop_back();
    return call.pending() || call.value() == next;
  };
  const auto effect = [](const Call& call) {
    return !call.pending() && call.value() == kNil ? Effect::observes : Effect::any;
  };
  return {{}, step, effect};
}

}  // namespace

Model cas_register_model(Value initial) {
  const auto step = [](State& state, const Call& call) {
    if (call.action() == Action::read) return state[0] == call.value();
    if (call.action() == Action::write) {
      state[0] = call.value();
      return true;
    }
    const bool matches = state[0] == call.item(0);
    if (call.result() == kFalse) return !matches;
    state[0] = call.item(1);
    return matches;  // One that is pending and does not match is as if it never happened.
  };
  const auto effect = [](const Call& call) {
    if (call.action() == Action::write) return Effect::overwrites;
    return call.action() == Action::read || call.result() == kFalse || call.item(0) == call.item(1)
               ? Effect::observes
               : Effect::any;
  };
  return {{initial}, step, effect};
}

Model queue_model() { return collection_model("enqueue", false); }
Model stack_model() { return collection_model("push", true); }

Model mutex_model() {
  return {{0}, [](State& held, const Call& call) {
            const Value wanted = call.name() == "acquire" ? 1 : 0;
            return std::exchange(held[0], wanted) != wanted;
          }};
}

}  // namespace bhat
