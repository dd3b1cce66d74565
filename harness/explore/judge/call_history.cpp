#include "explore/judge/call_history.hpp"

#include <bhat/setting.hpp>

#include <utility>

namespace bhat::exploration {

// Linearizations take a call's return to be its end, which it is only where calls are separated.
CallHistory::CallHistory(const Workload& workload, bool in_full)
    : workload_(workload), in_full_(in_full || (!workload.parts().acm && !workload.parts().separates_calls)) {
  if (workload.parts().separates_calls) linearizations_.emplace(workload);
  for (int thread = 0; thread < workload.threads(); ++thread) entries_[thread].resize(workload.calls(thread));
}

const abi::Op& CallHistory::op(int thread, int call) const {
  return workload_.options(thread, call)[entries_[thread][call].option];
}

bool CallHistory::reads_bind_each_other() const {
  return workload_.parts().acm == Spec::atomic && workload_.threads() > 2;
}

void CallHistory::choose(int thread, int option) {
  entries_[thread][call_of(thread)].option = threads_[thread].option = option;
}

void CallHistory::begin(int thread) {
  Progress& own = threads_[thread];
  entries_[thread][own.begun++].begin = now_;
  const std::optional<Spec> spec = workload_.parts().acm;
  if (in_full_)
    digest_ += mix(thread, own.begun, own.option, threads_[0].finished, threads_[1].finished,
                   threads_[2].finished, threads_[3].finished);
  if (spec && thread != kWriter) {
    own.oldest_allowed = std::max({spec != Spec::monotonic ? Word{threads_[kWriter].finished} : 0,
                                   spec != Spec::regular ? own.latest : 0, newest_finished_read_});
  }
}

bool CallHistory::give_result(int thread, Word result) {
  PerThread<const abi::Op*> underway{};
  for (int other = 0; other < kThreads; ++other)
    underway[other] = has_begun(other) ? &op(other, call_of(other)) : nullptr;
  Progress& own = threads_[thread];
  entries_[thread][own.returned++].result = result;
  own.option = 0;
  if (in_full_) digest_ += mix(thread, own.returned, result, 0);
  if (linearizations_) {
    const std::optional<std::uint64_t> ways = linearizations_->after(ways_, underway, thread, result);
    ways_ = ways.value_or(0);
    return ways.has_value();
  }
  const bool acm = workload_.parts().acm.has_value();
  if (thread != kWriter && reads_bind_each_other()) digest_ += mix(thread, own.returned, result);
  const Word oldest = std::exchange(own.oldest_allowed, 0);
  if (!acm || thread == kWriter || result == abi::kBusy) return true;
  own.latest = result;
  return result >= oldest && result <= threads_[kWriter].begun;
}

void CallHistory::finish_before(int thread, int call) {
  for (Progress& own = threads_[thread]; own.finished < std::min(call, own.returned);) {
    Entry& entry = entries_[thread][own.finished++];
    entry.end = now_;
    if (thread == kWriter || !reads_bind_each_other()) continue;
    digest_ -= mix(thread, own.finished, entry.result);
    newest_finished_read_ = std::max(newest_finished_read_, entry.result);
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

void CallHistory::keep_summary(Snapshot& snapshot) {
  snapshot.keep(threads_);
  snapshot.keep(newest_finished_read_);
  snapshot.keep(digest_);
  snapshot.keep(ways_);
}

void CallHistory::keep_details(Snapshot& snapshot) {
  snapshot.keep(now_);
  for (int thread = 0; thread < workload_.threads(); ++thread) snapshot.keep(entries_[thread]);
}

}  // namespace bhat::exploration
