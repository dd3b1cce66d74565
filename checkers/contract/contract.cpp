#include "contract/contract.hpp"

#include "contract/order.hpp"
#include "contract/refusals.hpp"

namespace bhat::contract {

Verdict check(const History& history, const QueueContract& contract) {
  Items items(history);
  std::optional<Violation> fault = std::move(items.mismatch);
  if (!fault && contract.may_fail_spuriously) excuse_overlapping_refusals(items);
  if (!fault) fault = find_lost(items, contract);
  if (!fault) fault = find_overtaking(items, contract);
  if (!fault) fault = find_wrongly_empty(items);
  if (!fault) fault = find_wrongly_full(items, contract.capacity);
  if (!fault) return Verdict::holds();
  fault->witness.contract = contract;
  return Verdict::violated(std::move(*fault));
}

}  // namespace bhat::contract
