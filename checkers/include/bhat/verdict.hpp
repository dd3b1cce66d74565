// What a checker answers.
#pragma once

#include <bhat/history.hpp>

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace bhat {

/// In order of precedence: several verdicts sum up to the greatest.
enum class Outcome { holds, inconclusive, violated };
inline constexpr std::array<std::string_view, 3> kOutcomeNames{"holds", "inconclusive", "violated"};

enum class Kind {
  torn,
  corrupt,
  stale,
  future,
  inversion,
  blocked,
  hang,
  crash,
  race,
  guarantee,
  not_linearizable
};
inline constexpr std::array<std::string_view, 11> kKindNames{
    "torn", "corrupt", "stale", "future",    "inversion",       "blocked",
    "hang", "crash",   "race",  "guarantee", "not-linearizable"};

inline std::string_view name(Outcome outcome) { return kOutcomeNames.at(static_cast<std::size_t>(outcome)); }
inline std::string_view name(Kind kind) { return kKindNames.at(static_cast<std::size_t>(kind)); }

/// b̂: the values that b can have held during one read, oldest first.
struct PossibleValues {
  static constexpr std::size_t kListed = 6;

  std::uint64_t count = 0;
  std::vector<Value> values;  ///< All of them, or past kListed the oldest few and the newest.
};

/// The few operations that contradict each other.
struct Witness {
  std::string sentence;
  std::vector<Operation> operations;   ///< By begin, and in program order.
  std::optional<std::size_t> culprit;  ///< Which of them cannot be explained.
  std::optional<PossibleValues> possible;
  Value initial = 0;
  Symbols symbols;
  BuiltinModel model = BuiltinModel::plain_register;
  std::optional<QueueContract> contract = std::nullopt;
};

/// A witness of `operations` out of `history`. They include `culprit`, which need not be listed.
Witness make_witness(const History& history, std::vector<Operation> operations,
                     std::optional<Operation> culprit);

/// The witness as a history of its own.
History to_history(const Witness& witness);

struct Violation {
  Kind kind;
  Witness witness;
};

class Verdict {
 public:
  static Verdict holds() { return {}; }
  static Verdict violated(Violation violation);
  static Verdict inconclusive(std::string reason);

  [[nodiscard]] Outcome outcome() const { return outcome_; }
  /// Null unless violated.
  [[nodiscard]] const Violation* violation() const { return violation_ ? &*violation_ : nullptr; }
  /// Why it is inconclusive.
  [[nodiscard]] const std::string& reason() const { return reason_; }

 private:
  Outcome outcome_ = Outcome::holds;
  std::optional<Violation> violation_;
  std::string reason_;
};

/// Requires that it is violated. `more` follows its sentence.
Verdict with_more_said(const Verdict& verdict, const std::string& more);

}  // namespace bhat
