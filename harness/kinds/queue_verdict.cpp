#include "kinds/queue_verdict.hpp"

#include <bhat/check.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace bhat::kinds {
namespace {

using Order = QueueContract::Order;
static_assert(int(Order::per_producer) == int(Ordering::per_producer) &&
              int(Order::lifo) == int(Ordering::lifo) && int(Order::any) == int(Ordering::any));

bool keeps(const History& history, const QueueContract& contract) {
  return check(history, contract).outcome() == Outcome::holds;
}

// The largest that it keeps, or else 0.
std::uint64_t capacity_kept(const History& history, QueueContract contract) {
  std::uint64_t kept = 0;
  for (std::uint64_t broken = contract.capacity; broken - kept > 1;) {
    contract.capacity = kept + (broken - kept) / 2;
    (keeps(history, contract) ? kept : broken) = contract.capacity;
  }
  return kept;
}

// The likeliest to be meant come first.
std::optional<QueueContract> weaker_contract_kept(const History& history, const QueueContract& claimed) {
  const auto [order, capacity, spurious, overwrites] = claimed;
  const std::uint64_t smaller = capacity_kept(history, claimed);
  const Order looser = order == Order::fifo ? Order::per_producer : order;
  std::vector<QueueContract> weaker{
      {order, capacity, true, overwrites},
      {looser, capacity, spurious, overwrites},
      {looser, capacity, true, overwrites},
      {order, capacity, spurious, true},
      {order == Order::lifo ? Order::fifo : Order::lifo, capacity, spurious, overwrites},
      {Order::any, capacity, spurious, overwrites},
      {Order::any, capacity, true, overwrites},
      {order, 0, spurious, overwrites}};
  if (smaller > 0) weaker.insert(weaker.begin() + 1, {order, smaller, spurious, overwrites});
  // One that has refused a push is not meant to overwrite.
  const bool refuses = std::ranges::any_of(history.lanes, [](const Lane& lane) {
    return !lane.bursts.empty() && lane.bursts[0].action == Action::enqueue &&
           std::ranges::count(lane.values, kNil) > 0;
  });
  for (const QueueContract& contract : weaker) {
    if (contract != claimed && (contract.overwrites == claimed.overwrites || !refuses) &&
        keeps(history, contract))
      return contract;
  }
  return std::nullopt;
}

std::string members_for(const QueueContract& weaker, const QueueContract& claimed) {
  std::vector<std::string> members;
  if (weaker.order != claimed.order)
    members.push_back(fmt::format("`ordering = bhat::Ordering::{}`",
                                  QueueContract::kOrderNames.at(static_cast<std::size_t>(weaker.order))));
  if (weaker.may_fail_spuriously != claimed.may_fail_spuriously)
    members.emplace_back("`may_fail_spuriously = true`");
  if (weaker.overwrites != claimed.overwrites) members.emplace_back("`overwrites = true`");
  if (weaker.capacity != claimed.capacity)
    members.push_back(weaker.capacity > 0 ? fmt::format("`capacity = {}`", weaker.capacity)
                                          : "no `capacity`");
  return fmt::to_string(fmt::join(members, " and "));
}

}  // namespace

QueueContract contract_of(const abi::Queue& queue) {
  return {static_cast<Order>(queue.ordering), queue.capacity, queue.may_fail_spuriously, queue.overwrites};
}

Verdict judge_queue(const History& history) {
  Verdict verdict = check(history, *history.contract);
  if (verdict.violation() == nullptr || verdict.violation()->kind != Kind::not_linearizable) return verdict;
  const std::optional<QueueContract> weaker = weaker_contract_kept(history, *history.contract);
  return weaker ? with_more_said(verdict,
                                 fmt::format(" If that is meant, declare it: this history holds with {}.",
                                             members_for(*weaker, *history.contract)))
                : verdict;
}

Violation miscount(int thread, bool pushes) {
  return {Kind::corrupt,
          {fmt::format("A {} by thread {} returned a count above the one that it was given.",
                       pushes ? "push" : "pop", thread)}};
}

std::string how_it_is_checked(const abi::Queue& queue) {
  return to_text(contract_of(queue)) +
         ", on one or two values at a time, and on each full or empty answer alone";
}

std::vector<std::string> limits_of_the_check(const abi::Queue& queue) {
  std::vector<std::string> limits{"values that repeat, or are all zeros"};
  if (queue.capacity == 0 && queue.can_refuse)
    limits.emplace_back("whether a push was right to be refused, since it states no capacity");
  if (queue.capacity == 0 && queue.overwrites)
    limits.emplace_back("whether it was full when it overwrote, since it states no capacity");
  if (queue.overwrites)
    limits.emplace_back(
        "whether each value that it overwrote was the oldest, beyond that enough newer ones were pushed");
  if (queue.pushes_batches || queue.pops_batches)
    limits.emplace_back(
        "whether a batch was right to stop short; only a call for one value is held to full or empty");
  return limits;
}

}  // namespace bhat::kinds
