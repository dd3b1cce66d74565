#pragma once

#include <bhat/symbols.hpp>

#include <optional>

#include "formats/stamps.hpp"

namespace bhat::formats {

/// One field of one record, as it was spelt. It is parsed only if it is wanted, and as what it is wanted for.
struct Cell {
  enum class Syntax : std::uint8_t { csv, json, edn };

  /// Whether it has nothing, or one of the words for that.
  [[nodiscard]] bool is_blank() const;
  /// Without its quotes or a keyword's colon. `room` is used if it has escapes.
  std::string_view word(std::string& room) const;
  /// kAbsent for an empty one. See `exact_text_value`. Objects are refused unless they are `opaque`.
  Value value(Symbols& symbols, bool exact_text = false, bool opaque = false) const;
  /// Nothing if it is blank.
  [[nodiscard]] std::optional<WrittenStamp> stamp(std::string_view field) const;

  std::string_view text;
  Syntax syntax = Syntax::csv;
};

}  // namespace bhat::formats
