#include "explore/judge/monitor.hpp"

#include <bhat/error.hpp>
#include <bhat/setting.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace bhat::exploration {
namespace {

bool is_call_of(const abi::Op* op, const abi::Condition& condition) {
  return op != nullptr && std::string_view(op->name) == condition.role;
}

template <class T>
void insert_once(std::vector<T>& sorted, T item) {
  const auto at = std::ranges::lower_bound(sorted, item);
  if (at == sorted.end() || *at != item) sorted.insert(at, item);
}

std::string show_number(Word number) { return number < 0 ? "a damaged value" : std::to_string(number); }

}  // namespace

Monitor::Monitor(const Workload& workload, Range object, Touches touches, Uses& uses)
    : workload_(workload), object_(object), touches_(std::move(touches)), uses_(uses) {
  const auto add = [](void* list, const abi::Condition& condition) {
    static_cast<std::vector<abi::Condition>*>(list)->push_back(condition);
  };
  workload.parts().specification.list(object.start, add, &conditions_);
}

void Monitor::validate() const {
  const std::vector<std::string_view> roles = workload_.roles();
  for (const abi::Condition& condition : conditions_) {
    if (condition.role != nullptr) index_of_name(condition.role, roles, "operation");
    if (condition.sort == Sort::retrieve && !workload_.parts().holds_one_value)
      throw Error("only an ACM has a retrieve function for b");
  }
}

// Each distinct view is kept once, so that a state need hold only numbers.
Monitor::ViewId Monitor::look() {
  const abi::Specification& specification = workload_.parts().specification;
  std::vector<std::max_align_t> view(specification.view_size / sizeof(std::max_align_t) + 1);
  std::memset(view.data(), 0, view.size() * sizeof(std::max_align_t));
  const auto ask = [](const void* touches, const char* role, const void* address, std::size_t size) {
    return (*static_cast<const Touches*>(touches))(
        role, {static_cast<std::byte*>(const_cast<void*>(address)), size});
  };
  const std::uint64_t before = XXH3_64bits(object_.start, object_.size);
  specification.view(object_.start, {ask, &touches_}, view.data());
  if (XXH3_64bits(object_.start, object_.size) != before) throw Error("its view() changes it, and must not");
  const auto [entry, is_new] =
      ids_.try_emplace({reinterpret_cast<const char*>(view.data()), specification.view_size}, views_.size());
  if (is_new) views_.push_back(std::move(view));
  return entry->second;
}

Word Monitor::evaluate(const abi::Condition& condition, ViewId before, const Invocation& call,
                       std::span<const ViewId> during) const {
  std::vector<const void*> views;
  for (const ViewId id : during.empty() ? std::span(&now_, 1) : during) views.push_back(views_[id].data());
  unsigned used = 0;
  const Word value =
      condition.evaluate(condition.function, {views_[before < 0 ? now_ : before].data(), views_[now_].data(),
                                              views.data(), views.size(), call, &used});
  if (condition.sort != Sort::post || (used & ~uses_[condition.function]) == 0) return value;
  uses_[condition.function] |= used;
  throw Restart{};
}

bool Monitor::uses(const abi::Op* op, unsigned use) const {
  return std::ranges::any_of(conditions_, [&](const abi::Condition& condition) {
    return condition.sort == Sort::post && is_call_of(op, condition) &&
           (uses_[condition.function] & use) != 0;
  });
}

void Monitor::note_state(Underway& call) const {
  for (const abi::Condition& condition : conditions_) {
    if (condition.sort == Sort::retrieve) insert_once(call.values, evaluate(condition, now_));
  }
  if (uses(call.op, abi::Scene::kEveryState)) insert_once(call.views, now_);
}

void Monitor::start() {
  now_ = look();
  for (const abi::Condition& condition : conditions_) {
    if (condition.sort == Sort::invariant && evaluate(condition, now_) == 0)
      blame(fmt::format("The invariant \"{}\" does not hold at the start.", condition.name));
    if (condition.sort == Sort::retrieve && evaluate(condition, now_) != 0)
      blame("At the start, b is not the initial value.");
  }
}

void Monitor::begin_call(int thread, const abi::Op& op) {
  Underway& call = underway_[thread] = {&op};
  note_state(call);
  if (uses(&op, abi::Scene::kFirstState)) call.first = now_;
}

void Monitor::observe(const Step& step) {
  const ViewId before = std::exchange(now_, look());
  for (Underway& call : underway_) {
    if (call.op != nullptr) note_state(call);
  }
  for (const abi::Condition& condition : conditions_) check(condition, before, step);
  if (step.result) underway_[step.thread] = {};
}

std::string Monitor::describe(const Step& step) const {
  const std::string thread = workload_.the_thread(step.thread);
  return step.op != nullptr ? fmt::format("{} by {}", recording::describe_call(*step.op), thread) : thread;
}

void Monitor::check(const abi::Condition& condition, ViewId before, const Step& step) {
  const auto broken = [&](std::string_view what) {
    blame(fmt::format("The last step, of {}, breaks {} \"{}\".", describe(step), what, condition.name));
  };
  const Invocation call{step.thread, step.op != nullptr ? step.op->arguments : nullptr,
                        step.result.value_or(0)};
  const Underway& own = underway_[step.thread];
  const Range owned{static_cast<std::byte*>(const_cast<void*>(condition.address)), condition.size};
  switch (condition.sort) {
    case Sort::invariant:
    case Sort::evolution:
      if (evaluate(condition, before) == 0)
        broken(condition.sort == Sort::invariant ? "the invariant" : "the evolution invariant");
      return;
    case Sort::guarantee:
      if (is_call_of(step.op, condition) && evaluate(condition, before, call) == 0) broken("its guarantee");
      return;
    case Sort::rely:
      for (int other = 0; other < kThreads; ++other) {
        const abi::Op* op = underway_[other].op;
        if (other != step.thread && is_call_of(op, condition) &&
            evaluate(condition, before, {other, op->arguments}) == 0)
          broken(fmt::format("what {} relies on,", recording::describe_call(*op)));
      }
      return;
    case Sort::post: {
      const bool answered = step.result && workload_.is_an_answer(*step.result);
      if (answered && is_call_of(step.op, condition) && evaluate(condition, own.first, call, own.views) == 0)
        broken("its postcondition");
      return;
    }
    case Sort::owns:
      if (step.op != nullptr && !is_call_of(step.op, condition) && step.stored.size > 0 &&
          step.stored.overlaps(owned))
        blame(fmt::format("The last step, of {}, stores to {{}}, which {} owns.", describe(step),
                          condition.role),
              step.stored);
      return;
    case Sort::retrieve:
      return check_retrieve(condition, before, step);
  }
}

void Monitor::check_retrieve(const abi::Condition& b, ViewId before, const Step& step) {
  const Word is = evaluate(b, now_);
  const Word was = b.evaluate(b.function, {.after = views_[before].data()});
  const bool writes = step.thread == kWriter && step.op != nullptr;
  if (is != was && !(writes && is == step.op->arguments[0]))
    blame(fmt::format("The last step, of {}, changes b from {} to {}.", describe(step), show_number(was),
                      show_number(is)));
  if (!step.result || step.result == abi::kBusy) return;
  const std::vector<Word>& possible = underway_[step.thread].values;
  if (writes && is != step.result)
    blame(fmt::format("When {} returns, b is {}.", describe(step), show_number(is)));
  if (!writes && !std::ranges::binary_search(possible, *step.result))
    blame(fmt::format("The call {} returns {}, but b̂ = {{{}}}.", describe(step), show_number(*step.result),
                      fmt::join(possible, ", ")));
}

void Monitor::resolve() {
  if (--open_guesses_ < 0)
    throw Error("it resolves a Future twice, or one that was made outside any operation");
}

void Monitor::finish() const {
  if (open_guesses_ > 0) throw Error("it leaves a Future unresolved, so its conditions cannot be checked");
}

void Monitor::refute(int thread, const char* name) {
  blame(fmt::format("The last step, of {}, breaks the requirement \"{}\".",
                    describe({thread, underway_[thread].op}), name));
}

// While a guess is open there may be further steps, so it is not always the last one.
void Monitor::blame(std::string sentence, Range range) {
  if (breach_ >= 0) return;
  constexpr std::string_view kLast = "The last step,";
  if (open_guesses_ > 0 && sentence.starts_with(kLast))
    sentence.replace(0, kLast.size(), "A step inside a future block,");
  const auto found = std::ranges::find(breaches_, sentence, &Breach::sentence);
  breach_ = static_cast<std::int32_t>(found - breaches_.begin());
  if (found == breaches_.end()) breaches_.push_back({std::move(sentence)});
  breaches_[breach_].range = range;
}

const Monitor::Breach* Monitor::breach() const {
  return breach_ >= 0 && open_guesses_ == 0 ? &breaches_[breach_] : nullptr;
}

std::vector<std::string> Monitor::names() const {
  constexpr std::array kSorts{"invariant", "evolution", "rely", "guarantee", "post", "owns"};
  std::vector<std::string> names;
  for (const abi::Condition& condition : conditions_) {
    if (condition.sort == Sort::retrieve) {
      names.insert(names.end(), {"guarantee of write: b' ≠ b ⇒ b' = v", "post of read: r' ∈ b̂"});
      continue;
    }
    const std::string name =
        condition.sort == Sort::owns
            ? fmt::format("ownership by {}", condition.role)
            : fmt::format("{}{}: {}", kSorts.at(static_cast<std::size_t>(condition.sort)),
                          condition.role != nullptr ? fmt::format(" of {}", condition.role) : "",
                          condition.name);
    if (std::ranges::count(names, name) == 0) names.push_back(name);
  }
  return names;
}

void Monitor::keep(Snapshot& snapshot) {
  snapshot.keep(now_);
  snapshot.keep(open_guesses_);
  snapshot.keep(breach_);
  for (Underway& call : std::span(underway_).first(workload_.threads())) {
    snapshot.keep(call.op);
    snapshot.keep(call.first);
    snapshot.keep(call.views);
    snapshot.keep(call.values);
  }
}

}  // namespace bhat::exploration
