// All that differs between kinds of subject in an exploration. A new kind is a file in this folder, with its
// Workload, which `kind_of` must know. kinds/ in the folder above is the same for a run on hardware.
#pragma once

#include <bhat/explore.hpp>
#include <bhat/text.hpp>

#include <set>

#include "basics/random.hpp"
#include "explore/judge/workload.hpp"

namespace bhat::exploration {

/// The scripts of one size: one for each payload, or for each variant.
using ScriptSet = std::vector<Script>;

struct SearchPlan {
  std::vector<ScriptSet> needed;   ///< For a pass. Small ones come first, since they give small witnesses.
  std::vector<ScriptSet> further;  ///< As time allows.
};

class SubjectKind {
 public:
  virtual ~SubjectKind() = default;

  /// Throws Error if the bounds are those of another kind.
  [[nodiscard]] virtual SearchPlan plan(const ExploreOptions& options) const = 0;
  /// Larger than can be exhausted.
  virtual Script random_script(Random& random) const = 0;
  /// For a failure to be tried on.
  [[nodiscard]] virtual ScriptSet smaller_than(const Script& script) const = 0;
  /// To see whether that would end a hang. Nothing if there would be no excuse in that.
  [[nodiscard]] virtual std::optional<Script> with_one_more_write(const Script& /*script*/) const {
    return std::nullopt;
  }
  /// Empty if the executions, which gave those results, could have shown a fault.
  [[nodiscard]] virtual std::string why_no_pass(const Answers& /*results*/) const { return ""; }
  /// Whether it leaves out some of the states that the threads usually start from.
  [[nodiscard]] virtual bool is_only_from_new(const ScriptSet& /*scripts*/) const { return false; }
  /// What a pass is to say besides: each a heading, and a text.
  [[nodiscard]] virtual std::vector<Row> notes() const { return {}; }
  /// `3 writes, 3 reads`, `3 threads × 2 calls`.
  [[nodiscard]] virtual std::string describe(const Script& script) const = 0;
  /// Throws Error if the script does not fit the subject.
  [[nodiscard]] virtual std::unique_ptr<Workload> workload(const Script& script) const = 0;
};

std::unique_ptr<SubjectKind> kind_of(const abi::Subject& subject);
std::unique_ptr<SubjectKind> acm_kind(const abi::Subject& subject);
std::unique_ptr<SubjectKind> queue_kind(const abi::Subject& subject);
std::unique_ptr<SubjectKind> object_kind(const abi::Subject& subject);

/// The lengths to try in place of that one.
std::set<int> shorter_than(int length);
/// For the kinds whose threads only write or only read.
Script script_of(std::uint32_t payload, int writers, int writes, int readers, int reads);
ScriptSet with_a_thread_or_a_call_less(const Script& script);
/// `2 writers × 1 write, 3 reads`. The words are a writer, a write and writes, and then the same for readers.
std::string describe_sides(const Script& script, const std::array<std::string_view, 6>& words);
/// `writer`, `reader 2`.
std::string name_by_side(int thread, int threads, int writers, std::string_view writer,
                         std::string_view reader);
/// `value 2`, if the bytes are part of one of the usual values up to `last`; or else empty.
std::string name_of_value(std::uint64_t bytes, std::size_t size, std::size_t payload, int last);
/// Throws Error if it has none of that size.
const abi::Instance& instance_for(std::span<const abi::Instance> instances, std::uint32_t payload);

/// What fills an output. The usual pattern has six bytes of each word in common with value 0.
inline constexpr std::uint64_t kUnfilled = (std::uint64_t{1} << 48) + 0x5A5A5A5A5A;

/// Throws Error if it has too many threads or calls.
void check_limits(const Script& script);

}  // namespace bhat::exploration
