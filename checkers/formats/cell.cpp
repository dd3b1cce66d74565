#include "formats/cell.hpp"

#include "formats/edn.hpp"
#include "formats/json_values.hpp"
#include "formats/record.hpp"
#include "formats/scalars.hpp"
#include "history/builtin_operations.hpp"

namespace bhat::formats {
namespace {

// Nearly every cell is a few digits, which are the same in every syntax.
std::optional<std::int64_t> plain_digits(std::string_view text) {
  if (text.empty() || text.size() > 19 || (text[0] == '0' && text.size() > 1)) return std::nullopt;
  std::uint64_t number = 0;
  for (const char c : text) {
    if (c < '0' || c > '9') return std::nullopt;
    number = 10 * number + (c - '0');
  }
  return number <= kNever ? std::optional<std::int64_t>(number) : std::nullopt;
}

std::string unescaped_string(const Cell& cell) {
  return cell.syntax == Cell::Syntax::edn ? edn_string(cell.text) : json_string_text(trim(cell.text));
}

Value csv_text(std::string_view text, Symbols& symbols) {
  const std::string_view bare = trim(text);
  if (bare.size() > 1 && bare.starts_with('"') && bare.ends_with('"') && is_json(bare))
    return exact_text_value(json_string_text(bare), symbols);
  if ((bare.starts_with('[') && is_json(bare)) || bare == "nil" || bare == "null")
    return parse_value(bare, symbols);
  // A column of numbers with gaps comes back from a data frame as `12.0`.
  return exact_text_value(
      text.ends_with(".0") && parse_integer(text) ? text.substr(0, text.size() - 2) : text, symbols);
}

}  // namespace

bool Cell::is_blank() const {
  const std::string_view bare = trim(text);
  return bare.empty() || bare == "null" || bare == "NULL" || bare == "nil" || bare == "\"\"";
}

std::string_view Cell::word(std::string& room) const {
  std::string_view bare = trim(text);
  if (bare.size() > 1 && bare.starts_with('"') && bare.ends_with('"'))
    bare = bare.find('\\') == std::string_view::npos ? bare.substr(1, bare.size() - 2)
                                                     : room = unescaped_string(*this);
  return trim(bare.substr(bare.starts_with(':') ? 1 : 0));
}

Value Cell::value(Symbols& symbols, bool exact_text, bool opaque) const {
  if (const auto number = plain_digits(text)) return *number;
  if (text == "true" && !(exact_text && syntax == Syntax::csv)) return kTrue;
  if (text.empty() || (!exact_text && trim(text).empty())) return kAbsent;
  if (syntax == Syntax::csv) return exact_text ? csv_text(text, symbols) : parse_value(text, symbols);
  if (text == (syntax == Syntax::json ? "null" : "nil")) return kNil;
  if (exact_text && text.starts_with('"')) return exact_text_value(unescaped_string(*this), symbols);
  return syntax == Syntax::json ? json_value(text, symbols, opaque)
                                : edn_value(EdnParser(text).parse(), symbols);
}

std::optional<WrittenStamp> Cell::stamp(std::string_view field) const {
  if (const auto number = plain_digits(text)) return WrittenStamp{*number};
  std::string room;
  const std::string_view bare = word(room);
  if (bare.empty() ||
      (bare.back() > '9' && is_among(lower_case(bare), "null nil none inf +inf infinity never nan nat")))
    return std::nullopt;
  if (syntax == Syntax::json && bare.size() > 1 && bare[0] == '0' && !text.starts_with('"') && !is_json(text))
    throw Error("a number is malformed");
  const WrittenStamp stamp = parse_stamp(bare, field);
  // JSON's and EDN's own numbers have no thousands separators.
  const bool is_fraction =
      stamp.form == WrittenStamp::Form::perhaps_thousands && syntax != Syntax::csv && !text.starts_with('"');
  return is_fraction ? WrittenStamp{stamp.digits, stamp.decimals, WrittenStamp::Form::fraction} : stamp;
}

}  // namespace bhat::formats
