#pragma once

#include <unordered_map>

#include "formats/assembler.hpp"

namespace bhat::formats {

/// The start or the end of an operation.
struct Event {
  Value process = kNil;
  std::string_view type;
  std::string_view f;
  Value value = kNil;
  bool has_error = false;
};

/// Pairs Jepsen's events into operations. Their order in the file is their order in time, so a stamp is the
/// event's line, or the next free number where several share a line.
class JepsenEvents {
 public:
  explicit JepsenEvents(Assembler& assembler) : assembler_(assembler) {}

  [[nodiscard]] bool is_nemesis(Value process) const;
  void add(const Event& event, std::uint64_t line);
  /// What is still open never returned.
  void finish();

 private:
  void complete(const Event& event, const Operation& call);
  void emit(Operation call, Value value, Value result, bool returned);

  Assembler& assembler_;
  Symbols& symbols_ = assembler_.symbols();
  Stamp now_ = 0;
  std::unordered_map<Value, Operation> open_;
};

}  // namespace bhat::formats
