#include "explore/search_plan.hpp"

#include <bhat/error.hpp>

#include <algorithm>

namespace bhat::exploration {
namespace {

int most_readers(const abi::Subject& subject) {
  int most = kThreads - 1;
  for (const abi::Instance& instance : instances_of(subject))
    most = std::min(most, instance.traits.max_readers);
  return most;
}

int most_writes(const abi::Subject& subject) {
  std::uint64_t most = 1000;
  for (const abi::Instance& instance : instances_of(subject)) most = std::min(most, instance.max_writes);
  return static_cast<int>(most);
}

ScriptSet acm_scripts(const abi::Subject& subject, int writes, int reads, int readers) {
  std::vector<int> lengths(readers + 1, reads);
  lengths[kWriter] = writes;
  ScriptSet script_set;
  for (const abi::Instance& instance : instances_of(subject)) {
    const Script script{static_cast<std::uint32_t>(instance.payload), 0, lengths};
    if (std::ranges::count(script_set, script) == 0) script_set.push_back(script);
  }
  return script_set;
}

SearchPlan acm_plan(const abi::Subject& subject, const Bounds& bounds) {
  if (bounds.calls > 0) throw Error("an ACM's bounds are --writes, --reads and --readers, not --calls");
  const auto script_set = [&](int writes, int reads, int readers) {
    return acm_scripts(subject, std::min(writes, most_writes(subject)), reads, readers);
  };
  if (bounds != Bounds{}) {
    return {{acm_scripts(subject, bounds.writes > 0 ? bounds.writes : 3, bounds.reads > 0 ? bounds.reads : 3,
                         std::max(1, bounds.readers))}};
  }
  // It takes four writes for a four-slot to come back to a slot that its reader has left.
  SearchPlan plan{{script_set(1, 1, 1), script_set(2, 2, 1), script_set(4, 3, 1)},
                  {script_set(6, 4, 1), script_set(9, 4, 1)}};
  if (most_readers(subject) < 2) return plan;
  plan.needed.push_back(script_set(2, 1, 2));
  plan.further.insert(plan.further.begin() + 1, script_set(2, 2, 2));
  return plan;
}

SearchPlan object_plan(const abi::Shape& shape, const Bounds& bounds) {
  if (bounds != Bounds{.calls = bounds.calls}) throw Error("it is not an ACM, so its only bound is --calls");
  const auto script_set = [&](int length) {
    ScriptSet scripts;
    for (int variant = 0; variant < shape.variants; ++variant)
      scripts.push_back({0, variant, std::vector(shape.threads, length)});
    return scripts;
  };
  if (bounds.calls > 0) return {{script_set(bounds.calls)}};
  SearchPlan plan;
  for (int length = 1; length <= std::min(shape.max_length, 6); ++length)
    (length * shape.threads <= 4 ? plan.needed : plan.further).push_back(script_set(length));
  return plan;
}

}  // namespace

SearchPlan plan_for(const abi::Subject& subject, const ExploreOptions& options) {
  if (subject.object != nullptr) return object_plan(subject.object->shape, options.bounds);
  SearchPlan plan = acm_plan(subject, options.bounds);
  // People will weaken their code by what this says, so it looks further before it calls an order needless.
  if (options.weaken && !plan.further.empty()) plan.needed.push_back(plan.further[0]);
  return plan;
}

Script random_script(const abi::Subject& subject, Random& random) {
  const auto up_to = [&](int most) { return static_cast<int>(random.between(1, most)); };
  if (subject.object != nullptr) {
    const abi::Shape& shape = subject.object->shape;
    return {0, up_to(shape.variants) - 1, std::vector(shape.threads, up_to(std::min(shape.max_length, 6)))};
  }
  const int writes = std::min(most_writes(subject), up_to(random.among({8, 8, 8, 24, 24, 300})));
  return random.among(acm_scripts(subject, writes, up_to(8), up_to(most_readers(subject))));
}

}  // namespace bhat::exploration
