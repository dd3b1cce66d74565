#include <bhat/error.hpp>
#include <bhat/text.hpp>

#include <algorithm>

#include "formats/text_readers.hpp"

namespace bhat::formats {
namespace {

using Cells = std::vector<std::string>;

constexpr std::array<std::string_view, 8> kColumns{"thread", "op",     "value", "begin",
                                                   "end",    "result", "ok",    "key"};
enum Column : std::size_t { kThread, kOp, kValue, kBegin, kEnd, kResult, kOk, kKey };
constexpr std::size_t kAbsent = SIZE_MAX;

// As RFC 4180, but a quote may follow spaces. False if the text ends inside quotes.
bool split_cells(std::string_view text, char separator, Cells& cells) {
  cells.assign(1, {});
  bool quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (quoted && c == '"') {
      quoted = text.substr(at).starts_with("\"\"");
      if (quoted) cells.back() += text[++at];
    } else if (!quoted && c == '"' && trim(cells.back()).empty()) {
      quoted = true;
    } else if (!quoted && c == separator) {
      cells.emplace_back();
    } else {
      const std::size_t stop = std::find_if(text.begin() + at + 1, text.end(),
                                            [&](char next) { return next == '"' || next == separator; }) -
                               text.begin();
      cells.back() += text.substr(at, stop - at);
      at = stop - 1;
    }
  }
  return !quoted;
}

struct Header {
  char separator = ',';
  std::size_t width = 0;
  std::array<std::size_t, kColumns.size()> places{};
  std::size_t known = 0;
  std::string_view repeated;
};

// By the separator that makes most sense of it.
Header parse_header(std::string_view line) {
  Header best;
  Cells cells;
  for (const char separator : {',', ';', '\t', '|'}) {
    split_cells(line, separator, cells);
    Header header{separator, cells.size()};
    header.places.fill(kAbsent);
    for (std::size_t place = 0; place < cells.size(); ++place) {
      const std::string name = lower_case(trim(cells[place]));
      const std::size_t column = std::ranges::find(kColumns, name) - kColumns.begin();
      if (column == kColumns.size()) continue;
      if (std::exchange(header.places[column], place) != kAbsent) header.repeated = kColumns[column];
      if (column != kKey) ++header.known;
    }
    if (header.known > best.known) best = header;
  }
  return best;
}

// A spreadsheet keeps 15 digits, and may show the rest as zeros rather than in an exponent.
class RoundingWatch {
 public:
  void note(WideStamp stamp) {
    if (!all_rounded_) return;
    WideStamp unit = 1;
    while (stamp / unit >= 1'000'000'000'000'000) unit *= 10;
    all_rounded_ = all_rounded_ && unit >= 100 && stamp % unit == 0;
    any_of_fifteen_ = any_of_fifteen_ || stamp % (10 * unit) != 0;
    all_equal_ = all_equal_ && (count_++ == 0 || stamp == last_);
    last_ = stamp;
  }

  // A clock that counts in milliseconds leaves more zeros than that.
  [[nodiscard]] bool sure() const { return count_ > 1 && all_rounded_ && (any_of_fifteen_ || all_equal_); }

 private:
  std::uint64_t count_ = 0;
  WideStamp last_ = 0;
  bool all_rounded_ = true;
  bool any_of_fifteen_ = false;
  bool all_equal_ = true;
};

class CsvReader {
 public:
  CsvReader(Input& input, Assembler& assembler) : input_(input), assembler_(assembler) {}

  void read() {
    find_header();
    while (next_row()) {
      const bool blank = std::ranges::all_of(
          cells_, [](const std::string& cell) { return trim(cell).empty() || cell == "\x1a"; });
      // Files that were joined have a header each.
      if (!blank && !(lower_case(cell(kOp)) == "op" && parse_header(row_).places == header_.places))
        add_row();
    }
    if (rounding_.sure()) {
      throw Error(
          "every stamp has only zeros after its 15th digit, so a spreadsheet has rounded them; export the "
          "history again with those columns as text");
    }
  }

 private:
  // A title may stand above it, and may itself hold a column's name or two.
  void find_header() {
    for (std::optional<std::string_view> line; (line = input_.take_line());) {
      header_ = parse_header(*line);
      if (header_.known >= 3 || (header_.known == 2 && !has_csv_header(input_.peek(Input::kMaxRecord))))
        break;
    }
    for (const Column column : {kThread, kOp, kValue, kBegin, kEnd}) {
      if (header_.places[column] == kAbsent) {
        throw Error("the header has no column \"{}\"; it needs thread, op, value, begin and end",
                    kColumns[column]);
      }
    }
    if (!header_.repeated.empty()) throw Error("the header has two columns \"{}\"", header_.repeated);
  }

  bool next_row() {
    const std::uint64_t first_line = input_.line() + 1;
    row_.clear();
    for (bool open = false; const auto line = input_.take_line();) {
      row_ += *line;
      // Only a line with a quote can close one.
      if (!open || line->find('"') != std::string_view::npos)
        open = !split_cells(row_, header_.separator, cells_);
      if (!open) return true;
      row_ += '\n';
      if (row_.size() > Input::kMaxRecord || input_.line() - first_line > 1000) break;
    }
    if (!row_.empty()) throw Error("a quote that opens on line {} is not closed", first_line);
    return false;
  }

  [[nodiscard]] std::string_view cell(Column column) const {
    return header_.places[column] < cells_.size() ? trim(cells_[header_.places[column]]) : std::string_view{};
  }

  std::optional<Value> value(Column column) {
    return cell(column).empty() ? std::nullopt
                                : std::optional(parse_value(cell(column), assembler_.symbols()));
  }

  std::optional<WideStamp> stamp(Column column) {
    const std::string_view text = cell(column);
    if (text.empty() || text == "null" || text == "NULL" || text == "nil") return std::nullopt;
    const WideStamp stamp = parse_stamp(text, kColumns[column]);
    rounding_.note(stamp);
    return stamp;
  }

  void add_row() {
    const auto beyond = cells_.begin() + std::min(cells_.size(), header_.width);
    if (std::any_of(beyond, cells_.end(), [](const std::string& extra) { return !trim(extra).empty(); })) {
      throw Error("the row has {} cells, but the header only {}", cells_.size(), header_.width);
    }
    if (cell(kOp) == "model") return assembler_.set_model(cell(kValue));
    if (cell(kOp) == "contract") return assembler_.set_contract(cell(kValue));
    if (cell(kOp) == "initial") return assembler_.set_initial(value(kValue).value_or(kNil));
    // Empty cells at a row's end are sometimes left off. In a row that stops with the file, that is how a cut
    // looks.
    const bool cut = cells_.size() < header_.width && cells_.size() <= header_.places[kEnd] + 1 &&
                     !input_.line_was_ended();
    if (cut || header_.places[kEnd] > cells_.size()) {
      throw Error("the row has {} cells, but the header {}: it is cut short", cells_.size(), header_.width);
    }
    assembler_.note_key(cell(kKey));
    std::optional<Value> carried = value(kValue);
    const std::string op = lower_case(cell(kOp));
    if (!carried && (op == "dequeue" || op == "deq")) carried = kNil;
    const std::string_view name = cell(kOp);
    const std::optional<Value> quoted = name.starts_with('"') ? value(kOp) : std::nullopt;
    const auto* text = assembler_.symbols().find<std::string>(quoted.value_or(0));
    const std::string own_name(text != nullptr ? *text : name);
    assembler_.add(Record{value(kThread), own_name, carried, result_of(value(kResult), value(kOk)),
                          stamp(kBegin), stamp(kEnd)},
                   input_.line());
  }

  Input& input_;
  Assembler& assembler_;
  Header header_;
  std::string row_;
  Cells cells_;
  RoundingWatch rounding_;
};

}  // namespace

bool has_csv_header(std::string_view text) {
  for (int line = 0; line < 100 && !text.empty(); ++line) {
    const std::size_t end = std::min(text.size() - 1, text.find('\n'));
    if (parse_header(text.substr(0, std::min<std::size_t>(end + (text[end] == '\n' ? 0 : 1), 1 << 16)))
            .known >= 2)
      return true;
    text.remove_prefix(end + 1);
  }
  return false;
}

void read_csv(Input& input, Assembler& assembler) { CsvReader(input, assembler).read(); }

}  // namespace bhat::formats
