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
  /// As DebugInfo's; none if `pc` is null.
  [[nodiscard]] const std::vector<std::string>& lines_to(const void* pc) const;
  [[nodiscard]] std::string describe_step(const Event& event) const;

 private:
  [[nodiscard]] std::string word(std::uint64_t bytes, std::size_t size) const;
  [[nodiscard]] std::string value(const Request& request, Bits bytes) const;
  [[nodiscard]] std::string describe_library_step(const Request& request) const;
  [[nodiscard]] std::string describe_system_call(const Request& request) const;
  [[nodiscard]] std::string find_variable(Range range) const;

  const Execution& execution_;
  const Arena& arena_;
  const DebugInfo& debug_;
  mutable std::map<std::pair<const std::byte*, std::size_t>, std::string> variables_;
  mutable std::map<const void*, std::vector<std::string>> lines_;
};

}  // namespace bhat::exploration
