#include "explore/judge/call_history.hpp"

#include <functional>

namespace bhat::exploration {

CallHistory::CallHistory(const Workload& workload, bool in_full)
    : workload_(workload),
      summary_(workload.summary()),
      in_full_(in_full || !summary_ || !summary_->is_enough_to_merge()) {
  for (int thread = 0; thread < workload.threads(); ++thread) entries_[thread].resize(workload.calls(thread));
}

const abi::Op& CallHistory::op(int thread, int call) const {
  return workload_.options(thread, call)[entries_[thread][call].option];
}

void CallHistory::choose(int thread, int option) {
  entries_[thread][call_of(thread)].option = threads_[thread].option = option;
}

void CallHistory::begin(int thread) {
  CallCounts& own = threads_[thread];
  Entry& entry = entries_[thread][own.begun++];
  entry.begin = now_;
  std::ranges::transform(threads_, entry.follows.begin(), &CallCounts::finished);
  if (in_full_) digest_ += mix(thread, own.begun, own.option);
  if (summary_) summary_->begin(threads_, thread);
}

bool CallHistory::give_result(int thread, Word result) {
  PerThread<const abi::Op*> underway{};
  for (int other = 0; other < kThreads; ++other)
    underway[other] = has_begun(other) ? &op(other, call_of(other)) : nullptr;
  CallCounts& own = threads_[thread];
  entries_[thread][own.returned++].result = result;
  own.option = 0;
  if (in_full_) digest_ += mix(thread, own.returned, result, 0);
  return !summary_ || summary_->give_result(threads_, underway, thread, result);
}

void CallHistory::finish_before(int thread, int call) {
  for (CallCounts& own = threads_[thread]; own.finished < std::min(call, own.returned);) {
    Entry& entry = entries_[thread][own.finished++];
    entry.end = now_;
    if (summary_) summary_->finish(threads_, thread, entry.result);
  }
}

std::vector<RecordedCall> CallHistory::calls() const {
  std::vector<RecordedCall> calls;
  for (int thread = 0; thread < workload_.threads(); ++thread) {
    for (int call = 0; call < threads_[thread].begun; ++call) {
      const Entry& entry = entries_[thread][call];
      calls.push_back({thread, op(thread, call), entry.result, entry.begin,
                       call < threads_[thread].returned ? std::min(entry.end, now_) : kNever});
    }
  }
  return calls;
}

Strictness CallHistory::strictness() {
  if (!in_full_) return summary_->strictness();
  CallOrder order;
  for (int thread = 0; thread < workload_.threads(); ++thread) {
    for (const Entry& entry : std::span(entries_[thread]).first(threads_[thread].begun))
      order.insert(order.end(), entry.follows.begin(), entry.follows.begin() + workload_.threads());
  }
  return orders_.number_of(order);
}

bool CallHistory::is_as_strict(Strictness one, Strictness other) const {
  if (one == other) return true;
  return in_full_ ? std::ranges::equal(orders_[one], orders_[other], std::greater_equal())
                  : summary_->is_as_strict(one, other);
}

void CallHistory::keep_summary(Snapshot& snapshot) {
  snapshot.keep(threads_);
  snapshot.keep(digest_);
  if (summary_) summary_->keep(snapshot);
}

void CallHistory::keep_details(Snapshot& snapshot) {
  snapshot.keep(now_);
  if (summary_) summary_->keep_strictness(snapshot);
  for (int thread = 0; thread < workload_.threads(); ++thread) snapshot.keep(entries_[thread]);
}

}  // namespace bhat::exploration
