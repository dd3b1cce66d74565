// Takes a text format's records, cell by cell, and passes them on: an operation to the Assembler, and the row
// of a call or of a return to Events. Errors name the cause; the reader adds the place.
#pragma once

#include "formats/assembler.hpp"
#include "formats/cell.hpp"
#include "formats/events.hpp"
#include "formats/layout.hpp"

namespace bhat::formats {

class Intake {
 public:
  explicit Intake(const ReadOptions& options) : options_(options), assembler_(options) {}

  [[nodiscard]] const ReadOptions& options() const { return options_; }
  Assembler& assembler() { return assembler_; }

  /// Before each of several files that make one history.
  void start_merged_file();
  /// Before the first record that has that layout.
  void prepare(const Layout& layout);
  /// `cells` has one for each of the layout's names.
  void add(const Layout& layout, std::span<const Cell> cells, std::uint64_t line);
  /// A field that stands beside the array of records.
  void add_setting(const std::string& name, const Cell& cell);
  /// Of a history that has been read already, as another model or with other files.
  void add(const History& history);

  /// Whether an operation's thread can do without a field.
  [[nodiscard]] bool needs_no_thread() const { return merging_ || ignores(options_, "thread"); }
  [[nodiscard]] Place place_of(std::uint64_t line) const { return {line & 0xFFFF'FFFF'FFFF, file_}; }
  [[nodiscard]] bool is_jepsen() const { return events_.are_jepsens(); }

  /// Throws Error if there was no record.
  HistoryFile finish() &&;

 private:
  struct Row {
    [[nodiscard]] const Cell& operator[](Field field) const {
      return layout.has(field) ? cells[layout.place(field)] : kNone;
    }

    static constexpr Cell kNone{};
    const Layout& layout;
    std::span<const Cell> cells;
  };

  bool take_setting(const Row& row);
  void take_event(const Row& row, std::uint64_t line);
  void read_fields(const Row& row, std::uint64_t line, Fields& fields);
  void read_outcome(Field field, const Cell& cell, const std::string& name, Fields& fields);
  void read_error(std::string_view word, const std::string& name, Fields& fields);
  Status status_by_code(Wide code, const std::string& name);
  Status status_by(Field field, std::string_view word, const std::string& name);
  Value own_thread(Value thread);
  void look_for_failures(const Row& row);

  const ReadOptions& options_;
  Assembler assembler_;
  Events events_;
  std::string room_;
  std::uint16_t file_ = 0;
  bool merging_ = false;
  std::unordered_map<Value, std::uint16_t> file_of_thread_;
  std::optional<Wide> status_code_;
  bool status_was_blank_ = false;
  bool any_error_ = false;
  bool any_end_ = false;
};

}  // namespace bhat::formats
