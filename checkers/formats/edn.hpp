// Clojure's data notation, as far as Jepsen prints it.
#pragma once

#include <bhat/symbols.hpp>

#include <string_view>
#include <vector>

namespace bhat::formats {

/// Its text is a view of what was parsed. Tags are left out.
struct Edn {
  enum class Kind { atom, string, sequence, map, set };

  Kind kind = Kind::atom;
  std::string_view text;  ///< All of it, with its brackets or quotes.
  std::vector<Edn> items;
};

/// Throws Error where the text is malformed, or ends inside a value.
class EdnParser {
 public:
  explicit EdnParser(std::string_view text) : text_(text) {}

  Edn parse() { return parse(0); }

  /// The text of the next value, less any tag.
  std::string_view next_text() { return parse().text; }

  /// Passes over spaces, commas, comments and discarded values.
  bool at_end() { return !skip_blanks(0); }

  [[nodiscard]] std::size_t position() const { return at_; }

 private:
  Edn parse(std::size_t depth);
  Edn parse_collection(Edn::Kind kind, std::size_t start, std::size_t depth);
  bool skip_blanks(std::size_t depth);
  void skip_string();
  void skip_atom();

  std::string_view text_;
  std::size_t at_ = 0;
};

/// What is between the quotes of a string.
std::string edn_string(std::string_view quoted);

/// A keyword is its text, with the colon. A map or a set is its text too.
Value edn_value(const Edn& edn, Symbols& symbols);

}  // namespace bhat::formats
