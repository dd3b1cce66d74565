#include "keys/by_key.hpp"

#include <bhat/error.hpp>

#include <fmt/format.h>
#include <sched.h>

#include <algorithm>
#include <atomic>
#include <mutex>
#include <numeric>
#include <thread>

#include "history/by_begin.hpp"
#include "history/value_numbers.hpp"

namespace bhat::keys {
namespace {

using Seconds = std::chrono::duration<double>;

// Runs `work` on each CPU, or on as many as threads can be had for, and at most `most`.
void on_all_cpus(std::size_t most, const std::function<void()>& work) {
  cpu_set_t allowed;
  const std::size_t cpus = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                               ? CPU_COUNT(&allowed)
                               : std::thread::hardware_concurrency();
  std::vector<std::jthread> helpers;
  try {
    while (helpers.size() + 1 < std::min(cpus, most)) helpers.emplace_back(work);
  } catch (const std::system_error&) {
    // Those that there are will do.
  }
  work();
}

class ByKey {
 public:
  ByKey(const History& history, const Deadline& deadline, const Decide& decide)
      : history_(history), deadline_(deadline), decide_(decide) {
    for (ByBegin rest(history); !rest.empty(); rest.pop()) {
      const Index key = keys_.number_of(rest.front().key);
      starts_.resize(keys_.size() + 1);
      ++starts_[key];
    }
    std::exclusive_scan(starts_.begin(), starts_.end(), starts_.begin(), std::size_t{0});
    ops_.resize(starts_.back());
    for_each_operation(history, [&, next = starts_](const Operation& op) mutable {
      ops_[next[keys_.number_of(op.key)]++] = op;
    });
  }

  // A key that is hard must not keep an easy one's violation waiting, so each gets a share of time, and those
  // that need more are tried again with more.
  Report check() {
    Indexes undecided(keys_.size());
    std::iota(undecided.begin(), undecided.end(), 0);
    for (Seconds share{0.5}; !undecided.empty() && violated_ == kNobody; share *= 8) {
      deadline_.keep();
      const Indexes keys = std::exchange(undecided, {});
      std::atomic<std::size_t> next = 0;
      on_all_cpus(std::min(keys.size(), 1 + ops_.size() / 500),
                  [&] { check_some(keys, next, keys.size() > 1 ? share : Seconds::max(), undecided); });
      if (error_ && violated_ == kNobody) std::rethrow_exception(error_);
      std::ranges::sort(undecided);
    }
    if (violated_ != kNobody) name_the_key();
    report_.keys = keys_.size();
    return std::move(report_);
  }

 private:
  [[nodiscard]] std::span<const Operation> operations_on(Index key) const {
    return std::span(ops_).subspan(starts_[key], starts_[key + 1] - starts_[key]);
  }

  [[nodiscard]] History with_no_lanes() const {
    return {{}, history_.initial, history_.symbols, history_.model, history_.contract};
  }

  Report decide(Index key, History& own, const Deadline& deadline) const try {
    own.lanes.clear();
    for (Operation op : operations_on(key)) {
      if (own.lanes.empty() || own.lanes.back().thread != op.thread)
        own.lanes.push_back({.thread = op.thread});
      op.key = kNil;
      append(own.lanes.back(), op);
    }
    return decide_(own, deadline);
  } catch (const Error& error) {
    throw Error("on the key {}: {}", history_.symbols.show(keys_.value(key)), error.what());
  }

  void check_some(const Indexes& keys, std::atomic<std::size_t>& next, Seconds share,
                  Indexes& undecided) try {
    History own = with_no_lanes();
    for (std::size_t at = next++; at < keys.size() && keys[at] < violated_; at = next++) {
      deadline_.keep();
      const bool ends_sooner = share == Seconds::max() || (deadline_.left() && *deadline_.left() < share);
      const Deadline limit = ends_sooner ? deadline_ : Deadline(share);
      try {
        Report report = decide(keys[at], own, limit);
        // Its witness may not have been made as small as it can be.
        if (report.verdict.violation() != nullptr && !ends_sooner && *limit.left() <= Seconds{0})
          report = decide(keys[at], own, deadline_);
        keep(keys[at], std::move(report));
      } catch (const OutOfTime&) {
        const std::lock_guard hold(lock_);
        undecided.push_back(keys[at]);
      }
    }
  } catch (...) {
    const std::lock_guard hold(lock_);
    error_ = std::current_exception();
  }

  // With no violation, the report names the most general algorithm that any key needed.
  void keep(Index key, Report report) {
    const std::lock_guard hold(lock_);
    if (report.verdict.violation() == nullptr) {
      if (violated_ == kNobody) report_.algorithm = std::max(report_.algorithm, report.algorithm);
    } else if (key < violated_) {
      violated_ = key;
      report_ = std::move(report);
    }
  }

  void name_the_key() {
    Violation violation = *report_.verdict.violation();
    const Value key = keys_.value(violated_);
    for (Operation& op : violation.witness.operations) op.key = key;
    violation.witness.sentence =
        fmt::format("On the key {}: {}", history_.symbols.show(key), violation.witness.sentence);
    report_.verdict = Verdict::violated(std::move(violation));
  }

  const History& history_;
  const Deadline& deadline_;
  const Decide& decide_;
  ValueNumbers keys_;
  std::vector<Operation> ops_;       // Key by key, and then lane by lane.
  std::vector<std::size_t> starts_;  // Of each key's, and of one more.

  std::mutex lock_;
  std::atomic<Index> violated_ = kNobody;
  Report report_;
  std::exception_ptr error_;
};

}  // namespace

Report check_each(const History& history, const Deadline& deadline, const Decide& decide) {
  return ByKey(history, deadline, decide).check();
}

}  // namespace bhat::keys
