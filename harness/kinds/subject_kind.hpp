// All that differs between kinds of subject in a run on hardware. A new kind is a class in this folder, which
// `kind_of` and `Description` must know. explore/kinds/ is the same for exploration.
#pragma once

#include <bhat/check.hpp>
#include <bhat/json.hpp>
#include <bhat/text.hpp>
#include <bhat/torture.hpp>

#include <memory>

#include "basics/random.hpp"
#include "recording/round_logs.hpp"
#include "stress/round.hpp"

namespace bhat::kinds {

/// Checks a round, allowing for that much skew between the CPUs' counters.
using Check = std::function<Verdict(Stamp skew)>;

class SubjectKind {
 public:
  virtual ~SubjectKind() = default;

  // Threads and roles.
  /// 0 unless it has readers, whose number bhat chooses.
  [[nodiscard]] virtual int max_readers() const { return 0; }
  /// How many threads to try beside the first. Throws Error if the options do not fit.
  [[nodiscard]] virtual std::vector<int> reader_counts(const RunOptions& options, std::size_t cpus) const = 0;
  /// The most writers that a round of that stressor can have.
  [[nodiscard]] virtual int most_writers(Stress /*stress*/) const { return 1; }
  /// Whether a run tries that size without being asked to.
  [[nodiscard]] virtual bool is_usual_payload(std::uint32_t /*payload*/) const { return true; }
  [[nodiscard]] virtual bool can_be_timed() const { return false; }

  // Rounds.
  [[nodiscard]] virtual bool takes(Stress stress) const = 0;
  /// What a pass should say was not tried, though such subjects usually are.
  [[nodiscard]] virtual std::vector<std::string> left_out() const { return {}; }
  /// Adds what this kind needs. With `brief`, the history should be short enough to show whole.
  virtual void complete(Setting& /*setting*/, Random& /*random*/, bool /*brief*/) const {}
  /// The same for a benchmark's round.
  virtual void complete_for_timing(Setting& /*setting*/) const {}
  /// Whether a saved setting can be one of this subject's.
  [[nodiscard]] virtual bool fits(const Setting& setting) const = 0;
  /// In the worker. Null if the threads run the instance's own bursts.
  virtual std::unique_ptr<stress::Driver> driver(const abi::Subject& /*subject*/, void* /*object*/,
                                                 recording::RoundLogs& /*logs*/) const {
    return nullptr;
  }

  // From a round to a verdict.
  virtual Tally collect(const recording::RoundLogs& logs, const Setting& setting, History& history) const = 0;
  /// It may change `history`. `in_worker` has `judge_in_worker` called.
  virtual Check check(const recording::RoundLogs& logs, const Setting& setting, History& history,
                      std::function<void(Stamp skew)> in_worker) const = 0;
  /// For a check that runs the subject's own code. It keeps raising `heartbeat`.
  virtual void judge_in_worker(const abi::Subject& /*subject*/, recording::RoundLogs& /*logs*/,
                               Stamp /*skew*/, std::atomic<std::uint64_t>& /*heartbeat*/) const {}
  /// Of a round whose history holds. `waits` is null unless a thread was seen to wait in it.
  [[nodiscard]] virtual std::optional<Violation> other_fault(std::span<const recording::ThreadLog> /*logs*/,
                                                             const Setting& /*setting*/,
                                                             const History& /*history*/,
                                                             const stress::Findings* /*waits*/) const {
    return std::nullopt;
  }
  [[nodiscard]] virtual bool is_too_long_to_show(const History& /*history*/) const { return false; }
  /// Empty if the rounds could have shown a fault.
  [[nodiscard]] virtual std::string why_no_pass(const RunResult& result) const = 0;

  // Words.
  struct Words {
    std::string operations;
    std::string overlap;
    std::string_view first_thread;
    std::string_view other_thread;
    std::vector<Row> more{};  ///< For a pass.
  };
  /// Of the writing side, and of the reading side.
  struct Role {
    std::string_view thread;
    std::string_view operation;
  };
  [[nodiscard]] virtual std::array<Role, 2> roles() const {
    return {{{"writer", "write"}, {"reader", "read"}}};
  }
  [[nodiscard]] virtual Words words(const Tally& total) const = 0;
  /// What a result's `subject` has of this kind.
  virtual void add_facts(Json& /*subject*/) const {}
};

std::unique_ptr<SubjectKind> kind_of(const SubjectInfo& subject);
std::unique_ptr<SubjectKind> acm_kind(const SubjectInfo& subject);
std::unique_ptr<SubjectKind> queue_kind(const SubjectInfo& subject);
std::unique_ptr<SubjectKind> object_kind(const SubjectInfo& subject);

Spec spec_of(Guarantee guarantee);
/// It widens the history's intervals to match.
Check check_of(History& history, Spec spec);
/// Whether the last of `waits` is one too many for a side that claims never to wait.
bool breaks_a_claim(const stress::Findings* waits, const abi::Traits& traits, const Setting& setting);
Violation blocked(std::string_view role, const History& history, const Operation& waiting,
                  const Operation& frozen);
/// A reader that wrote past the end of its buffer.
std::optional<Violation> find_overrun(std::span<const recording::ThreadLog> logs, const Setting& setting,
                                      std::string_view operation);
/// Empty unless there were rounds with several writers, and they hardly met.
std::string why_writers_are_untested(const RunResult& result, std::string_view operations);
/// Gives each thread its turns on a CPU of its own, where some must share one.
void rotate_cpus(Setting& setting, Random& random);
/// `the write of 3`, `enqueue 1 by thread 0`
std::string describe(const Operation& op, const History& history);

/// A SubjectInfo in shared memory.
struct Description {
  /// Returns the subject's instances, by payload. Throws Error if they do not agree.
  std::map<std::uint32_t, abi::Instance> set(const abi::Subject& subject);
  [[nodiscard]] SubjectInfo get() const;

  FixedText<256> name;
  FixedText<256> compiler;
  FixedText<4096> flags;
  abi::Traits traits;
  std::size_t payload_count;
  std::array<std::uint32_t, 256> payloads;
  std::optional<abi::Shape> shape;
  abi::Claims claims;
  bool has_single_calls;
  int max_writers;
  std::uint64_t max_writes;
  std::optional<abi::Queue> queue;
  std::array<std::uint64_t, 256> sizes;
  bool is_its_own_model;
  bool is_a_lock;
};

}  // namespace bhat::kinds
