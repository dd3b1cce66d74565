// Timing a subject's operations, on the same pinned and supervised threads as torture it.
#pragma once

#include <bhat/error.hpp>
#include <bhat/torture.hpp>

#include <memory>

namespace bhat {

namespace supervision {
class Worker;
}

/// A fixed subject, whose speed tells the state of the machine.
Loader reference_loader();
inline constexpr std::uint32_t kReferencePayload = 8;

/// Nanoseconds for one thread's operation, on average. Nothing for a side that gave no answer.
struct Pace {
  std::optional<double> write_ns;
  std::optional<double> read_ns;
};

/// Of single operations, in nanoseconds. Each includes its stamps, and a write includes its drain.
struct Latencies {
  std::vector<double> write;
  std::vector<double> read;
  std::vector<double> age;  ///< From the call of the write whose value a read got, to the read's return.
};

/// The subject crashed or hung, and its timer is of no more use.
class SubjectLost : public Error {
 public:
  explicit SubjectLost(Verdict why) : Error("the subject crashed or hung"), verdict(std::move(why)) {}
  Verdict verdict;
};

/// Each measurement is one round on a new object. Of a setting they use the payload, the readers, the CPUs
/// and the length. They throw SubjectLost.
class SubjectTimer {
 public:
  SubjectTimer(const Loader& loader, const Topology& topology, Seconds hang_timeout);
  SubjectTimer(const SubjectTimer&) = delete;
  SubjectTimer& operator=(const SubjectTimer&) = delete;
  ~SubjectTimer();

  /// Each side with the other at rest.
  Pace alone(const Setting& setting);
  Pace together(const Setting& setting);
  /// Adds to `latencies`. Ages compare two CPUs' stamps, so they are taken only if the clocks agree.
  void sample(const Setting& setting, bool clocks_agree, Latencies& latencies);

 private:
  Seconds hang_timeout_;
  std::unique_ptr<supervision::Worker> worker_;
};

}  // namespace bhat
