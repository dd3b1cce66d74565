#include "support/histories.hpp"

namespace bhat {

std::ostream& operator<<(std::ostream& out, const Operation& op) {
  return out << "thread " << op.thread << ' ' << Symbols().name(std::min(op.action, Action::dequeue)) << ' '
             << op.value << " [" << op.begin << ", " << (pending(op) ? "never" : std::to_string(op.end))
             << ']';
}

std::ostream& operator<<(std::ostream& out, const History& history) {
  out << "initially " << history.initial << '\n';
  for_each_operation(history, [&](const Operation& op) { out << op << '\n'; });
  return out;
}

std::vector<Operation> test::operations_of(const History& history) {
  std::vector<Operation> operations;
  for_each_operation(history, [&](Operation op) {
    op.index = 0;
    operations.push_back(op);
  });
  return operations;
}

}  // namespace bhat
