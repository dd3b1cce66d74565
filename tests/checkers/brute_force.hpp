// The definitions, with no cleverness and nothing shared with the checkers: try every order.
#pragma once

#include <bhat/check.hpp>

#include <algorithm>

#include "support/histories.hpp"

namespace bhat::test {

class BruteForce {
 public:
  explicit BruteForce(const History& history)
      : ops_(operations_of(history)),
        initial_(history.initial),
        symbols_(history.symbols),
        queue_(history.model == BuiltinModel::queue) {}

  [[nodiscard]] bool meets(Spec spec) const {
    if (spec == Spec::atomic) return can_finish(0, queue_ ? Contents{} : Contents{initial_});
    for (std::size_t read = 0; read < ops_.size(); ++read) {
      if (ops_[read].action != Action::read || ops_[read].end == kNever) continue;
      if (spec == Spec::safe && overlaps_a_write(read)) continue;
      if (!(spec == Spec::monotonic ? is_monotonic(read) : is_regular(read))) return false;
    }
    return true;
  }

 private:
  using Contents = std::vector<Value>;

  [[nodiscard]] std::optional<Contents> after(const Operation& op, Contents contents) const {
    const auto only_if = [&](bool legal) { return legal ? std::optional(contents) : std::nullopt; };
    if (op.action == Action::write) return Contents{op.value};
    if (op.action == Action::read) return only_if(contents[0] == op.value);
    if (op.action == Action::cas) {
      const auto* failed = symbols_.find<Exchange>(op.value);
      const List& pair = *symbols_.find<List>(failed != nullptr ? failed->value : op.value);
      if (failed != nullptr) return only_if(contents[0] != pair[0]);
      return only_if(std::exchange(contents[0], pair[1]) == pair[0]);
    }
    if (op.action == Action::enqueue) {
      contents.insert(contents.begin(), op.value);
      return contents;
    }
    const Value head = contents.empty() ? kNil : contents.back();
    if (!contents.empty()) contents.pop_back();
    return only_if(op.end == kNever || op.value == head);
  }

  [[nodiscard]] bool overlaps_a_write(std::size_t read) const {
    for (std::size_t write = 0; write < ops_.size(); ++write) {
      if (ops_[write].action == Action::write && !before(write, read) && !before(read, write)) return true;
    }
    return false;
  }

  [[nodiscard]] bool before(std::size_t a, std::size_t b) const {
    if (ops_[a].end == kNever) return false;
    return ops_[a].end < ops_[b].begin || (ops_[a].thread == ops_[b].thread && a < b);
  }

  [[nodiscard]] bool can_finish(std::uint64_t placed, const Contents& contents) const {
    const auto left = [&](std::size_t i) { return (placed >> i & 1) == 0; };
    bool only_pending_left = true;
    for (std::size_t i = 0; i < ops_.size(); ++i) {
      if (!left(i)) continue;
      only_pending_left = only_pending_left && ops_[i].end == kNever;
      bool first = true;
      for (std::size_t j = 0; j < ops_.size(); ++j) first = first && !(left(j) && before(j, i));
      const std::optional<Contents> next = first ? after(ops_[i], contents) : std::nullopt;
      if (next && can_finish(placed | std::uint64_t{1} << i, *next)) return true;
    }
    return only_pending_left;
  }

  // Whether `read` may take its value from `write`; ops_.size() stands for the initial value.
  [[nodiscard]] bool could_see(std::size_t read, std::size_t write) const {
    if (write == ops_.size()) return ops_[read].value == initial_;
    return ops_[write].action == Action::write && ops_[write].value == ops_[read].value &&
           !before(read, write);
  }

  [[nodiscard]] bool overwritten(std::size_t write, std::size_t read) const {
    for (std::size_t next = 0; next < ops_.size(); ++next) {
      const bool later = write == ops_.size() || before(write, next);
      if (ops_[next].action == Action::write && later && before(next, read)) return true;
    }
    return false;
  }

  [[nodiscard]] bool is_regular(std::size_t read) const {
    for (std::size_t write = 0; write <= ops_.size(); ++write) {
      if (could_see(read, write) && !overwritten(write, read)) return true;
    }
    return false;
  }

  // For distinct values only.
  [[nodiscard]] bool is_monotonic(std::size_t read) const {
    std::size_t source = 0;
    while (source <= ops_.size() && !could_see(read, source)) ++source;
    if (source > ops_.size()) return false;
    for (std::size_t earlier = 0; earlier < read; ++earlier) {
      if (ops_[earlier].action != Action::read || ops_[earlier].thread != ops_[read].thread ||
          !before(earlier, read))
        continue;
      for (std::size_t newer = 0; newer < ops_.size(); ++newer) {
        if (could_see(earlier, newer) && (source == ops_.size() || before(source, newer))) return false;
      }
    }
    return true;
  }

  std::vector<Operation> ops_;
  Value initial_;
  Symbols symbols_;
  bool queue_;
};

}  // namespace bhat::test
