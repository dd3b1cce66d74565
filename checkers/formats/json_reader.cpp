#include <bhat/error.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>
#include <simdjson.h>

#include <algorithm>
#include <charconv>

#include "formats/jepsen_events.hpp"
#include "formats/plain_line.hpp"
#include "formats/text_readers.hpp"

namespace bhat::formats {
namespace {

using simdjson::dom::element;

static_assert(Input::kPadding >= simdjson::SIMDJSON_PADDING);

// Nearly every field is one. Left to itself the compiler calls simdjson for it, which costs a tenth of the
// time.
[[gnu::flatten]] bool get_integer(element value, std::int64_t& integer) {
  return value.get(integer) == simdjson::SUCCESS;
}

Damage to_damage(simdjson::dom::array parts) try {
  Damage damage;
  for (const element part : parts) {
    const element from = part["from"];
    const Part::Source source = !from.is_string()                       ? Part::Source::write
                                : std::string_view(from) == "untouched" ? Part::Source::untouched
                                                                        : Part::Source::unknown;
    damage.push_back({static_cast<std::uint32_t>(std::uint64_t(part["offset"])),
                      static_cast<std::uint32_t>(std::uint64_t(part["length"])), source,
                      from.is_string() ? 0 : std::max(kLowestInteger, std::int64_t(from))});
  }
  return damage;
} catch (const simdjson::simdjson_error&) {
  throw Error("each of a damaged value's parts has an offset, a length, and where it is from");
}

Value to_value(element value, Symbols& symbols) {
  if (std::int64_t integer = 0; get_integer(value, integer)) return integer_value(integer, symbols);
  if (value.is_null()) return kNil;
  if (value.is_bool()) return bool(value) ? kTrue : kFalse;
  if (value.is_string()) return text_value(value, symbols);
  if (value.is_uint64()) return integer_value(std::uint64_t(value), symbols);
  if (value.is_double()) return number_value(fmt::format("{:#}", double(value)), symbols).value();
  if (value["parts"].is_array()) return symbols.intern(to_damage(value["parts"]));
  if (value.is_object())
    throw Error("a value is a number, a string, null or a list, not {}", printable(simdjson::minify(value)));
  List items;
  for (const element item : simdjson::dom::array(value)) items.push_back(to_value(item, symbols));
  return symbols.intern(std::move(items));
}

// The length of the object that `text` starts with, by its brackets and strings alone.
std::size_t object_length(std::string_view text) {
  std::size_t depth = 0;
  bool in_string = false;
  for (std::size_t at = 0; at < text.size() && !(in_string && text[at] == '\n'); ++at) {
    const char c = text[at];
    if (c == '"') in_string = !in_string;
    if (in_string) {
      at += c == '\\' ? 1 : 0;
    } else if (c == '{' || c == '[') {
      if (++depth > kMaxNesting) throw Error("the record nests deeper than the limit of {}", kMaxNesting);
    } else if ((c == '}' || c == ']') && --depth == 0) {
      return at + 1;
    }
    if (at + 1 >= Input::kMaxRecord)
      throw Error("the record is not closed within the limit of {} bytes", Input::kMaxRecord);
  }
  throw Error("not a whole JSON object: it is cut short");
}

enum class Key {
  thread,
  op,
  value,
  begin,
  end,
  result,
  ok,
  process,
  type,
  f,
  error,
  initial,
  model,
  contract,
  key,
  other
};
constexpr std::array<std::string_view, 15> kKeys{"thread", "op",      "value",   "begin",    "end",
                                                 "result", "ok",      "process", "type",     "f",
                                                 "error",  "initial", "model",   "contract", "key"};

Key key_of(std::string_view text) {
  const auto* found = std::ranges::find(kKeys, text);
  return static_cast<Key>((found != kKeys.end() ? found : std::ranges::find(kKeys, lower_case(trim(text)))) -
                          kKeys.begin());
}

class JsonReader {
 public:
  JsonReader(Input& input, Assembler& assembler) : input_(input), assembler_(assembler) {
    if (parser_.allocate(4096, kMaxNesting + 1) != simdjson::SUCCESS) throw std::bad_alloc();
  }

  void read() {
    const bool is_array = next_byte() == '[';
    if (is_array) input_.skip(1);
    while (next_byte() == '{') {
      if (!read_plain_line()) read_record();
    }
    if (is_array && next_byte() != ']' && input_.peek(1).empty())
      throw Error("the array is not closed: the file is cut short");
    const bool closed = is_array && next_byte() == ']';
    if (closed) input_.skip(1);
    if (next_byte() != '\0' || !input_.peek(1).empty()) {
      throw Error("{}: {}", closed ? "there is more after the array" : "not a JSON object",
                  printable(input_.peek(40).substr(0, input_.peek(40).find('\n'))));
    }
    events_.finish();
    // With no end anywhere, nothing would be checked.
    if (!assembler_.is_jepsen() && !any_end_ && !other_key_.empty())
      throw Error(R"(no record has an "end"; is that what "{}" means?)", printable(other_key_));
  }

 private:
  // After any spaces and commas, and the mark with which DOS ends a file.
  char next_byte() {
    for (std::string_view byte; !(byte = input_.peek(1)).empty(); input_.skip_text(1)) {
      const char c = byte[0];
      if (c != '\n' && c != ' ' && c != '\r' && c != '\t' && c != ',' && c != '\x1a') return c;
    }
    return '\0';
  }

  bool read_plain_line() {
    Record record;
    const std::size_t size = PlainLine(input_.peek(256)).match(record);
    if (size == 0) return false;
    assembler_.add(record, input_.line());
    input_.skip(size);
    any_end_ = true;
    return true;
  }

  void read_record() {
    // Most often the record is the rest of the line, and needs no pass to find its end.
    text_ = input_.peek(512);
    text_ = text_.substr(0, text_.find('\n'));
    text_ = text_.substr(0, text_.rfind('}') + 1);
    element record;
    if (!one_a_line_ || parser_.parse(text_.data(), text_.size(), false).get(record) != simdjson::SUCCESS) {
      one_a_line_ = false;
      text_ = input_.peek(Input::kMaxRecord);
      text_ = text_.substr(0, object_length(text_));
      const simdjson::error_code error = parser_.parse(text_.data(), text_.size(), false).get(record);
      if (error == simdjson::MEMALLOC) throw std::bad_alloc();
      if (error == simdjson::NUMBER_ERROR) throw Error("a number is malformed, or does not fit in 64 bits");
      if (error != simdjson::SUCCESS)
        throw Error("not a whole JSON object: {}", simdjson::error_message(error));
    }
    take_fields(record);
    interpret();
    one_a_line_ ? input_.skip(text_.size()) : input_.skip_text(text_.size());
  }

  void take_fields(simdjson::dom::object record) {
    present_ = 0;
    for (const auto [text, value] : record) {
      const Key key = key_of(text);
      if (key == Key::other) {
        if (other_key_.empty()) other_key_ = text;
        // A slip in that one name would leave the operation pending, and unchecked.
        if (std::ranges::is_permutation(text, std::string_view("end")))
          throw Error(R"(is "{}" meant to be "end"?)", text);
        continue;
      }
      if (has(key)) throw Error("\"{}\" is there twice", printable(text));
      present_ |= 1U << static_cast<unsigned>(key);
      fields_[static_cast<std::size_t>(key)] = value;
    }
  }

  void interpret() {
    if (has(Key::key)) assembler_.note_key(simdjson::minify(field(Key::key)));
    if (has(Key::process) && !has(Key::op)) return events_.add(event(), input_.line());
    if ((has(Key::initial) || has(Key::model) || has(Key::contract)) && !has(Key::op)) {
      if (has(Key::initial)) assembler_.set_initial(*value(Key::initial));
      if (has(Key::model)) assembler_.set_model(word(Key::model));
      if (has(Key::contract)) assembler_.set_contract(word(Key::contract));
      return;
    }
    any_end_ = any_end_ || has(Key::end);
    assembler_.add(Record{value(Key::thread), word(Key::op), value(Key::value),
                          result_of(value(Key::result), value(Key::ok)), stamp(Key::begin), stamp(Key::end)},
                   input_.line());
  }

  Event event() {
    // The nemesis's value may be anything, and so may that of an operation which did not succeed.
    const std::string_view type = word(Key::type);
    const Value process = *value(Key::process);
    if (has(Key::result) && !has(Key::value))
      throw Error(R"(in Jepsen's records a result is called "value")");
    const bool skip_value = !has(Key::value) ||
                            (field(Key::value).is_object() && type != "invoke" && type != "ok") ||
                            events_.is_nemesis(process);
    return {process, type, has(Key::f) && field(Key::f).is_string() ? word(Key::f) : "",
            skip_value ? kNil : *value(Key::value), has(Key::error) && !field(Key::error).is_null()};
  }

  [[nodiscard]] bool has(Key key) const { return (present_ >> static_cast<unsigned>(key) & 1) != 0; }
  [[nodiscard]] element field(Key key) const { return fields_[static_cast<std::size_t>(key)]; }
  static std::string_view name(Key key) { return kKeys.at(static_cast<std::size_t>(key)); }

  std::optional<Value> value(Key key) {
    return has(key) ? std::optional(to_value(field(key), assembler_.symbols())) : std::nullopt;
  }

  [[nodiscard]] std::string_view word(Key key) const {
    if (!has(key)) throw Error("\"{}\" is missing", name(key));
    if (!field(key).is_string())
      throw Error("\"{}\" is {}, not a string", name(key), printable(simdjson::minify(field(key))));
    const std::string_view text = field(key);
    return text.starts_with(':') ? text.substr(1) : text;
  }

  [[nodiscard]] std::optional<WideStamp> stamp(Key key) const {
    if (!has(key) || field(key).is_null()) return std::nullopt;
    if (std::int64_t integer = 0; get_integer(field(key), integer)) return integer;
    if (field(key).is_string()) {
      return key == Key::end && trim(field(key)).empty() ? std::nullopt
                                                         : std::optional(parse_stamp(field(key), name(key)));
    }
    // Whether a number was rounded shows only in how it is spelt.
    std::string_view spelling =
        text_.substr(std::min(text_.size(), lower_case(text_).find(fmt::format("\"{}\"", name(key)))));
    spelling.remove_prefix(std::min(spelling.size(), spelling.find(':') + 1));
    const std::string written(trim(spelling.substr(0, spelling.find_first_of(",}\n"))));
    double number = 0;
    std::from_chars(written.data(), written.data() + written.size(), number);
    return parse_stamp(
        field(key).is_double() && number == double(field(key)) ? written : simdjson::minify(field(key)),
        name(key));
  }

  Input& input_;
  Assembler& assembler_;
  JepsenEvents events_{assembler_};
  simdjson::dom::parser parser_;
  bool one_a_line_ = true;
  std::string_view text_;
  std::array<element, kKeys.size()> fields_;
  unsigned present_ = 0;
  bool any_end_ = false;
  std::string other_key_;
};

}  // namespace

void read_json(Input& input, Assembler& assembler) { JsonReader(input, assembler).read(); }

std::optional<Value> json_text_value(std::string_view text, Symbols& symbols) {
  thread_local simdjson::dom::parser parser;
  element value;
  return parser.parse(text.data(), text.size()).get(value) == simdjson::SUCCESS
             ? std::optional(to_value(value, symbols))
             : std::nullopt;
}

}  // namespace bhat::formats
