// Ready-made models for BHAT_OBJECT, as in `using Model = bhat::Stack;`. C++17. docs/objects.md is their
// manual.
//
// Each names the operations that it has; a workload may use any of them. Where one takes an `Actual`, the
// subject's returns a bool or nothing.
#pragma once

#include <bhat/object.hpp>

#include <map>
#include <set>
#include <utility>
#include <vector>

namespace bhat {

/// Last in, first out.
struct Stack {
  using ReadsResultsAsFlags = void;

  /// One that returns false was refused, and changes nothing.
  Word push(Word value, Actual actual) {
    if (actual.result != 0) values.push_back(value);
    return anything;
  }

  /// `nil` if it finds nothing.
  Word pop() {
    if (values.empty()) return nil;
    const Word top = values.back();
    values.pop_back();
    return top;
  }

  bool operator==(const Stack& other) const { return values == other.values; }
  std::vector<Word> values;
};

/// `add` and `remove` return whether they changed it, or nothing.
struct Set {
  bool add(Word element) { return elements.insert(element).second; }
  bool remove(Word element) { return elements.erase(element) > 0; }
  [[nodiscard]] bool contains(Word element) const {
    return elements.lower_bound(element) != elements.upper_bound(element);
  }

  bool operator==(const Set& other) const { return elements == other.elements; }
  std::set<Word> elements;
};

/// Held by one at a time. Each thread's calls must acquire and release by turns, and end with it released.
/// Exploration also has each holder write a plain variable, to test that the lock orders what it guards.
struct Mutex {
  using ReadsResultsAsFlags = void;
  using IsALock = void;

  /// One that returns false did not get it, and changes nothing.
  Word acquire(Actual actual) {
    return actual.result == 0 || !std::exchange(held, true) ? anything : impossible;
  }
  /// One that returns false had nothing to release.
  Word release(Actual actual) {
    return actual.result == 0 || std::exchange(held, false) ? anything : impossible;
  }

  /// For the last call of a thread that makes an odd number.
  static void idle() {}

  bool operator==(const Mutex& other) const { return held == other.held; }
  bool held = false;
};

/// A value for each key.
struct KeyValue {
  using ReadsResultsAsFlags = void;

  /// `nil` for a key that has none.
  [[nodiscard]] Word get(Word key) const {
    const auto found = values.find(key);
    return found != values.end() ? found->second : nil;
  }

  /// One that returns false was refused, and changes nothing. So it is with `append`.
  Word put(Word key, Word value, Actual actual) {
    if (actual.result != 0) values[key] = value;
    return anything;
  }

  /// A value is a number whose decimal digits are its text: 12 and then 3 make 123. See `joined`.
  Word append(Word key, Word value, Actual actual) { return put(key, joined(get(key), value), actual); }

  /// For a subject to use on what it holds. Past 18 digits only the last are kept.
  static Word joined(Word before, Word value) {
    constexpr Word kLimit = 1'000'000'000'000'000'000;
    Word kept = before == nil ? 0 : before;
    Word rest = value;
    do kept = kept % (kLimit / 10) * 10;
    while ((rest /= 10) != 0);
    return kept + value % kLimit;
  }

  bool operator==(const KeyValue& other) const { return values == other.values; }
  std::map<Word, Word> values;
};

}  // namespace bhat
