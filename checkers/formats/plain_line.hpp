#pragma once

#include <charconv>
#include <cstring>

#include "formats/assembler.hpp"

namespace bhat::formats {

/// Recognises the line that nearly every long history is made of, several times quicker than a JSON parser
/// can be started on it:  {"thread":0,"op":"write","value":1,"begin":10,"end":20}  with or without spaces. It
/// refuses nothing: whatever else there may be is left to simdjson.
class PlainLine {
 public:
  explicit PlainLine(std::string_view text) : rest_(text), size_(text.size()) {}

  /// The length of the record, or 0 if it is not that plain.
  std::size_t match(Record& record) {
    std::array<std::int64_t, 4> numbers{};
    if (!(word("{\"thread\":") && integer(numbers[0]) && word(",") && word("\"op\":"))) return 0;
    record.op = word("\"read\"") ? "read" : word("\"write\"") ? "write" : "";
    const bool plain = !record.op.empty() && word(",") && word("\"value\":") && integer(numbers[1]) &&
                       word(",") && word("\"begin\":") && integer(numbers[2]) && word(",") &&
                       word("\"end\":") && integer(numbers[3]) && word("}");
    record = {numbers[0], record.op, numbers[1], {}, numbers[2], numbers[3]};
    return plain ? size_ - rest_.size() : 0;
  }

 private:
  [[gnu::always_inline]] bool word(std::string_view expected) {
    if (rest_.starts_with(' ')) rest_.remove_prefix(1);
    if (rest_.size() < expected.size() || std::memcmp(rest_.data(), expected.data(), expected.size()) != 0)
      return false;
    rest_.remove_prefix(expected.size());
    return true;
  }

  // Not negative, and as JSON has it, with no leading zero.
  bool integer(std::int64_t& number) {
    if (rest_.starts_with(' ')) rest_.remove_prefix(1);
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), number);
    const bool plain = error == std::errc{} && (rest_[0] > '0' || end == rest_.data() + 1);
    rest_.remove_prefix(end - rest_.data());
    return plain;
  }

  std::string_view rest_;
  std::size_t size_;
};

}  // namespace bhat::formats
