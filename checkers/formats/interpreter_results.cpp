// The part of the Interpreter that tells what a result is: an answer, an echo, or how the operation went.
#include <bhat/text.hpp>

#include <algorithm>
#include <set>

#include "formats/interpreter.hpp"
#include "formats/jepsen_values.hpp"
#include "formats/scalars.hpp"

namespace bhat::formats {
namespace {

bool returns_its_value(Carries carries) {
  return carries == Carries::what_it_saw || carries == Carries::what_it_took_out ||
         carries == Carries::all_elements;
}

bool says_nothing_was_there(std::string_view word) {
  return word.size() <= 5 && is_among(lower_case(word), "empty none nan");
}

}  // namespace

void Interpreter::learn_habits(std::span<const Record> first) {
  const auto any = [&](auto is) { return std::ranges::any_of(first, is); };
  const auto has_value = [](const Record& record) { return or_nil(record.value) != kNil; };
  const auto reads = [&](const Record& record) { return names_[record.name].in_a_register == "read"; };
  const bool reads_give_results =
      any([&](const Record& record) { return reads(record) && is_flag(record.result); }) &&
      !any([&](const Record& record) { return reads(record) && has_value(record); });
  results_are_flags_ =
      !reads_give_results &&
      !any([](const Record& record) { return or_nil(record.result) != kNil && !is_flag(record.result); }) &&
      any([&](const Record& record) { return record.result == 1 && has_value(record) && record.value != 1; });
  learn_what_zero_means(first);
  ok_is_the_result_ =
      history_.model == BuiltinModel::set &&
      !any([](const Record& record) { return or_nil(record.result) != kNil || is_flag(record.reply); }) &&
      any([&](const Record& record) {
        return record.ok == false ||
               (record.ok && !is_among(names_[record.name].plain, "add insert remove delete read"));
      });
  for (const Record& record : first) {
    if (record.value >= kLowestInteger || !has_value(record)) continue;
    const BuiltinOperation* operation = find_operation(history_.model, names_[record.name].plain);
    if (operation != nullptr &&
        (operation->carries == Carries::what_it_stores || operation->carries == Carries::what_it_put_in))
      note_word(record.value);
  }
}

// To C, 0 is success. To a function that returns a bool or a count, it is failure.
void Interpreter::learn_what_zero_means(std::span<const Record> first) {
  const auto results_of = [&](std::string_view spellings) {
    std::set<Value> results;
    for (const Record& record : first) {
      if (or_nil(record.result) != kNil && is_among(names_[record.name].plain, spellings))
        results.insert(record.result);
    }
    return results;
  };
  const std::set<Value> only_zero{0};
  results_are_codes_ = results_of("release unlock") == only_zero;
  const std::set<Value> of_stores = results_of(operations_of(BuiltinModel::kv)[1].spellings);
  stores_return_zero_ = history_.model == BuiltinModel::kv && of_stores == only_zero;
  zero_is_unclear_ = !results_are_codes_ && !stores_return_zero_ && !of_stores.contains(1) &&
                     results_of("acquire lock release unlock delete del remove erase") == only_zero;
}

void Interpreter::note_word(Value value) {
  if ((value == kTrue || value == kFalse) && !history_.contract && !options_.contract)
    stored_words_.insert({kTrue, kFalse});
  const auto* word = symbols_.find<std::string>(value);
  if (word != nullptr && (status_named(*word) || says_nothing_was_there(*word))) stored_words_.insert(value);
}

// A txn's return takes the place of its call, so it may add only what the reads saw.
void Interpreter::require_same_accesses(const Record& record) const {
  if (!is_transaction(record.value, symbols_) || !is_transaction(record.reply, symbols_)) return;
  const auto writes_of = [&](Value txn) {
    List writes;
    std::ranges::copy_if(*symbols_.find<List>(txn), std::back_inserter(writes), [&](Value access) {
      return plain_spelling(*symbols_.find<std::string>(symbols_.find<List>(access)->front()))
          .starts_with('w');
    });
    return writes;
  };
  if (const List called = writes_of(record.value); !called.empty() && called != writes_of(record.reply))
    throw Error("the txn returns {}, but its call has other writes: {}", symbols_.show(record.reply),
                symbols_.show(record.value));
}

// The value in the row of a return is what a read saw. Of another operation it is an echo, or its result.
void Interpreter::merge_reply(Record& record, Carries carries) const {
  const bool answers = carries == Carries::an_element &&
                       is_among(names_[record.name].plain, operations_of(BuiltinModel::set)[2].spellings);
  if (!returns_its_value(carries) && (record.status != Status::succeeded || record.reply == kAbsent)) return;
  if (carries == Carries::reads_and_writes) require_same_accesses(record);
  const bool call_had_none = or_nil(record.value) == kNil &&
                             (record.key == kNil || carries != Carries::an_element) &&
                             (carries != Carries::nothing || !is_flag(record.reply));
  if (returns_its_value(carries) || carries == Carries::reads_and_writes || call_had_none) {
    record.value = record.reply;
  } else if (record.result == kAbsent &&
             (answers || (record.reply != record.value &&
                          (!record.is_jepsen || record.reply == kTrue || record.reply == kFalse)))) {
    record.result = record.reply;
  }
}

std::optional<Status> Interpreter::status_by_code(const Record& record, Carries carries) const {
  if (record.result < kLowestInteger) return std::nullopt;
  const bool zero_is_success = results_are_codes_ || (stores_return_zero_ && carries == Carries::nothing);
  const bool is_a_try = names_[record.name].plain.starts_with("try");
  if (zero_is_success ? record.result == 1 : zero_is_unclear_ && carries == Carries::nothing && !is_a_try) {
    throw Error(
        "the {} has the result {}, and bhat cannot tell whether that is a failure; write true or false, or "
        "give "
        "--field ok=NAME if 1 is success and 0 is not, or --ignore NAME if none failed",
        printable(names_[record.name].written), record.result);
  }
  if (!zero_is_success) return std::nullopt;
  return record.result == 0 ? Status::succeeded : Status::failed;
}

std::optional<Status> Interpreter::status_by_result(const Record& record, Carries carries) const {
  if (const std::optional<Status> status = status_by_code(record, carries)) return status;
  const bool takes_flags =
      results_are_flags_ || carries == Carries::expected_and_new || carries == Carries::nothing;
  if (takes_flags && is_flag(record.result))
    return is_set(record.result) ? Status::succeeded : Status::refused;
  // A store's get may return any text, even one that nobody wrote.
  const auto* word = symbols_.find<std::string>(record.result);
  const bool is_all_it_has = returns_its_value(carries) && or_nil(record.value) == kNil;
  if (is_all_it_has && history_.model == BuiltinModel::kv && word != nullptr && !is_surely_a_failure(*word))
    return std::nullopt;
  if (stored_words_.contains(record.result) && (is_all_it_has || record.result == record.value))
    return std::nullopt;
  if (record.result == kTrue || record.result == kFalse)
    return is_set(record.result) ? Status::succeeded : Status::refused;
  return word != nullptr ? status_named(*word) : std::nullopt;
}

// Leaves a result that is a value, or a set's answer.
void Interpreter::take_status_from_result(Record& record, Carries carries) {
  if (carries == Carries::an_element && ok_is_the_result_ && record.ok)
    record.result = *std::exchange(record.ok, std::nullopt) ? kTrue : kFalse;
  if (record.ok == false) record.status = std::max(record.status, Status::refused);
  if (record.value < kLowestInteger && !stored_words_.contains(record.value)) {
    const auto* word = symbols_.find<std::string>(record.value);
    if (carries == Carries::what_it_took_out && word != nullptr && says_nothing_was_there(*word))
      record.value = kNil;
    if (carries == Carries::nothing && record.value == kFalse && record.result == kAbsent)
      record.result = kFalse;
  }
  if (or_nil(record.result) == kNil || (carries == Carries::an_element && is_flag(record.result))) return;
  if (const std::optional<Status> status = status_by_result(record, carries)) {
    if (history_.model == BuiltinModel::kv && carries == Carries::nothing && is_flag(record.result) &&
        !stores_return_zero_)
      deletes_answer_ = true;
    record.status = std::max(record.status, *status);
    record.result = kAbsent;
  } else if (!returns_its_value(carries) && carries != Carries::what_it_stores &&
             carries != Carries::what_it_put_in && record.result != record.value) {
    throw Error("a {} has the result true or false, not {}", printable(names_[record.name].written),
                symbols_.show(record.result));
  }
}

}  // namespace bhat::formats
