#include <fmt/format.h>

#include <algorithm>
#include <unordered_set>

#include "linear/explain.hpp"
#include "search/general.hpp"
#include "search/search.hpp"
#include "search/sources.hpp"

namespace bhat::search {
namespace {

// A pending change whose value nothing looks for can only get in the way.
void drop_unseen_pending(std::vector<Operation>& ops, const Symbols& symbols) {
  if (std::ranges::none_of(ops, pending)) return;
  std::unordered_set<Value> wanted;
  for (const Operation& op : ops) {
    const Call call(op, symbols);
    if (call.result() == kFalse) return;  // Any other value would do for it.
    if (op.action != Action::write) wanted.insert(op.action == Action::cas ? call.item(0) : op.value);
  }
  std::erase_if(ops, [&](const Operation& op) {
    const std::optional<Value> left = value_left(op, symbols);
    return pending(op) && (!left || !wanted.contains(*left));
  });
}

// Looks near the operation that the search has not got past, for a small part that fails by itself.
class Refuter {
 public:
  Refuter(const History& history, const Problem& whole, const Search& search)
      : history_(history),
        whole_(whole),
        ops_(whole.operations),
        culprit_(search.obstacle()),
        until_(search.obstacle_due()),
        sources_(ops_, history.symbols, until_) {
    for (std::uint32_t i = 0; i < ops_.size(); ++i) {
      if (i != culprit_ && ops_[i].begin <= until_ && !pending(ops_[i])) candidates_.push_back(i);
    }
    std::ranges::stable_sort(candidates_, {}, [&](std::uint32_t i) { return ops_[i].end; });
  }

  // Nothing if it cannot with that patience. With no limit, it requires that the whole fails.
  std::optional<Violation> refute(std::uint64_t patience) {
    patience_ = patience;
    const auto part_fails = [&](const Indexes& chosen) { return fails(chosen); };
    const std::optional<Indexes> failing = failing_end(candidates_, part_fails, patience);
    return failing ? std::optional(describe(shrink(*failing, part_fails))) : std::nullopt;
  }

 private:
  [[nodiscard]] Indexes with_culprit(Indexes chosen) const {
    chosen.push_back(culprit_);
    return chosen;
  }

  [[nodiscard]] bool fails(const Indexes& chosen) const {
    const Sources::Part part = sources_.close(with_culprit(chosen), true).value();
    return Search({part.operations, whole_.symbols, whole_.model, whole_.deadline, until_}).run(patience_) ==
           Search::Status::fails;
  }

  [[nodiscard]] std::optional<Violation> unwritten_or_future(const Operation& read) const {
    const Operation* first = nullptr;
    for (const Operation& op : ops_) {
      if (value_left(op, history_.symbols) != read.value) continue;
      if (!precedes(read, op)) return std::nullopt;
      if (first == nullptr || op.begin < first->begin) first = &op;
    }
    if (first == nullptr) return linear::explain_unwritten(history_, read);
    Witness witness = make_witness(history_, {*first}, read);
    witness.sentence =
        fmt::format("Thread {} read {} before any write of it began.", show(read.thread), show(read.value));
    return Violation{Kind::future, std::move(witness)};
  }

  [[nodiscard]] Violation describe(Indexes chosen) const {
    const Operation& culprit = ops_[culprit_];
    const std::uint32_t cover = sources_.cover_of(culprit_);
    const bool is_read = culprit.action == Action::read;
    const bool sourceless = is_read && sources_.visible_to(culprit_, cover).empty();
    const std::uint32_t outdated =
        culprit.action == Action::write ? kNobody : sources_.last_covered(culprit_, cover);
    const bool stale =
        sourceless && cover != kNobody && (outdated != kNobody || culprit.value == history_.initial);
    if (sourceless && outdated != kNobody) chosen.push_back(outdated);
    if (is_read && culprit.value != history_.initial) {
      if (std::optional<Violation> plain = unwritten_or_future(culprit)) return std::move(*plain);
    }

    chosen = with_culprit(chosen);
    Sources::Part part = sources_.close(chosen, true).value();
    part = sources_.close(chosen, false, part.operations.size() + 4).value_or(part);
    Violation violation = unexplained(history_, std::move(part.operations), culprit);
    std::string& sentence = violation.witness.sentence;
    if (stale) {
      violation.kind = Kind::stale;
      sentence =
          fmt::format("Thread {} read {} after thread {}'s {} had replaced it.", show(culprit.thread),
                      show(culprit.value), show(ops_[cover].thread), label(ops_[cover], history_.symbols));
    }
    if (part.simplified) sentence += " A cas that only sets the scene is shown as a write.";
    return violation;
  }

  [[nodiscard]] std::string show(Value value) const { return history_.symbols.show(value); }

  const History& history_;
  const Problem& whole_;
  std::span<const Operation> ops_;
  std::uint32_t culprit_;
  Stamp until_;
  Sources sources_;
  Indexes candidates_;  // By end, so the nearest come last.
  std::uint64_t patience_ = kNoLimit;
};

// Whether the history holds. To fail, the search must rule out every way that the past may have gone, though
// a fault is nearly always local. So whenever it is stuck for long, it looks for a small part that fails by
// itself, and then lets a second search go on, which looks ahead but cannot say where a fault is.
bool holds(const History& history, const Problem& problem, Search& search,
           std::optional<Violation>& violation) {
  std::optional<Supply> supply;
  std::optional<Search> looking_ahead;
  bool fails = false;
  for (std::uint64_t patience = 128 + problem.operations.size() / 8;; patience *= 2) {
    const Search::Status status = search.run(patience);
    if (status == Search::Status::holds) return true;
    try {
      violation =
          Refuter(history, problem, search).refute(status == Search::Status::fails ? kNoLimit : patience);
    } catch (const OutOfTime&) {
      if (status != Search::Status::fails) throw;
    } catch (const std::bad_alloc&) {
      if (status != Search::Status::fails) throw;
    }
    if (violation || status == Search::Status::fails) return false;
    if (!looking_ahead) {
      Problem with_supply = problem;
      with_supply.supply = &supply.emplace(problem.operations, problem.symbols);
      looking_ahead.emplace(with_supply);
    }
    const Search::Status ahead = fails ? Search::Status::fails : looking_ahead->run(8 * patience);
    if (ahead == Search::Status::holds) return true;
    fails = ahead == Search::Status::fails;
  }
}

}  // namespace

Verdict check_register(const History& history, const Deadline& deadline) {
  std::vector<Operation> operations = flatten(history);
  drop_unseen_pending(operations, history.symbols);
  const Model model = cas_register_model(history.initial);
  const Problem problem{operations, history.symbols, model, deadline};
  Search search(problem);
  std::optional<Violation> violation;
  if (holds(history, problem, search, violation)) return Verdict::holds();
  if (violation) return Verdict::violated(std::move(*violation));

  const Operation culprit = operations[search.obstacle()];
  std::erase_if(operations,
                [until = search.obstacle_due()](const Operation& op) { return op.begin > until; });
  Violation whole = unexplained(history, std::move(operations), culprit);
  whole.witness.sentence += " There was no time or memory left to find fewer.";
  return Verdict::violated(std::move(whole));
}

}  // namespace bhat::search
