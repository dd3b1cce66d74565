#pragma once

#include "basics/random.hpp"
#include "explore/search/search.hpp"

namespace bhat::exploration {

/// All that it takes to reach a fault again, in any process.
struct Counterexample {
  Script script;
  Rules rules;
  Schedule schedule;
  std::set<Sharing::Known> sharing;  ///< It decides what is a step.
  Kind kind = Kind::torn;
  bool race_of_accesses = false;
};

struct Explored : Searched {
  std::optional<Counterexample> counterexample;
  Approximations approximations;
  std::set<std::string> outcomes;  ///< If the rules ask for them.
};

/// What searches have met on their way.
struct Met {
  std::set<Site> sites;
  std::optional<Heap::Block> leak;
  bool frees = false;
  bool answers = false;
  Answers results;
  std::string doubt;  ///< From random schedules too: a sign of a hang. It follows "the subject".
  std::vector<std::string> conditions;

  void add(const Met& more);
};

/// Searches and walks on one subject, started again for as long as they find more memory to be shared.
/// All of it may throw Unmodelled.
class Explorer {
 public:
  explicit Explorer(const Library& library) : library_(library) {}

  [[nodiscard]] const Library& library() const { return library_; }
  [[nodiscard]] const SubjectKind& kind() const { return *kind_; }

  Explored exhaust(const Script& script, const Rules& rules, const GoOn& go_on);
  Explored walk_at_random(const Script& script, const Rules& rules, Random& random, const GoOn& go_on);
  std::optional<Counterexample> follow(const Script& script, const Rules& rules, const Schedule& wish,
                                       const GoOn& go_on);
  /// Of one that another process found, so that its steps are the same here.
  void learn(const Counterexample& example);
  /// Whether it is a hang of reads that one more write would end.
  bool is_freed_by_a_write(const Counterexample& example, const GoOn& go_on);

  Met met;

 private:
  Explored exhaust_once(const Script& script, const Rules& rules, Reductions reductions, const GoOn& go_on,
                        std::set<LateValue>& late_values);
  void learn_from_walks(const Script& script, const Rules& rules, const GoOn& go_on);
  SubjectRuntime& runtime_for(const Script& script);
  template <class Run>
  std::optional<Counterexample> attempt_once(const Script& script, const Rules& rules, Run run);
  template <class Run>
  std::optional<Counterexample> attempt(const Script& script, const Rules& rules, Run run);

  const Library& library_;
  std::unique_ptr<SubjectKind> kind_ = kind_of(library_.subject());
  std::map<std::uint32_t, SubjectRuntime> runtimes_;
  Random random_{0};
};

}  // namespace bhat::exploration
