#include <bhat/error.hpp>
#include <bhat/text.hpp>

#include <algorithm>

#include "formats/scalars.hpp"
#include "formats/text_readers.hpp"

namespace bhat::formats {
namespace {

// As RFC 4180, but a quote may follow spaces. False if the text ends inside quotes.
bool split_cells(std::string_view text, char separator, std::vector<std::string>& cells) {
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
  Layout layout;
  bool padded = false;  // With spaces around its cells, which are then no part of a text.
};

// By the separator that makes most sense of it.
Header parse_header(std::string_view line, const ReadOptions& options) {
  Header best;
  std::vector<std::string> names;
  for (const char separator : {',', ';', '\t', '|'}) {
    split_cells(line, separator, names);
    if (names.size() < 2 || names.size() > kMaxFields) continue;
    const bool padded =
        std::ranges::any_of(names, [](const std::string& name) { return trim(name) != name; });
    for (std::string& name : names) name = std::string(trim(name));
    Header header{separator, Layout(names, options), padded};
    if (header.layout.essentials() > best.layout.essentials()) best = std::move(header);
  }
  return best;
}

// A spreadsheet keeps 15 digits, and may show the rest as zeros rather than in an exponent.
class RoundingWatch {
 public:
  void note(Wide stamp) {
    Wide unit = 1;
    while (stamp / unit >= 1'000'000'000'000'000) unit *= 10;
    all_rounded_ = all_rounded_ && unit >= 100 && stamp % unit == 0;
    any_of_fifteen_ = any_of_fifteen_ || stamp % (10 * unit) != 0;
    all_equal_ = all_equal_ && (count_++ == 0 || stamp == last_);
    last_ = stamp;
  }

  [[nodiscard]] bool may_be() const { return all_rounded_; }
  // A clock that counts in milliseconds leaves more zeros than that.
  [[nodiscard]] bool sure() const { return count_ > 1 && all_rounded_ && (any_of_fifteen_ || all_equal_); }

 private:
  std::uint64_t count_ = 0;
  Wide last_ = 0;
  bool all_rounded_ = true;
  bool any_of_fifteen_ = false;
  bool all_equal_ = true;
};

class CsvReader {
 public:
  CsvReader(Input& input, Intake& intake) : input_(input), intake_(intake) {}

  void read() {
    find_header();
    for (bool first = true; next_row();) {
      const bool blank = std::ranges::all_of(
          cells_, [](const Cell& cell) { return trim(cell.text).empty() || cell.text == "\x1a"; });
      if (blank || is_comment() || is_header_again() || (std::exchange(first, false) && is_row_of_units()))
        continue;
      add_row();
    }
    if (short_row_)
      throw RecordError(intake_.place_of(*short_row_), cut_short(layout().place(Field::end)).c_str());
    if (rounding_.sure()) {
      throw Error(
          "every stamp has only zeros after its 15th digit, so a spreadsheet has rounded them; export the "
          "history again with those columns as text");
    }
  }

 private:
  [[nodiscard]] const Layout& layout() const { return header_.layout; }
  [[nodiscard]] std::string_view cell(Field field) const {
    return layout().place(field) < cells_.size() ? trim(cells_[layout().place(field)].text) : "";
  }

  // A title may stand above it, and may itself hold a column's name or two.
  void find_header() {
    for (std::optional<std::string_view> line; (line = input_.take_line());) {
      header_ = parse_header(*line, intake_.options());
      const int known = layout().essentials();
      if (known >= 4 ||
          (known >= 2 && !has_csv_header(input_.peek(Input::kMaxRecord), 100, known, intake_.options())))
        break;
    }
    intake_.prepare(layout());
    const bool events = layout().has(Field::event);
    for (const auto& [field, name] : {std::pair(Field::thread, "thread"),
                                      {Field::op, "op"},
                                      {Field::begin, "begin"},
                                      {Field::end, "end"}}) {
      if (layout().has(field) ||
          (field == Field::thread ? intake_.needs_no_thread() : events && field != Field::op))
        continue;
      throw Error("the header has no column \"{}\"{}", name,
                  layout().ignored.empty() ? "; it needs thread, op, value, begin and end"
                                           : intake_.assembler().advice_on(name));
    }
  }

  bool next_row() {
    const std::uint64_t first_line = input_.line() + 1;
    std::optional<std::string_view> line = input_.take_line();
    if (!line) return false;
    row_ = *line;
    if (line->find('"') == std::string_view::npos) {
      const char* start = line->data();
      cells_.resize(1 + std::ranges::count(*line, header_.separator));
      auto cell = cells_.begin();
      for (const char& c : *line) {
        if (c == header_.separator) (cell++)->text = {std::exchange(start, &c + 1), &c};
      }
      cell->text = {start, line->data() + line->size()};
      return true;
    }
    // Only a line with a quote can close one.
    for (joined_ = *line;
         line->find('"') == std::string_view::npos || !split_cells(joined_, header_.separator, unquoted_);) {
      line = input_.take_line();
      if (!line || joined_.size() > Input::kMaxRecord || input_.line() - first_line > 1000)
        throw Error("a quote that opens on line {} is not closed", first_line);
      (joined_ += '\n') += *line;
    }
    row_ = joined_;
    cells_.clear();
    for (const std::string& text : unquoted_) cells_.push_back({text});
    return true;
  }

  [[nodiscard]] bool is_comment() const {
    return (row_.starts_with("# ") || row_.starts_with("// ") || row_.starts_with("```")) &&
           cells_.size() < layout().names().size();
  }

  // Files that were joined have a header each.
  [[nodiscard]] bool is_header_again() const {
    const auto same = [](const Cell& cell, const std::string& name) {
      return lower_case(trim(cell.text)) == lower_case(name);
    };
    return cell(Field::op).size() == layout().name(Field::op).size() &&
           std::ranges::equal(cells_, layout().names(), same);
  }

  [[nodiscard]] bool is_row_of_units() const {
    return row_.find_first_of("0123456789") == std::string_view::npos && !cell(Field::begin).empty() &&
           cell(Field::begin) == cell(Field::end);
  }

  [[nodiscard]] std::string cut_short(std::size_t cells) const {
    return fmt::format(
        "the row has {} cells, but the header {}: it is cut short, or else it needs its empty cells too",
        cells, layout().names().size());
  }

  // Empty cells at a row's end are sometimes left off. But in the last row that is how a cut looks.
  void require_whole_row() {
    const std::size_t width = layout().names().size();
    const auto beyond = cells_.begin() + std::min(cells_.size(), width);
    if (std::any_of(beyond, cells_.end(), [](const Cell& extra) { return !trim(extra.text).empty(); }))
      throw Error("the row has {} cells, but the header only {}", cells_.size(), width);
    short_row_.reset();
    const bool is_setting =
        cell(Field::op) == "model" || cell(Field::op) == "initial" || cell(Field::op) == "contract";
    if (is_setting) return;
    const std::size_t last_stamp = layout().has(Field::end) ? layout().place(Field::end) : 0;
    if (cells_.size() < width && (!input_.line_was_ended() || last_stamp > cells_.size()))
      throw Error("{}", cut_short(cells_.size()));
    if (last_stamp == cells_.size()) short_row_ = input_.line();
  }

  void add_row() {
    if (cells_.size() != layout().names().size() || short_row_) require_whole_row();
    cells_.resize(layout().names().size());
    if (header_.padded) std::ranges::for_each(cells_, [](Cell& padded) { padded.text = trim(padded.text); });
    if (!input_.line_was_ended() && layout().place(Field::end) == cells_.size() - 1 &&
        cell(Field::end).empty())
      intake_.assembler().note(
          "The last row has neither an end nor a line ending. It was taken never to have returned, but the "
          "file may be cut short.");
    for (const Field field : {Field::begin, Field::end, Field::time}) {
      if (const auto stamp = rounding_.may_be() ? parse_integer(cell(field)) : std::nullopt)
        rounding_.note(*stamp);
    }
    intake_.add(layout(), cells_, input_.line());
  }

  Input& input_;
  Intake& intake_;
  Header header_;
  std::string_view row_;
  std::string joined_;
  std::vector<std::string> unquoted_;
  std::vector<Cell> cells_;
  std::optional<std::uint64_t> short_row_;  // The line of the latest row, if it stops just before its end.
  RoundingWatch rounding_;
};

}  // namespace

bool has_csv_header(std::string_view text, int lines, int columns, const ReadOptions& options) {
  for (; lines > 0 && !text.empty(); --lines) {
    const std::size_t end = std::min(text.size(), text.find('\n'));
    if (parse_header(text.substr(0, std::min<std::size_t>(end, 1 << 16)), options).layout.essentials() >=
        columns)
      return true;
    text.remove_prefix(std::min(text.size(), end + 1));
  }
  return false;
}

void read_csv(Input& input, Intake& intake) { CsvReader(input, intake).read(); }

}  // namespace bhat::formats
