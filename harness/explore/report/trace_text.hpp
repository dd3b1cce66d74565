#pragma once

#include "explore/execution/execution.hpp"
#include "explore/report/debug_info.hpp"

namespace bhat::exploration {

/// `load`, `fetch_add`, `fence`.
std::string_view name(Act act);
std::string_view name(Order order);

/// Puts an execution into words.
class TraceText {
 public:
  TraceText(const Execution& execution, const Arena& arena, const DebugInfo& debug)
      : execution_(execution), arena_(arena), debug_(debug) {}

  /// `the writer`, `reader 2`.
  [[nodiscard]] std::string thread(int thread) const;
  [[nodiscard]] std::string variable(Range range) const;
  [[nodiscard]] std::string where(const void* pc) const { return debug_.where(pc); }

  /// A row for each call, return and step: `thread`, `what`, `where` and `note`. Rows count from 1.
  [[nodiscard]] Json table(std::span<const Event> events) const;

 private:
  [[nodiscard]] std::string word(std::uint64_t bytes, std::size_t size) const;
  [[nodiscard]] std::string value(const Request& request, Bits bytes) const;
  [[nodiscard]] std::string describe_step(const Event& event) const;

  const Execution& execution_;
  const Arena& arena_;
  const DebugInfo& debug_;
};

}  // namespace bhat::exploration
