// Rely/guarantee conditions, which `bhat explore` checks at every step under sc. C++17. docs/conditions.md is
// the manual. A subject that has them adds:
//
//   struct View { ... };                                 // the state that they speak of, as plain values
//   View view(const bhat::Activity& activity) const;     // the parameter may be left out
//   void specify(bhat::Conditions<View>& c) const;
//
// A role is an operation's name: "write" and "read" for an ACM.
#pragma once

#include <bhat/detail/payload.hpp>
#include <bhat/detail/request.hpp>
#include <bhat/detail/specification.hpp>

#include <set>
#include <type_traits>

namespace bhat {

/// Which write a value came from: 0 for the initial one, and -1 if it is not whole.
template <std::size_t Size>
Word number(const Payload<Size>& value) {
  const std::uint64_t found = detail::identify(value);
  return found < detail::kPoison ? static_cast<Word>(found) : -1;
}

/// The states of one call, from just before its first step to just after its last.
template <class View>
class During {
 public:
  explicit During(const abi::Scene& scene) : scene_(scene) {}

  [[nodiscard]] const View& first() const {
    *scene_.used |= abi::Scene::kFirstState;
    return *static_cast<const View*>(scene_.before);
  }
  [[nodiscard]] const View& last() const { return *static_cast<const View*>(scene_.after); }

  /// ê: what `expression` comes to in each single state.
  template <class Expression>
  [[nodiscard]] auto possible_values(Expression expression) const {
    *scene_.used |= abi::Scene::kEveryState;
    std::set<std::decay_t<decltype(expression(first()))>> values;
    for (std::size_t at = 0; at < scene_.count; ++at)
      values.insert(expression(*static_cast<const View*>(scene_.during[at])));
    return values;
  }

  /// What `expression` can come to when each of its arguments is one of `variables`, taken from any state.
  template <class Expression, class Variable, class... Rest>
  [[nodiscard]] auto possible_evaluations(Expression expression, Variable variable, Rest... rest) const {
    if constexpr (sizeof...(Rest) == 0) {
      return possible_values([&](const View& state) { return expression(variable(state)); });
    } else {
      std::set<std::decay_t<decltype(expression(variable(first()), rest(first())...))>> values;
      for (const auto& value : possible_values(variable))
        values.merge(possible_evaluations([&](const auto&... others) { return expression(value, others...); },
                                          rest...));
      return values;
    }
  }

 private:
  const abi::Scene& scene_;
};

/// Each condition is a function or a lambda with no captures, and has a name for the witness.
template <class View>
class Conditions {
  static_assert(std::is_trivially_copyable_v<View> && alignof(View) <= 16,
                "bhat: a View holds only plain values");
  using Sort = abi::Condition::Sort;

 public:
  using Predicate = bool (*)(const View& state);
  using Relation = bool (*)(const View& before, const View& after);
  using CallRelation = bool (*)(const View& before, const View& after, const Invocation& call);
  using Postcondition = bool (*)(const During<View>& during, const Invocation& call);

  Conditions(void (*adder)(void*, const abi::Condition&), void* list) : add_(adder), list_(list) {}

  /// An ACM's b, as the number of a value. Every read must then return one of b̂, and b may change only to the
  /// value of the write in hand, which it must have when that ends.
  void retrieve(Word (*b)(const View& state)) { add(Sort::retrieve, nullptr, "b", b); }

  /// It holds in every state.
  void invariant(const char* name, Predicate holds) { add(Sort::invariant, nullptr, name, holds); }
  /// It holds across every step.
  void evolution(const char* name, Relation holds) { add(Sort::evolution, nullptr, name, holds); }

  /// It holds across every step of another thread, while a call of `role` is under way.
  void rely(const char* role, const char* name, Relation holds) { add(Sort::rely, role, name, holds); }
  void rely(const char* role, const char* name, CallRelation holds) { add(Sort::rely, role, name, holds); }

  /// It holds across every step of a call of `role`.
  void guarantee(const char* role, const char* name, Relation holds) {
    add(Sort::guarantee, role, name, holds);
  }
  void guarantee(const char* role, const char* name, CallRelation holds) {
    add(Sort::guarantee, role, name, holds);
  }

  /// It holds of every call of `role` that gives an answer.
  void post(const char* role, const char* name, Postcondition holds) { add(Sort::post, role, name, holds); }

  /// No call of another role stores to these members.
  template <class... Members>
  void owns(const char* role, const Members&... members) {
    (add_(list_, {Sort::owns, role, "", nullptr, nullptr, &members, sizeof members}), ...);
  }

 private:
  template <class Function>
  static Word evaluate(void (*erased)(), const abi::Scene& scene) {
    const auto function = reinterpret_cast<Function>(erased);
    const During<View> during(scene);
    if constexpr (std::is_same_v<Function, Postcondition>) {
      return function(during, scene.call);
    } else if constexpr (std::is_same_v<Function, CallRelation>) {
      return function(during.first(), during.last(), scene.call);
    } else if constexpr (std::is_same_v<Function, Relation>) {
      return function(during.first(), during.last());
    } else {
      return function(during.last());
    }
  }

  template <class Function>
  void add(Sort sort, const char* role, const char* name, Function function) {
    add_(list_, {sort, role, name, reinterpret_cast<void (*)()>(function), evaluate<Function>});
  }

  void (*add_)(void*, const abi::Condition&);
  void* list_;
};

namespace detail {

[[gnu::always_inline]] inline bool annotate([[maybe_unused]] abi::Act act,
                                            [[maybe_unused]] bool operand = false,
                                            [[maybe_unused]] const char* label = nullptr) {
#ifdef BHAT_EXPLORE
  return bhat_annotate(act, operand, label);
#else
  return false;
#endif
}

}  // namespace detail

/// Runs `update` as part of the step before, where conditions are checked, and nowhere else. It keeps
/// abstract state for them, and must not change what the subject itself uses.
template <class Update>
void ghost(Update update) {
  if (!detail::annotate(abi::Act::begin_ghost)) return;
  update();
  detail::annotate(abi::Act::end_ghost);
}

/// Inside `ghost`: an assertion about the abstract state.
inline void require(const char* name, bool holds) {
  if (!holds) detail::annotate(abi::Act::refute, false, name);
}

/// A `future` block: ghost code that depends on something which has yet to happen. The explorer tries both
/// answers, drops the runs in which it guessed wrong, and holds nothing against a run until it knows.
class Future {
 public:
  /// As `ghost`, if `resolve` is going to be told true.
  template <class Update>
  void if_so(Update update) const {
    if (guess_) ghost(update);
  }

  /// Exactly once.
  void resolve(bool so) const { detail::annotate(abi::Act::resolve, so == guess_); }

 private:
  bool guess_ = detail::annotate(abi::Act::guess);
};

}  // namespace bhat
