#include <bhat/text.hpp>
#include <bhat/witness_text.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace bhat {
namespace {

// Only the order of stamps matters to a verdict, so the axis gives each distinct stamp one step.
class Axis {
 public:
  explicit Axis(const std::vector<Operation>& operations) {
    for (const Operation& op : operations) stamps_.insert(stamps_.end(), {op.begin, op.end});
    std::ranges::sort(stamps_);
    stamps_.erase(std::unique(stamps_.begin(), stamps_.end()), stamps_.end());
    step_ = std::clamp<std::size_t>(kWidth / stamps_.size(), 1, 4);
  }

  [[nodiscard]] std::string bar(const Operation& op) const {
    std::string text(column(op.begin), ' ');
    if (op.begin == op.end) return text + "│";
    text += "├";
    for (std::size_t at = column(op.begin) + 1; at < column(op.end); ++at) text += "─";
    return text + (pending(op) ? "→" : "┤");
  }

 private:
  static constexpr std::size_t kWidth = 32;

  [[nodiscard]] std::size_t column(Stamp stamp) const {
    return step_ * (std::ranges::lower_bound(stamps_, stamp) - stamps_.begin());
  }

  std::vector<Stamp> stamps_;
  std::size_t step_;
};

std::string label(const Operation& op, const Symbols& symbols) {
  if (op.action == Action::read && pending(op)) return "read";
  return fmt::format("{} {}", name(op.action), symbols.show(op.value));
}

std::string timeline(const Witness& witness) {
  const Axis axis(witness.operations);
  std::vector<Row> rows{{"", "thread", "operation", "order in time", "begin", "end"}};
  for (std::size_t i = 0; i < witness.operations.size(); ++i) {
    const Operation& op = witness.operations[i];
    rows.push_back({witness.culprit == i ? "✗" : " ", std::to_string(op.thread), label(op, witness.symbols),
                    axis.bar(op), std::to_string(op.begin), pending(op) ? "never" : std::to_string(op.end)});
  }
  return tabulate(rows, "lrllrr");
}

std::string possible_values(const PossibleValues& possible, const Symbols& symbols) {
  std::vector<std::string> values;
  for (const Value value : possible.values) values.push_back(symbols.show(value));
  const bool cut = possible.count > values.size();
  if (cut) values.insert(values.end() - 1, "…");
  return fmt::format("b̂ = {{{}}}{}", fmt::join(values, ", "),
                     cut ? fmt::format(" ({} values)", possible.count) : "");
}

}  // namespace

std::string draw(const Witness& witness) {
  std::string text = fmt::format("  {}\n", witness.sentence);
  if (!witness.operations.empty()) text += '\n' + timeline(witness);
  if (witness.possible) {
    text +=
        fmt::format("\n  During the marked read, {}.\n", possible_values(*witness.possible, witness.symbols));
  }
  return text;
}

std::string draw(const Verdict& verdict) {
  if (const Violation* violation = verdict.violation()) return '\n' + draw(violation->witness) + '\n';
  return verdict.outcome() == Outcome::inconclusive ? fmt::format("  No verdict: {}.\n", verdict.reason())
                                                    : "";
}

std::string headline(const Verdict& verdict) {
  const Violation* violation = verdict.violation();
  return violation != nullptr ? fmt::format("violated ({})", name(violation->kind))
                              : std::string(name(verdict.outcome()));
}

}  // namespace bhat
