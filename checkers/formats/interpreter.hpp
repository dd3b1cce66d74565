// What a record means under a model.
#pragma once

#include <bhat/history_file.hpp>

#include <unordered_set>

#include "formats/model_choice.hpp"
#include "history/builtin_operations.hpp"

namespace bhat::formats {

inline bool is_flag(Value value) { return value == 0 || value == 1 || value == kTrue || value == kFalse; }
inline bool is_set(Value flag) { return flag == 1 || flag == kTrue; }

struct Meaning {
  Action action = Action::read;
  Value value = kNil;
  Value key = kNil;
  bool returned = true;
  bool disputed = false;  ///< Only the etcd dialect has it.
};

/// To follow the news that `field` is missing: which ignored ones it might be. Empty if there are none.
std::string advice_on_missing(std::string_view field, const Reading& reading);

/// Throws Error, which names the cause, for a record that has no meaning or more than one.
class Interpreter {
 public:
  /// `file` has the model. `first` are the first records, which show how the file uses its fields.
  Interpreter(const ReadOptions& options, const std::vector<OperationName>& names,
              std::span<const Record> first, HistoryFile& file);

  /// Nothing for an operation that did not happen.
  std::optional<Meaning> meaning_of(const Record& written, bool has_end);

  /// After the last record.
  void finish();

 private:
  struct Known {
    Action action;
    std::optional<Carries> carries;  // Nothing for an operation of the user's own model.
  };

  // The lines on which each kind first stood in a field.
  struct Kinds {
    void note(Value value, Place place, const Symbols& symbols);

    std::string_view field;
    std::optional<Place> first_number{};
    std::optional<Place> first_text{};
  };

  const Known& known(Index name);
  void learn_habits(std::span<const Record> first);
  void learn_what_zero_means(std::span<const Record> first);
  void note_word(Value value);
  void merge_reply(Record& record, Carries carries) const;
  void require_same_accesses(const Record& record) const;
  void take_status_from_result(Record& record, Carries carries);

  [[nodiscard]] std::optional<Status> status_by_code(const Record& record, Carries carries) const;
  [[nodiscard]] std::optional<Status> status_by_result(const Record& record, Carries carries) const;
  std::optional<Meaning> of_builtin(const Record& record, Carries carries, Meaning meaning);
  std::optional<Meaning> of_refusal(const Record& record, Carries carries, Meaning meaning);
  Meaning of_own(const Record& record, Meaning meaning);
  void restore_numbers(Record& record);
  Value stored(const Record& record);
  Value compared(const Record& record);
  Value seen(const Record& record, Carries carries);
  Meaning of_element(const Record& record, Meaning meaning);
  Value all_elements(const Record& record);
  Value accesses(const Record& record);
  void require_one_lock(const Record& record);
  [[noreturn]] void refuse_no_value(const Record& record) const;

  const ReadOptions& options_;
  const std::vector<OperationName>& names_;
  History& history_;
  Symbols& symbols_ = history_.symbols;
  Reading& reading_;
  const bool model_was_named_;
  std::vector<Known> known_;
  std::optional<Value> empty_;
  bool results_are_flags_ = false;  // 1 is success, and 0 is not.
  bool results_are_codes_ = false;  // 0 is success, as for a POSIX mutex.
  bool stores_return_zero_ = false;
  bool zero_is_unclear_ = false;  // A lock or a delete returns it, and nothing shows what it means.
  bool ok_is_the_result_ = false;
  std::optional<bool> elements_are_keys_;

  std::unordered_set<Value> stored_words_;  // Values that look like a status, but were written.
  std::optional<Value> store_result_;       // The first number that a write returned,
  bool store_results_equal_ = true;         // whether all others did too,
  bool store_results_echo_ = true;          // and whether each returned its own value.
  std::optional<Value> lock_;
  Kinds values_{"value"};
  Kinds threads_{"thread"};
  std::uint64_t dropped_ = 0;
  std::uint64_t refused_ = 0;
  bool deletes_answer_ = false;
  bool stores_no_text_ = false;  // A kv store's, in CSV.
  bool stores_collections_ = false;
  std::optional<Place> first_collection_read_;
  bool any_read_has_a_value_ = false;
  std::optional<Place> first_read_with_no_value_;
};

}  // namespace bhat::formats
