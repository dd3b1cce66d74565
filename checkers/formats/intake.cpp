#include "formats/intake.hpp"

#include <bhat/model.hpp>
#include <bhat/text.hpp>

#include <algorithm>

#include "formats/scalars.hpp"
#include "formats/text_writer.hpp"
#include "history/builtin_operations.hpp"

namespace bhat::formats {
namespace {

std::optional<bool> flag_named(std::string_view word) {
  if (word == "1" || word == "0") return word == "1";
  const std::string lower = lower_case(word);
  if (is_among(lower, "true yes y t 1.0")) return true;
  return is_among(lower, "false no n f 0.0") ? std::optional(false) : std::nullopt;
}

EventType event_named(std::string_view word, Fields& fields) {
  if (word == "invoke") return EventType::call;
  if (word == "fail") fields.status = Status::failed;
  if (word == "ok" || word == "fail") return EventType::reply;
  const std::string plain = plain_spelling(word);
  if (!fields.is_jepsen && is_among(plain, "invoke invoked invocation inv call begin start request enter"))
    return EventType::call;
  if (!fields.is_jepsen && is_among(plain, "return returned ret response resp res end finish stop exit"))
    return EventType::reply;
  const std::optional<Status> status =
      !fields.is_jepsen || is_among(plain, "fail info") ? status_named(word) : std::nullopt;
  if (!status)
    throw Error("the type is \"{}\", not invoke, {}, fail or info", printable(word),
                fields.is_jepsen ? "ok" : "return");
  fields.status = std::max(fields.status, *status);
  return EventType::reply;
}

}  // namespace

void Intake::start_merged_file() {
  if (std::exchange(merging_, true) && ++file_ == 0) throw Error("more than 65536 files, which is the limit");
}

void Intake::prepare(const Layout& layout) {
  layout.require_no_conflict();
  for (const std::size_t at : layout.ignored) assembler_.note_ignored(layout.names()[at]);
  if (layout.has(Field::time) && !layout.has(Field::event)) assembler_.note_ignored(layout.name(Field::time));
  for (const std::size_t at : layout.keys) assembler_.note_key_field(layout.names()[at]);
  if (layout.has(Field::event) && merging_ && (layout.is_jepsen || !layout.has(Field::time)))
    throw Error("its events are in order only among themselves, so it cannot be merged with other files");
}

// A record that names the model, the initial value or the contract. In CSV it is a row with that as its op.
bool Intake::take_setting(const Row& row) {
  const bool as_row = row.layout.has(Field::op);
  const std::string_view op = as_row ? trim(row[Field::op].text) : "";
  if (as_row &&
      (row[Field::op].syntax != Cell::Syntax::csv || (op != "model" && op != "initial" && op != "contract")))
    return false;
  const auto setting = [&](Field field, std::string_view name) {
    return as_row ? (op == name ? &row[Field::value] : nullptr)
                  : (row.layout.has(field) ? &row[field] : nullptr);
  };
  const Cell* model = setting(Field::model, "model");
  const Cell* initial = setting(Field::initial, "initial");
  const Cell* contract = setting(Field::contract, "contract");
  if (model != nullptr) assembler_.set_model(model->word(room_));
  if (initial != nullptr)
    assembler_.set_initial(or_nil(initial->value(assembler_.symbols(), assembler_.is_kv())));
  if (contract != nullptr) assembler_.set_contract(contract->word(room_));
  return model != nullptr || initial != nullptr || contract != nullptr;
}

Status Intake::status_by_code(Wide code, const std::string& name) {
  // Programs differ on which code is success. But one of the usual three that never changes is, and so is 0
  // beside negative ones.
  const bool is_usual = code == 0 || code == 1 || code == 200;
  if (!status_code_ && (is_usual || code < 0)) {
    status_code_ = std::max<Wide>(code, 0);
    assembler_.note(fmt::format(R"(In "{}", {} was taken as success.)", printable(name), *status_code_));
  }
  if (code < 0 && status_code_ == 0) return Status::unknown;
  if (code == status_code_ && (code != 1 || !status_was_blank_)) return Status::succeeded;
  throw Error(
      R"("{0}" has the code {1}, and bhat cannot tell which codes are success; write ok, fail or timeout, or give --field ok={0} if 1 is success and 0 is not)",
      printable(name), code);
}

Status Intake::status_by(Field field, std::string_view word, const std::string& name) {
  const std::optional<bool> flag = flag_named(word);
  const std::optional<Wide> code = parse_integer(word);
  if (field == Field::timeout && code == 1 && plain_spelling(name) == "timeout")
    throw Error(R"("{0}" is 1, which may be a flag or a time; write true, or give --ignore {0})",
                printable(name));
  if (flag && field == Field::failed) return *flag ? Status::failed : Status::succeeded;
  if (flag && field == Field::timeout) return *flag ? Status::unknown : Status::succeeded;
  if (const std::optional<Status> status = status_named(word)) return *status;
  if (field == Field::timeout) return Status::succeeded;  // It is how long the call could have taken.
  if (code) return status_by_code(*code, name);
  throw Error(
      R"("{0}" is "{1}", not ok, fail, timeout or the like; if it does not say how the operation went, give --ignore {0})",
      printable(name), printable(word));
}

void Intake::read_error(std::string_view word, const std::string& name, Fields& fields) {
  const std::string plain = plain_spelling(word);
  fields.has_error =
      !plain.empty() && !is_among(plain, "0 00 false no none <nil> {} [] noerror ok success n/a na nan");
  if (!fields.has_error || fields.is_jepsen) return;
  const Status status = status_named(word).value_or(Status::unknown);
  fields.status = std::max(fields.status, status == Status::succeeded ? Status::unknown : status);
  if (fields.status == Status::unknown && !std::exchange(any_error_, true))
    assembler_.note(fmt::format(
        R"(An operation whose "{0}" says something, such as "{1}", may or may not have happened. If that is no error, give --ignore {0}.)",
        printable(name), printable(word)));
}

void Intake::read_outcome(Field field, const Cell& cell, const std::string& name, Fields& fields) {
  if (cell.is_blank()) {
    status_was_blank_ = status_was_blank_ || field == Field::status;
    return;
  }
  const std::string_view word = cell.word(room_);
  if (field == Field::error) {
    read_error(word, name, fields);
  } else if (field == Field::ok && flag_named(word)) {
    fields.ok = flag_named(word) == true && fields.ok != false;
  } else {
    fields.status = std::max(fields.status, status_by(field, word, name));
  }
}

// Whatever a field is called, such a word in it cannot be passed over.
void Intake::look_for_failures(const Row& row) {
  for (const std::size_t at : row.layout.unknown) {
    const std::string_view text = row.cells[at].text;
    if (text.size() < 4 || text.size() > 14 || text.back() == '}' ||
        (text.back() >= '0' && text.back() <= '9'))
      continue;
    if (const std::string_view word = row.cells[at].word(room_); is_surely_a_failure(word)) {
      throw Error(
          R"("{0}" is "{1}"; give --field status={0} if that is how the operation went, or else --ignore {0})",
          printable(row.layout.names()[at]), printable(word));
    }
  }
}

// Two files may each have a thread 0.
Value Intake::own_thread(Value thread) {
  if (or_nil(thread) == kNil) thread = file_;
  if (file_of_thread_.try_emplace(thread, file_).first->second == file_) return thread;
  return assembler_.symbols().intern(
      List{thread, assembler_.symbols().intern(fmt::format("in file {}", file_ + 1))});
}

void Intake::read_fields(const Row& row, std::uint64_t line, Fields& fields) {
  Symbols& symbols = assembler_.symbols();
  fields.place = place_of(line);
  fields.is_csv = row.cells[0].syntax == Cell::Syntax::csv;
  if (!row.layout.has(Field::op) && !fields.is_jepsen)
    throw Error("\"op\" is missing{}", assembler_.advice_on("op"));
  fields.name = assembler_.number_of_name(row.layout.has(Field::op) ? row[Field::op].word(room_) : "txn");
  fields.is_exact_text = assembler_.may_be_of_kv(fields.name);
  for (const auto& [field, at] : row.layout.outcomes)
    read_outcome(field, row.cells[at], row.layout.names()[at], fields);
  if (!fields.is_jepsen) look_for_failures(row);

  fields.value = row[Field::value].value(symbols, fields.is_exact_text, fields.is_jepsen);
  if (row.layout.has(Field::result))
    fields.result = row[Field::result].value(symbols, fields.is_exact_text, fields.is_jepsen);
  if (row.layout.has(Field::desired) && or_nil(fields.value) == kNil)
    fields.value = row[Field::desired].value(symbols);
  if (row.layout.has(Field::expected) && assembler_.is_cas(fields.name) &&
      symbols.find<List>(fields.value) == nullptr && !row[Field::expected].text.empty()) {
    const Value desired = row.layout.has(Field::desired) ? row[Field::desired].value(symbols) : fields.value;
    fields.value = symbols.intern(List{or_nil(row[Field::expected].value(symbols)), or_nil(desired)});
  }
  for (const std::size_t at : row.layout.keys) {
    const Value key = or_nil(Cell{trim(row.cells[at].text), row.cells[at].syntax}.value(symbols, true, true));
    if (key != kNil) fields.key = fields.key == kNil ? key : symbols.intern(List{fields.key, key});
  }
}

void Intake::take_event(const Row& row, std::uint64_t line) {
  Symbols& symbols = assembler_.symbols();
  if (assembler_.has_records())
    throw Error("this is a call or a return, but the records before it are whole operations");
  Event event;
  event.is_jepsen = row.layout.is_jepsen;
  event.thread = row[Field::thread].value(symbols);
  if (merging_) event.thread = own_thread(event.thread);
  if (const auto* name = symbols.find<std::string>(event.thread);
      name != nullptr && name->find("nemesis") != std::string::npos)
    return events_.note_nemesis();
  event.type = event_named(row[Field::event].word(room_), event);
  read_fields(row, line, event);
  if (row.layout.has(Field::time)) event.time = row[Field::time].stamp(row.layout.name(Field::time));
  if (row.layout.has(Field::index)) event.index = or_nil(row[Field::index].value(symbols));
  events_.add(event);
}

void Intake::add(const Layout& layout, std::span<const Cell> cells, std::uint64_t line) {
  const Row row{layout, cells};
  if (take_setting(row)) return;
  if (layout.has(Field::event)) return take_event(row, line);
  if (!events_.empty())
    throw Error("this is a whole operation, but the records before it are calls and returns");
  Record record;
  record.thread = row[Field::thread].value(assembler_.symbols());
  if (merging_) record.thread = own_thread(record.thread);
  if (or_nil(record.thread) == kNil && !needs_no_thread())
    throw Error("\"thread\" is missing{}", assembler_.advice_on("thread"));
  read_fields(row, line, record);
  const std::optional<WrittenStamp> begin =
      layout.has(Field::begin) ? row[Field::begin].stamp(layout.name(Field::begin)) : std::nullopt;
  if (!begin) throw Error("\"begin\" is missing{}", assembler_.advice_on("begin"));
  record.begin = *begin;
  if (layout.has(Field::end)) record.end = row[Field::end].stamp(layout.name(Field::end));
  any_end_ = any_end_ || layout.has(Field::end);
  assembler_.add(record);
}

void Intake::add_setting(const std::string& name, const Cell& cell) {
  const Layout layout({name}, options_);
  if (layout.has(Field::op) || !take_setting({layout, {&cell, 1}})) assembler_.note_ignored(name);
}

void Intake::add(const History& history) {
  const Layout layout({"thread", "op", "value", "result", "key", "begin", "end"}, {});
  if (history.model != BuiltinModel::plain_register) assembler_.set_model(name(history.model));
  if (history.contract) assembler_.set_contract(to_text(*history.contract));
  const Symbols& symbols = history.symbols;
  if (history.initial != 0)
    assembler_.set_initial(
        Cell{value_as_json(history.initial, symbols), Cell::Syntax::json}.value(assembler_.symbols()));
  for_each_operation(history, [&](const Operation& op) {
    const Call call(op, symbols);
    const std::array<std::string, 7> texts{value_as_json(op.thread, symbols),
                                           action_as_json(op.action, symbols),
                                           value_as_json(call.value(), symbols),
                                           value_as_json(written_result(call, history.model), symbols),
                                           value_as_json(op.key, symbols),
                                           symbols.show_stamp(op.begin),
                                           pending(op) ? "" : symbols.show_stamp(op.end)};
    std::array<Cell, 7> cells;
    std::ranges::transform(texts, cells.begin(), [](const std::string& text) {
      return Cell{text, Cell::Syntax::json};
    });
    add(layout, cells, 0);
  });
}

HistoryFile Intake::finish() && {
  // With no end anywhere, nothing would be checked.
  if (const std::string advice = assembler_.advice_on("end");
      assembler_.has_records() && !any_end_ && !advice.empty())
    throw Error("no record has an \"end\"{}", advice);
  if (events_.empty() && !assembler_.has_records()) throw Error("there are no operations to check");
  std::move(events_).pair_up(assembler_, options_);
  return std::move(assembler_).finish();
}

}  // namespace bhat::formats
