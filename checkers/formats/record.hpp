// What every text format is read into, before its meaning is known.
#pragma once

#include <bhat/error.hpp>
#include <bhat/history.hpp>

#include <string>

#include "formats/stamps.hpp"
#include "formats/status.hpp"
#include "history/index.hpp"

namespace bhat::formats {

/// In place of a field that was not there.
inline constexpr Value kAbsent = kTrue + 1;
inline Value or_nil(Value value) { return value == kAbsent ? kNil : value; }

struct Place {
  std::uint64_t line : 48 = 0;
  std::uint64_t file : 16 = 0;
};

/// An error about a record that may not be the last to have been read.
struct RecordError : Error {
  RecordError(Place at, const char* cause) : Error("{}", cause), place(at) {}
  Place place;
};

/// What a row, or the row of a call or of a return, says apart from its stamps.
struct Fields {
  Value thread = kAbsent;
  Value value = kAbsent;
  Value result = kAbsent;
  Value key = kNil;
  Place place{};
  Index name = 0;  ///< Of its operation, in the Assembler's list.
  Status status = Status::succeeded;
  std::optional<bool> ok{};
  bool has_error : 1 = false;
  bool is_exact_text : 1 = false;  ///< Its value and its result were not taken for numbers.
  bool is_csv : 1 = false;         ///< So an empty value may be nil.
  bool is_jepsen : 1 = false;
};

/// One operation.
struct Record : Fields {
  Value reply = kAbsent;  ///< The value in the row of its return, if it has one.
  WrittenStamp begin{};
  std::optional<WrittenStamp> end{};
};

}  // namespace bhat::formats
