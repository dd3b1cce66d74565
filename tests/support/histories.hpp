// Short ways to write histories in tests.
#pragma once

#include <bhat/history.hpp>

#include <ostream>
#include <vector>

namespace bhat {

std::ostream& operator<<(std::ostream& out, const Operation& op);
std::ostream& operator<<(std::ostream& out, const History& history);

namespace test {

inline Operation wrote(ThreadId thread, Value value, Stamp begin, Stamp end) {
  return {thread, Action::write, value, begin, end};
}
inline Operation got(ThreadId thread, Value value, Stamp begin, Stamp end) {
  return {thread, Action::read, value, begin, end};
}

inline History history_of(const std::vector<Operation>& operations) { return {make_lanes(operations)}; }

/// Lane by lane, with each `index` 0, so that they compare equal to `wrote` and `got`.
std::vector<Operation> operations_of(const History& history);

}  // namespace test
}  // namespace bhat
