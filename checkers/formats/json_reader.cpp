// Finds each record's names and the extent of their values. Those values that are used, and are more than
// digits or a word, go to simdjson; to start that on every line would take several times as long.
#include <bhat/error.hpp>
#include <bhat/text.hpp>

#include <algorithm>
#include <forward_list>

#include "formats/json_values.hpp"
#include "formats/text_readers.hpp"

namespace bhat::formats {
namespace {

bool is_space(char c) { return c == ' ' || c == '\n' || c == '\r' || c == '\t'; }

// Each step gives nothing if the text ends first.
class JsonScanner {
 public:
  explicit JsonScanner(std::string_view text) : text_(text) {}

  [[nodiscard]] std::size_t position() const { return at_; }

  /// The next character but for spaces, or 0.
  char next() {
    while (at_ < text_.size() && is_space(text_[at_])) ++at_;
    return at_ < text_.size() ? text_[at_] : '\0';
  }

  bool take(char expected) {
    const bool found = next() == expected;
    at_ += found ? 1 : 0;
    return found;
  }

  /// With its quotes. It passes the colon too.
  std::optional<std::string_view> name() {
    const std::optional<std::string_view> quoted = next() == '"' ? value() : std::nullopt;
    if (quoted && take(':')) return quoted;
    return malformed();
  }

  std::optional<std::string_view> value() {
    const char first = next();
    const std::size_t start = at_;
    if (first == '"') {
      skip_string();
    } else if (first == '{' || first == '[') {
      skip_nested();
    } else {
      while (at_ < text_.size() && text_[at_] != ',' && text_[at_] != '}' && text_[at_] != ']' &&
             text_[at_] != '"' && !is_space(text_[at_]))
        ++at_;
    }
    return at_ < text_.size() && at_ > start ? text_.substr(start, at_ - start) : malformed();
  }

  std::optional<std::string_view> malformed() {
    if (next() == '\0' && at_ >= text_.size()) return std::nullopt;
    throw Error("not a whole JSON object: it goes wrong at {}",
                printable(text_.substr(at_, text_.find('\n', at_) - at_), 20));
  }

 private:
  void skip_string() {
    for (++at_; at_ < text_.size() && text_[at_] != '"'; at_ += text_[at_] == '\\' ? 2 : 1) {
      if (text_[at_] == '\n') throw Error("not a whole JSON object: it is cut short");
    }
    at_ = std::min(text_.size(), at_ + 1);
  }

  void skip_nested() {
    std::size_t depth = 0;
    do {
      const char c = text_[at_];
      c == '"' ? skip_string() : static_cast<void>(++at_);
      if ((c == '{' || c == '[') && ++depth >= kMaxNesting)
        throw Error("the record nests deeper than the limit of {}", kMaxNesting);
      if (c == '}' || c == ']') --depth;
    } while (depth > 0 && at_ < text_.size());
  }

  std::string_view text_;
  std::size_t at_ = 0;
};

// Nearly every record of a long history differs from the one before only in values that are digits or a word.
class RecordPattern {
 public:
  /// `cells` are views of `record`.
  void learn(std::string_view record, std::span<const Cell> cells) {
    between_.resize(record.find('\n') == std::string_view::npos ? cells.size() + 1 : 0);
    const char* from = record.data();
    for (std::size_t i = 0; i < between_.size(); ++i) {
      between_[i].assign(from, i < cells.size() ? cells[i].text.data() : record.data() + record.size());
      if (i < cells.size()) from = cells[i].text.data() + cells[i].text.size();
    }
  }

  /// The length of the record that `text` starts with, or 0 if it is not like that one.
  [[nodiscard]] std::size_t match(std::string_view text, std::span<Cell> cells) const {
    const char* at = text.data();
    const char* const end = at + text.size();
    for (std::size_t i = 0; i < between_.size(); ++i) {
      if (!std::string_view(at, end).starts_with(between_[i])) return 0;
      at += between_[i].size();
      if (i == cells.size()) return at - text.data();
      const char* const start = at;
      const bool quoted = at != end && *at == '"';
      for (at += quoted ? 1 : 0; at != end && *at > ',' && *at < '{' && (*at < '[' || *at > ']');) ++at;
      if (at == start || (quoted && (at == end || *at++ != '"'))) return 0;
      cells[i].text = {start, at};
    }
    return 0;
  }

 private:
  std::vector<std::string> between_;  // The text before each value, and after the last.
};

class JsonReader {
 public:
  JsonReader(Input& input, Intake& intake) : input_(input), intake_(intake) {}

  void read() {
    const bool enclosed =
        next_byte() == '[' || (next_byte() == '{' && wraps_records(input_.peek(Input::kMaxRecord), 0));
    if (enclosed) next_byte() == '[' ? read_array() : read_wrapper();
    while (!enclosed && next_byte() == '{') read_record();
    if (next_byte() != '\0' || !input_.peek(1).empty())
      refuse_rest(enclosed ? "there is more after the array" : "not a JSON object");
  }

 private:
  [[noreturn]] void refuse_rest(std::string_view cause) {
    throw Error("{}: {}", cause, printable(input_.peek(40).substr(0, input_.peek(40).find('\n'))));
  }

  // After any spaces, commas and lines of comment, and the mark with which DOS ends a file.
  char next_byte() {
    for (std::string_view next; !(next = input_.peek(2)).empty();) {
      if (next[0] == '{') return '{';
      const bool comment = next == "//" || next == "# " || next == "``";
      if (!comment && !is_space(next[0]) && next[0] != ',' && next[0] != '\x1a') return next[0];
      const std::string_view rest = comment ? input_.peek(Input::kMaxRecord) : next.substr(0, 1);
      input_.skip_text(comment ? std::min(rest.size(), rest.find('\n')) : 1);
    }
    return '\0';
  }

  // Whether `text` starts with an array of objects that have some of an operation's fields.
  [[nodiscard]] bool starts_records(JsonScanner scanner) const {
    if (!scanner.take('[') || !scanner.take('{')) return false;
    std::vector<std::string> names;
    for (std::optional<std::string_view> name;
         names.size() < kMaxFields && scanner.next() == '"' && (name = scanner.name()) && scanner.value();
         scanner.take(','))
      names.push_back(json_string_text(*name));
    return Layout(names, intake_.options()).essentials() >= 3;
  }

  // Whether it starts with an object that has such an array, directly or in other objects.
  [[nodiscard]] bool wraps_records(std::string_view text, int depth) const {
    JsonScanner scanner(text);
    if (depth > 4 || !scanner.take('{')) return false;
    while (scanner.next() == '"' && scanner.name()) {
      if (starts_records(scanner) || wraps_records(text.substr(scanner.position()), depth + 1)) return true;
      if (!scanner.value()) break;
      scanner.take(',');
    }
    return false;
  }

  void read_array() {
    input_.skip(1);
    while (next_byte() == '{') read_record();
    if (next_byte() != ']' && input_.peek(1).empty())
      throw Error("the array is not closed: the file is cut short");
    if (next_byte() != ']') refuse_rest("not a JSON object");
    input_.skip(1);
  }

  void read_wrapper() {
    for (input_.skip(1); next_byte() != '}';) {
      const std::string_view text = input_.peek(Input::kMaxRecord);
      JsonScanner scanner(text);
      const std::optional<std::string_view> quoted = scanner.name();
      if (!quoted) refuse_unclosed(text);
      const std::string name = json_string_text(*quoted);
      const bool is_array = scanner.next() == '[';
      if (starts_records(scanner) || wraps_records(text.substr(scanner.position()), 0)) {
        if (is_array && array_)
          throw Error(
              R"(both "{}" and "{}" hold operations; if they are one history, save them as one array)",
              printable(*array_), printable(name));
        if (is_array) array_ = name;
        input_.skip_text(scanner.position());
        is_array ? read_array() : read_wrapper();
        continue;
      }
      const std::optional<std::string_view> value = scanner.value();
      if (!value) refuse_unclosed(text);
      intake_.add_setting(name, {*value, Cell::Syntax::json});
      input_.skip_text(scanner.position());
    }
    input_.skip(1);
  }

  [[noreturn]] static void refuse_unclosed(std::string_view text) {
    if (text.size() < Input::kMaxRecord) throw Error("not a whole JSON object: it is cut short");
    throw Error("the record is not closed within the limit of {} bytes", Input::kMaxRecord);
  }

  // Its length, or nothing if `text` ends first.
  std::optional<std::size_t> scan_record(std::string_view text) {
    JsonScanner scanner(text);
    names_.clear();
    cells_.clear();
    escaped_names_.clear();
    for (scanner.take('{'); !scanner.take('}');) {
      const std::optional<std::string_view> name = scanner.name();
      const std::optional<std::string_view> value = name ? scanner.value() : std::nullopt;
      if (!value || (!scanner.take(',') && scanner.next() != '}' && !scanner.malformed()))
        return std::nullopt;
      if (names_.size() == kMaxFields)
        throw Error("the record has more than {} fields, which is the limit", kMaxFields);
      const bool has_escape = std::ranges::count(*name, '\\') > 0;
      names_.push_back(has_escape ? std::string_view(escaped_names_.emplace_front(json_string_text(*name)))
                                  : name->substr(1, name->size() - 2));
      cells_.push_back({*value, Cell::Syntax::json});
    }
    return scanner.position();
  }

  void read_record() {
    if (const std::size_t size = pattern_.match(input_.peek(1024), cells_); size > 0) {
      intake_.add(*layout_, cells_, input_.line());
      return input_.skip(size);
    }
    std::optional<std::size_t> size = scan_record(input_.peek(1024));
    if (!size) size = scan_record(input_.peek(Input::kMaxRecord));
    if (!size) refuse_unclosed(input_.peek(Input::kMaxRecord));
    if (names_.empty()) throw Error("the record is empty");
    layout_ = &layouts_.of(names_);
    pattern_.learn(input_.peek(*size), cells_);
    intake_.add(*layout_, cells_, input_.line());
    input_.skip_text(*size);
  }

  Input& input_;
  Intake& intake_;
  RecentLayouts layouts_{intake_};
  const Layout* layout_ = nullptr;  // Of the last record.
  RecordPattern pattern_;
  std::vector<std::string_view> names_;
  std::forward_list<std::string> escaped_names_;
  std::vector<Cell> cells_;
  std::optional<std::string> array_;  // The name of the one that has been read.
};

}  // namespace

void read_json(Input& input, Intake& intake) { JsonReader(input, intake).read(); }

}  // namespace bhat::formats
