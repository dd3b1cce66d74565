// From a text format's records to a history.
#pragma once

#include <bhat/history_file.hpp>

#include "formats/scalars.hpp"

namespace bhat::formats {

/// One operation, in bhat's own formats. An empty field was not there.
struct Record {
  std::optional<Value> thread;
  std::string_view op;
  std::optional<Value> value;
  std::optional<Value> result;
  std::optional<WideStamp> begin;
  std::optional<WideStamp> end;
};

/// An operation's result, from a field `result` and a field `ok`, either of which may be missing.
std::optional<Value> result_of(std::optional<Value> result, std::optional<Value> ok);

/// Errors name the cause; the reader adds the place.
class Assembler {
 public:
  /// `dialect` is the format's own.
  Assembler(const ReadOptions& options, Dialect dialect)
      : options_(options), dialect_(options.dialect.value_or(dialect)) {}

  Symbols& symbols() { return history_.symbols; }

  void set_initial(Value initial);
  void set_model(std::string_view name);
  /// It names the model too.
  void set_contract(std::string_view text);
  /// A field `key`, as it is spelt. Throws Error for a second one, since that is another object.
  void note_key(std::string_view key);
  void add(const Record& record, std::uint64_t line);

  // For JepsenEvents.
  /// Throws Error if there has been one of bhat's own records.
  void note_jepsen_event();
  [[nodiscard]] bool is_jepsen() const { return jepsen_; }
  [[nodiscard]] Dialect dialect() const { return dialect_; }
  Action action_named(std::string_view name);
  /// What an operation's value is in a history.
  Value carried(Action action, std::optional<Value> value, Value result, bool returned);
  void add(const Operation& operation) { lanes_.add(operation); }

  /// Throws Error if there was no record.
  History finish() &&;

 private:
  // The lines on which each kind first stood in a field.
  struct Kinds {
    void note(Value value, std::uint64_t line, const Symbols& symbols);

    std::string_view field;
    std::uint64_t first_number = 0;
    std::uint64_t first_text = 0;
  };

  [[nodiscard]] BuiltinModel model() const;
  Stamp narrow(WideStamp stamp);

  const ReadOptions& options_;
  Dialect dialect_;
  History history_;
  LaneBuilder lanes_;
  std::optional<Value> initial_;
  std::optional<BuiltinModel> model_;
  std::optional<std::string> key_;
  std::uint64_t records_ = 0;
  bool jepsen_ = false;
  Kinds values_{"value"};
  Kinds threads_{"thread"};
  bool negative_stamps_ = false;
};

}  // namespace bhat::formats
