#include "formats/edn.hpp"

#include <bhat/error.hpp>
#include <bhat/text.hpp>

#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "formats/scalars.hpp"

namespace bhat::formats {
namespace {

constexpr std::array<bool, 256> set_of(std::string_view characters) {
  std::array<bool, 256> set{};
  for (const char c : characters) set.at(static_cast<unsigned char>(c)) = true;
  return set;
}

constexpr auto kIsBlank = set_of(" \t\r\n,\f\x1a");
constexpr auto kEndsAtom = set_of(" \t\r\n,\f;\"()[]{}");

[[noreturn]] void cut_short() { throw Error("the record is cut short, or longer than the limit of 1 MiB"); }

// One spelling for equal maps, and for equal sets.
std::string canonical(const Edn& edn) {
  if (edn.kind == Edn::Kind::atom || edn.kind == Edn::Kind::string) return std::string(edn.text);
  std::vector<std::string> items;
  for (std::size_t i = 0; i < edn.items.size(); ++i) {
    items.push_back(canonical(edn.items[i]));
    if (edn.kind == Edn::Kind::map) items.back() += ' ' + canonical(edn.items[++i]);
  }
  if (edn.kind == Edn::Kind::sequence) return fmt::format("[{}]", fmt::join(items, " "));
  std::ranges::sort(items);
  return fmt::format("{}{{{}}}", edn.kind == Edn::Kind::set ? "#" : "", fmt::join(items, " "));
}

}  // namespace

std::string edn_string(std::string_view quoted) {
  std::string text;
  for (std::size_t at = quoted.find('"') + 1; at + 1 < quoted.size(); ++at) {
    const char c = quoted[at] == '\\' ? quoted[++at] : '\0';
    text += c == '\0' ? quoted[at] : c == 'n' ? '\n' : c == 't' ? '\t' : c == 'r' ? '\r' : c;
  }
  return text;
}

bool EdnParser::skip_blanks(std::size_t depth) {
  for (;;) {
    while (at_ < text_.size() && kIsBlank[static_cast<unsigned char>(text_[at_])]) ++at_;
    if (text_.substr(at_).starts_with(';')) {
      at_ = std::min(text_.size(), text_.find('\n', at_));
    } else if (text_.substr(at_).starts_with("#_")) {
      at_ += 2;
      parse(depth + 1);
    } else {
      return at_ < text_.size();
    }
  }
}

void EdnParser::skip_string() {
  for (++at_; at_ < text_.size() && text_[at_] != '"';) at_ += text_[at_] == '\\' ? 2 : 1;
  if (at_ >= text_.size()) cut_short();
  ++at_;
}

void EdnParser::skip_atom() {
  // After a backslash, any one character is a character.
  at_ = std::min(text_.size(), at_ + (text_[at_] == '\\' ? 2 : 1));
  while (at_ < text_.size() && !kEndsAtom[static_cast<unsigned char>(text_[at_])]) ++at_;
}

Edn EdnParser::parse_collection(Edn::Kind kind, std::size_t start, std::size_t depth) {
  const char closer = text_[at_] == '{' ? '}' : text_[at_] == '[' ? ']' : ')';
  ++at_;
  Edn edn{kind};
  edn.items.reserve(kind == Edn::Kind::map ? 16 : 2);
  while (!skip_blanks(depth) || text_[at_] != closer) edn.items.push_back(parse(depth + 1));
  edn.text = text_.substr(start, ++at_ - start);
  if (kind == Edn::Kind::map && edn.items.size() % 2 != 0) throw Error("a map has a key with no value");
  return edn;
}

Edn EdnParser::parse(std::size_t depth) {
  if (depth > kMaxNesting) throw Error("the record nests deeper than the limit of {}", kMaxNesting);
  if (!skip_blanks(depth)) cut_short();
  const std::size_t start = at_;
  const std::string_view rest = text_.substr(at_);
  const bool hashed = rest.starts_with("#{") || rest.starts_with("#\"");
  at_ += hashed ? 1 : 0;
  switch (text_[at_]) {
    case '{':
      return parse_collection(hashed ? Edn::Kind::set : Edn::Kind::map, start, depth);
    case '[':
    case '(':
      return parse_collection(Edn::Kind::sequence, start, depth);
    case '}':
    case ']':
    case ')':
      throw Error("a {} closes nothing that is open", text_[at_]);
    case '"':
      skip_string();
      return {Edn::Kind::string, text_.substr(start, at_ - start)};
    default:
      skip_atom();
  }
  const bool tag = rest.starts_with('#') && !rest.starts_with("##") && !rest.starts_with("#'");
  return tag ? parse(depth + 1) : Edn{Edn::Kind::atom, text_.substr(start, at_ - start)};
}

Value edn_value(const Edn& edn, Symbols& symbols) {
  if (edn.kind == Edn::Kind::string) return text_value(edn_string(edn.text), symbols);
  if (edn.kind == Edn::Kind::sequence) {
    List items;
    items.reserve(edn.items.size());
    for (const Edn& item : edn.items) items.push_back(edn_value(item, symbols));
    return symbols.intern(std::move(items));
  }
  if (edn.kind != Edn::Kind::atom) return symbols.intern(canonical(edn));
  if (edn.text == "nil") return kNil;
  if (edn.text == "true" || edn.text == "false") return edn.text == "true" ? kTrue : kFalse;
  const bool big = edn.text.ends_with('N') || edn.text.ends_with('M');
  const std::optional<Value> number =
      number_value(edn.text.substr(0, edn.text.size() - (big ? 1 : 0)), symbols);
  return number ? *number : symbols.intern(std::string(edn.text));
}

}  // namespace bhat::formats
