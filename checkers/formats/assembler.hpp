// From records to a history.
#pragma once

#include <bhat/history_file.hpp>

#include "formats/interpreter.hpp"
#include "formats/record.hpp"

namespace bhat::formats {

/// Errors name the cause; the reader adds the place, unless it is a RecordError.
class Assembler {
 public:
  explicit Assembler(const ReadOptions& options) : options_(options) {}

  Symbols& symbols() { return file_.history.symbols; }

  void set_initial(Value initial);
  void set_model(std::string_view name);
  /// It names the model too.
  void set_contract(std::string_view text);
  /// The format's own, which the options go before.
  void set_dialect(Dialect dialect) { dialect_ = dialect; }
  [[nodiscard]] bool is_kv() const { return named_model() == BuiltinModel::kv; }

  /// Operations' names are numbered, since what they mean depends on the model, and that on them.
  Index number_of_name(std::string_view name);
  [[nodiscard]] const std::string& name(Index number) const { return names_[number].written; }
  [[nodiscard]] bool is_cas(Index name) const { return names_[name].in_a_register == "cas"; }
  [[nodiscard]] bool is_write(Index name) const { return names_[name].in_a_register == "write"; }
  [[nodiscard]] bool may_be_of_kv(Index name) const {
    return is_kv() || (names_[name].suggests_kv && !named_model() && !options_.any_operation);
  }

  void note(std::string sentence) { file_.reading.notes.push_back(std::move(sentence)); }
  void note_ignored(std::string_view field);
  void note_key_field(std::string_view field) { key_field_ = field; }
  void note_jepsen() { is_jepsen_ = true; }
  /// To follow the news that `field` is missing: which ignored ones it might be. Empty if there are none.
  [[nodiscard]] std::string advice_on(std::string_view field) const {
    return advice_on_missing(field, file_.reading);
  }

  void add(const Record& record);
  [[nodiscard]] bool has_records() const { return interpreter_ || !first_records_.empty(); }

  HistoryFile finish() &&;

 private:
  [[nodiscard]] std::optional<BuiltinModel> named_model() const {
    return options_.contract ? BuiltinModel::queue : options_.model ? options_.model : model_;
  }
  void choose_model();
  void put_in_lane(const Record& record);
  void settle_keys(std::vector<Lane>& lanes);
  void settle_dialect(std::vector<Lane> lanes);

  const ReadOptions& options_;
  HistoryFile file_;
  std::optional<Value> initial_;
  std::optional<BuiltinModel> model_;
  Dialect dialect_ = Dialect::knossos;
  bool is_jepsen_ = false;
  std::vector<OperationName> names_;
  std::unordered_map<std::string, Index> later_names_;  // Past the few that are searched in turn.
  std::string key_field_;

  std::vector<Record> first_records_;  // They wait until the model has been chosen by them.
  std::optional<Interpreter> interpreter_;
  StampScale scale_{file_.history.symbols};
  LaneBuilder lanes_;
  bool any_disputed_ = false;
  std::optional<Place> first_with_no_key_;
};

}  // namespace bhat::formats
