#include <bhat/model.hpp>

namespace bhat {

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

Model queue_model() {
  const auto step = [](State& state, const Call& call) {
    if (call.action() == Action::enqueue) {
      if (call.value() != kNil) state.push_back(call.value());
      return true;
    }
    if (state.empty()) return !call.pending() && call.value() == kNil;
    const Value head = state.front();
    state.erase(state.begin());
    return call.pending() || call.value() == head;
  };
  const auto effect = [](const Call& call) {
    return !call.pending() && call.value() == kNil ? Effect::observes : Effect::any;
  };
  return {{}, step, effect};
}

}  // namespace bhat
