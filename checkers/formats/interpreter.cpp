#include "formats/interpreter.hpp"

#include <bhat/text.hpp>

#include <fmt/ranges.h>

#include <algorithm>

#include "formats/edn.hpp"
#include "formats/jepsen_values.hpp"
#include "formats/layout.hpp"
#include "formats/scalars.hpp"

namespace bhat::formats {
namespace {

// The first release's operations, which a user's own model shares with the built-in ones.
const BuiltinOperation* basic_operation(std::string_view name) {
  const std::string lower = lower_case(name);
  if (is_among(lower, "read write cas")) return find_operation(BuiltinModel::cas_register, lower);
  return is_among(lower, "enqueue enq dequeue deq") ? find_operation(BuiltinModel::queue, lower) : nullptr;
}

}  // namespace

std::string advice_on_missing(std::string_view field, const Reading& reading) {
  if (reading.ignored_fields.empty()) return "";
  const auto is_a_length = [](const std::string& name) {
    return is_among(plain_spelling(name).substr(0, 3), "dur lat ela");
  };
  if (field == "end" && std::ranges::any_of(reading.ignored_fields, is_a_length))
    return "; a duration will not do, so add it to the begin";
  return fmt::format(R"(; is that what "{}" means? Then give --field {}=NAME)",
                     printable(fmt::to_string(fmt::join(reading.ignored_fields, R"(" or ")")), 120), field);
}

Interpreter::Interpreter(const ReadOptions& options, const std::vector<OperationName>& names,
                         std::span<const Record> first, HistoryFile& file)
    : options_(options),
      names_(names),
      history_(file.history),
      reading_(file.reading),
      model_was_named_(file.model_was_named) {
  if (options.empty) empty_ = parse_value(*options.empty, symbols_);
  learn_habits(first);
}

const Interpreter::Known& Interpreter::known(Index name) {
  constexpr auto kNotYet = static_cast<Action>(kNobody);
  if (name >= known_.size()) known_.resize(name + 1, {kNotYet, {}});
  if (known_[name].action != kNotYet) return known_[name];
  const OperationName& spelt = names_[name];
  if (spelt.meant.empty()) throw Error("the operation has no name");
  BuiltinModel& model = history_.model;
  if (model == BuiltinModel::plain_register && spelt.in_a_register == "cas" && !model_was_named_ &&
      !options_.any_operation)
    model = BuiltinModel::cas_register;
  const BuiltinOperation* operation = options_.any_operation && model <= BuiltinModel::queue
                                          ? basic_operation(spelt.meant)
                                          : find_operation(model, spelt.plain);
  if (operation != nullptr) return known_[name] = {symbols_.action(operation->action), operation->carries};
  if (options_.any_operation) return known_[name] = {symbols_.action(spelt.meant), std::nullopt};
  if (spelt.plain == "txn") refuse_transactions();
  if (spelt.plain == "drain")
    throw Error(
        "a drain is for Jepsen's total-queue check, which asks for less than linearizability and which bhat "
        "has not");
  if (spelt.plain == "transfer")
    throw Error("this is a history of a bank's transfers, for which bhat has no model");
  refuse_operation(model, spelt.meant);
}

// `#N/A` or `1,024` among numbers is damage to the file, not to the register.
void Interpreter::Kinds::note(Value value, Place place, const Symbols& symbols) {
  std::optional<Place>& first = value >= kLowestInteger ? first_number : first_text;
  if (first || (value < kLowestInteger && symbols.find<std::string>(value) == nullptr)) return;
  first = place;
  if (first_number && first_text) {
    throw Error(
        "the {0} on line {1} is text but that on line {2} is a number; a history's {0}s are all one or the "
        "other",
        field, +first_text->line, +first_number->line);
  }
}

void Interpreter::refuse_no_value(const Record& record) const {
  throw Error("the {} has no value{}", printable(names_[record.name].written),
              advice_on_missing("value", reading_));
}

Value Interpreter::stored(const Record& record) {
  if (record.value == kAbsent && record.is_csv && history_.model == BuiltinModel::kv) return kNil;
  if (record.value == kAbsent) refuse_no_value(record);
  if (record.value < kLowestInteger) {
    note_word(record.value);
    if (record.is_csv && history_.model == BuiltinModel::kv &&
        (record.value == kNil || symbols_.find<List>(record.value) != nullptr))
      stores_no_text_ = true;
    stores_collections_ = stores_collections_ || is_collection(record.value, symbols_);
  }
  if (or_nil(record.result) == kNil || record.status != Status::succeeded) return record.value;
  store_results_equal_ = store_results_equal_ && record.result >= 0 &&
                         std::exchange(store_result_, record.result).value_or(record.result) == record.result;
  store_results_echo_ = store_results_echo_ && record.result == record.value;
  if (!store_results_equal_ && !store_results_echo_) {
    throw Error(
        "the {} has the result {}, and bhat cannot tell whether that is a failure; write ok, fail or "
        "timeout, or give "
        "--field ok=NAME if 1 is success and 0 is not, or --ignore NAME",
        printable(names_[record.name].written), symbols_.show(record.result));
  }
  return record.value;
}

Value Interpreter::compared(const Record& record) {
  if (record.value == kAbsent) refuse_no_value(record);
  const auto* pair = symbols_.find<List>(record.value);
  if (pair == nullptr || pair->size() != 2)
    throw Error("a cas has the value [expected, new], not {}", symbols_.show(record.value));
  stores_collections_ = stores_collections_ || is_collection(pair->back(), symbols_);
  return record.value;
}

Value Interpreter::seen(const Record& record, Carries carries) {
  Value value = record.value;
  if (or_nil(record.result) != kNil) {
    if (or_nil(value) != kNil && value != record.result) {
      throw Error("the {} has the value {} but the result {}{}", printable(names_[record.name].written),
                  symbols_.show(value), symbols_.show(record.result),
                  is_flag(record.result) ? "; give --field ok=NAME if 1 is success and 0 is not" : "");
    }
    value = record.result;
  }
  if (value == kAbsent && record.result == kAbsent) {
    const bool may_be_nil =
        record.is_csv && (carries == Carries::what_it_took_out || history_.model == BuiltinModel::kv);
    if (!may_be_nil && !record.is_jepsen) refuse_no_value(record);
    if (record.is_jepsen && !first_read_with_no_value_) first_read_with_no_value_ = record.place;
  } else {
    any_read_has_a_value_ = true;
  }
  if (record.is_jepsen && carries == Carries::what_it_saw && !first_collection_read_ &&
      is_collection(value, symbols_))
    first_collection_read_ = record.place;
  return carries == Carries::what_it_took_out && value == empty_ ? kNil : or_nil(value);
}

// The element may be in the field for a key.
Meaning Interpreter::of_element(const Record& record, Meaning meaning) {
  Value element = or_nil(record.value);
  Value result = or_nil(record.result);
  const bool is_in_the_key =
      meaning.key != kNil && (element == kNil || element == kTrue || element == kFalse);
  if (std::exchange(elements_are_keys_, is_in_the_key).value_or(is_in_the_key) != is_in_the_key)
    throw Error(
        "some of the set's operations have a key and a value, and some only a key; if the key is the "
        "element, give --ignore value");
  if (is_in_the_key) {
    if (result == kNil) result = element;
    element = std::exchange(meaning.key, kNil);
  }
  if (element == kNil) refuse_no_value(record);
  if (!record.is_jepsen) values_.note(element, record.place, symbols_);
  const bool answered =
      meaning.returned && is_flag(result) && (result == record.result || element != record.value);
  if (meaning.returned && !answered && symbols_.name(meaning.action) == "contains")
    throw Error("the {} has no result of true or false{}", printable(names_[record.name].written),
                advice_on_missing("result", reading_));
  const bool is_plain = !meaning.returned || (answered && is_set(result));
  meaning.value = is_plain ? element : symbols_.intern(Exchange{element, answered ? kFalse : kNil});
  return meaning;
}

Value Interpreter::all_elements(const Record& record) {
  const Value value = seen(record, Carries::all_elements);
  List elements;
  if (const auto* list = symbols_.find<List>(value)) {
    elements = *list;
  } else if (const auto* text = symbols_.find<std::string>(value);
             text != nullptr && text->starts_with("#{")) {
    const std::string spelt = *text;
    for (const Edn& item : EdnParser(spelt).parse().items) elements.push_back(edn_value(item, symbols_));
  } else if (value != kNil) {
    throw Error(
        "the read returns {}, not a set: this is a history of a counter or the like, for which bhat has no "
        "model",
        symbols_.show(value));
  }
  if (std::ranges::count(elements, kNil) > 0) throw Error("nil cannot be an element of a set");
  std::ranges::sort(elements);
  return symbols_.intern(std::move(elements));
}

Value Interpreter::accesses(const Record& record) {
  if (!is_transaction(record.value, symbols_))
    throw Error("a txn is a list of [read or write, register, value], not {}",
                symbols_.show(or_nil(record.value)));
  List all = *symbols_.find<List>(record.value);
  for (Value& access : all) {
    List parts = *symbols_.find<List>(access);
    if (parts.size() != 3 ||
        !is_among(plain_spelling(*symbols_.find<std::string>(parts[0])), "r w read write"))
      refuse_transactions();
    const char verb = plain_spelling(*symbols_.find<std::string>(parts[0]))[0];
    parts[0] = symbols_.intern(std::string(verb == 'w' ? ":write" : ":read"));
    access = symbols_.intern(std::move(parts));
  }
  return symbols_.intern(std::move(all));
}

void Interpreter::require_one_lock(const Record& record) {
  if (record.value == 0 && names_[record.name].plain.starts_with("try"))
    throw Error(
        "the {} has the value 0; if that is its result, give --field result=value, or else --ignore value",
        printable(names_[record.name].written));
  if (or_nil(record.value) == kNil || record.key != kNil || record.value == kTrue ||
      record.value == record.thread || history_.model != BuiltinModel::mutex)
    return;
  if (std::exchange(lock_, record.value).value_or(record.value) != record.value)
    throw Error(
        "a mutex's operations have no values; give --field key=value if those name different locks, or else "
        "--ignore value");
}

std::optional<Meaning> Interpreter::of_refusal(const Record& record, Carries carries, Meaning meaning) {
  const bool returned_false = record.status == Status::refused;
  if (carries == Carries::expected_and_new && (returned_false || !record.has_error)) {
    meaning.value = symbols_.intern(Exchange{compared(record), kFalse});
    meaning.disputed = !returned_false;
    return meaning;
  }
  if (returned_false && history_.model == BuiltinModel::kv && carries != Carries::what_it_stores) {
    if (record.ok == false) {
      throw Error(
          "the {} is not ok, which may mean that it failed or that the key was missing; write fail for the "
          "one, or "
          "give --ignore with that field's name for the other",
          printable(names_[record.name].written));
    }
    return Meaning{Action::read, kNil, meaning.key};
  }
  if (returned_false && carries == Carries::what_it_put_in) ++refused_;
  if (returned_false && (carries == Carries::what_it_put_in || carries == Carries::what_it_took_out))
    return meaning;
  if (!record.is_jepsen) ++dropped_;
  return std::nullopt;
}

std::optional<Meaning> Interpreter::of_builtin(const Record& record, Carries carries, Meaning meaning) {
  switch (carries) {
    case Carries::what_it_put_in:
      if (record.value == kNil)
        throw Error("nil cannot be enqueued or pushed, since it stands for finding nothing");
      [[fallthrough]];
    case Carries::what_it_stores:
      meaning.value = stored(record);
      break;
    case Carries::expected_and_new:
      meaning.value = compared(record);
      break;
    case Carries::what_it_saw:
    case Carries::what_it_took_out:
      if (meaning.returned) meaning.value = seen(record, carries);
      break;
    case Carries::an_element:
      return of_element(record, meaning);
    case Carries::all_elements:
      if (meaning.returned) meaning.value = all_elements(record);
      return meaning;
    case Carries::reads_and_writes:
      meaning.value = accesses(record);
      return meaning;
    case Carries::nothing:
      require_one_lock(record);
      return meaning;
  }
  if (history_.model == BuiltinModel::kv) {
    if (const auto* text = symbols_.find<std::string>(meaning.value); text != nullptr && text->empty())
      meaning.value = kNil;
  } else if (!record.is_jepsen) {
    values_.note(meaning.value, record.place, symbols_);
  }
  if (record.is_jepsen && carries == Carries::what_it_saw && meaning.value == kNil && meaning.returned &&
      history_.model != BuiltinModel::kv)
    meaning.disputed = true;
  return meaning;
}

Meaning Interpreter::of_own(const Record& record, Meaning meaning) {
  Value result = or_nil(record.result) != kNil ? record.result : or_nil(record.reply);
  if (record.ok == false || record.status == Status::refused) result = kFalse;
  if (record.ok == true && result == kNil) result = kTrue;
  meaning.value = result != kNil && meaning.returned ? symbols_.intern(Exchange{or_nil(record.value), result})
                                                     : or_nil(record.value);
  return meaning;
}

// Its texts were kept as they were spelt, in case it was a store's.
void Interpreter::restore_numbers(Record& record) {
  for (Value* value : {&record.value, &record.result, &record.reply}) {
    const auto* text = symbols_.find<std::string>(*value);
    if (text != nullptr)
      *value = record.is_csv ? parse_value(std::string(*text), symbols_)
                             : text_value(std::string(*text), symbols_);
  }
}

std::optional<Meaning> Interpreter::meaning_of(const Record& written, bool has_end) {
  Record record = written;
  if (record.is_jepsen && !options_.any_operation && history_.model != BuiltinModel::multi_register &&
      is_transaction(record.value, symbols_))
    refuse_transactions();
  const auto [action, carries] = known(record.name);
  if (!record.is_jepsen) threads_.note(record.thread, record.place, symbols_);
  if (record.is_exact_text && history_.model != BuiltinModel::kv) restore_numbers(record);
  if (!has_end) record.result = kAbsent;
  if (carries == Carries::reads_and_writes && is_transaction(record.result, symbols_))
    record.reply = std::exchange(record.result, kAbsent);
  if (carries && (record.reply != kAbsent || (record.is_jepsen && has_end))) merge_reply(record, *carries);
  if (carries) take_status_from_result(record, *carries);
  Meaning meaning{action, kNil, record.key, has_end && record.status != Status::unknown};
  if (record.status == Status::failed && !carries) return of_refusal(record, Carries::nothing, meaning);
  if (carries && (record.status == Status::failed || (record.status == Status::refused && has_end))) {
    return has_end ? of_refusal(record, *carries, meaning) : of_refusal(record, Carries::nothing, meaning);
  }
  return carries ? of_builtin(record, *carries, meaning) : of_own(record, meaning);
}

void Interpreter::finish() {
  if (first_read_with_no_value_ && !any_read_has_a_value_ && !reading_.ignored_fields.empty())
    throw RecordError(*first_read_with_no_value_,
                      ("no read has a value" + advice_on_missing("value", reading_)).c_str());
  if (first_collection_read_ && !stores_collections_ && is_register(history_.model) &&
      !options_.any_operation && !options_.initial) {
    throw RecordError(*first_collection_read_,
                      "the read returns a collection, and nothing writes one: this is a history of a bank "
                      "or the like, for which bhat has no model");
  }
  std::vector<std::string>& notes = reading_.notes;
  if (dropped_ > 0)
    notes.push_back(
        fmt::format("Left out, as not having happened: {} that failed. One that may yet have taken effect "
                    "should say timeout.",
                    show_count(dropped_, "operation")));
  if (refused_ > 0 && !history_.contract && !options_.contract)
    notes.push_back(fmt::format("Not judged: {}. Only a --contract with a capacity says when it may be full.",
                                show_count(refused_, "refusal")));
  if (results_are_flags_ && dropped_ + refused_ > 0)
    notes.emplace_back("A result of 1 was taken as success, and 0 as failure.");
  if (results_are_codes_) notes.emplace_back("A result of 0 was taken as success, as each release has it.");
  if (deletes_answer_)
    notes.emplace_back(
        "A delete that returned false was taken as a get that found nothing. Not judged: whether the key was "
        "there "
        "for one that returned true.");
  if (stores_no_text_)
    notes.emplace_back(
        "A stored value such as [1] was read as a list, and null as no value. To make either a text, give it "
        "JSON's "
        "quotes inside the cell.");
  if (store_result_ && !store_results_echo_)
    notes.push_back(fmt::format("The result {} was taken as success, since no change has another.",
                                symbols_.show(*store_result_)));
}

}  // namespace bhat::formats
