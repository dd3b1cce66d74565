#include "formats/assembler.hpp"

#include <bhat/text.hpp>

#include <algorithm>
#include <queue>

#include "formats/layout.hpp"
#include "formats/model_choice.hpp"
#include "formats/narrow_counter.hpp"

namespace bhat::formats {
namespace {

// In an action, until the end of the file: only the etcd dialect has this operation.
constexpr std::uint32_t kDisputed = 1U << 31;

std::vector<Lane> in_dialect(const std::vector<Lane>& lanes, Dialect dialect) {
  std::vector<Lane> kept;
  for (const Lane& lane : lanes) {
    Lane own{.thread = lane.thread};
    for_each_operation(lane, [&](Operation op) {
      const auto action = static_cast<std::uint32_t>(op.action);
      op.action = static_cast<Action>(action & ~kDisputed);
      if (action < kDisputed || dialect == Dialect::etcd) append(own, op);
    });
    if (!own.values.empty()) kept.push_back(std::move(own));
  }
  return kept;
}

// Each operation goes to a thread that is free by its begin, so that threads order nothing that stamps do
// not.
std::vector<Lane> with_threads_made_up(const std::vector<Lane>& lanes) {
  std::vector<Operation> ops;
  for (const Lane& lane : lanes) for_each_operation(lane, [&](const Operation& op) { ops.push_back(op); });
  std::ranges::stable_sort(ops, {}, &Operation::begin);
  std::priority_queue<std::pair<Stamp, ThreadId>, std::vector<std::pair<Stamp, ThreadId>>, std::greater<>>
      busy_until;
  for (Operation& op : ops) {
    op.thread = std::ssize(busy_until);
    if (!busy_until.empty() && busy_until.top().first < op.begin) {
      op.thread = busy_until.top().second;
      busy_until.pop();
    }
    busy_until.emplace(pending(op) ? op.begin : op.end, op.thread);
  }
  return make_lanes(ops);
}

}  // namespace

void Assembler::set_initial(Value initial) {
  if (std::exchange(initial_, initial).value_or(initial) != initial) throw Error("a second initial value");
}

void Assembler::set_model(std::string_view name) {
  const auto model = parse_name<BuiltinModel>(name, kModelNames, "model");
  if (model_.value_or(model) != model) throw Error("a second model");
  if (interpreter_ && !options_.model && file_.history.model != model)
    throw Error("the model must be named before the operations");
  model_ = model;
}

void Assembler::set_contract(std::string_view text) {
  if (model_.value_or(BuiltinModel::queue) != BuiltinModel::queue) throw Error("only a queue has a contract");
  set_model("queue");
  file_.history.contract = parse_contract(text);
}

Index Assembler::number_of_name(std::string_view name) {
  constexpr std::size_t kFew = 16;
  for (Index number = 0; number < std::min(names_.size(), kFew); ++number) {
    if (names_[number].written == name) return number;
  }
  const auto [known, is_new] = later_names_.try_emplace(std::string(name), names_.size());
  if (is_new) names_.push_back(operation_name(name, options_));
  return known->second;
}

void Assembler::note_ignored(std::string_view field) {
  constexpr std::size_t kMostNamed = 100;
  std::vector<std::string>& ignored = file_.reading.ignored_fields;
  if (!field.empty() && ignored.size() < kMostNamed && std::ranges::count(ignored, field) == 0)
    ignored.emplace_back(field);
}

void Assembler::choose_model() {
  std::optional<BuiltinModel> model = named_model();
  file_.model_was_named = model.has_value();
  if (!model && !options_.any_operation) model = infer_model(first_records_, names_, symbols());
  if (!model && options_.prefer_builtin && is_jepsen_)
    model = model_that_fits(first_records_, names_, symbols());
  if (is_jepsen_ && !file_.model_was_named &&
      model.value_or(BuiltinModel::plain_register) == BuiltinModel::plain_register)
    model = BuiltinModel::cas_register;
  file_.history.model = model.value_or(BuiltinModel::plain_register);
  interpreter_.emplace(options_, names_, first_records_, file_);
  for (const Record& record : std::exchange(first_records_, {})) put_in_lane(record);
}

void Assembler::add(const Record& record) {
  if (interpreter_) return put_in_lane(record);
  first_records_.push_back(record);
  if (first_records_.size() == kEnoughToChooseBy) choose_model();
}

void Assembler::put_in_lane(const Record& record) try {
  const bool ends = record.end && !stands_for_never(record.begin, *record.end);
  if (ends && record.end->number() < record.begin.number() && record.status != Status::unknown) {
    const bool may_have_wrapped =
        record.begin.digits - record.end->digits > 60'000 && record.begin.digits <= UINT32_MAX;
    throw Error("the operation ends at {}, before it begins at {}{}", show_decimal(record.end->number()),
                show_decimal(record.begin.number()),
                record.end->digits <= 0 ? "; leave the end empty if it never returned"
                : may_have_wrapped      ? "; has the counter wrapped?"
                                        : "");
  }
  const std::optional<Meaning> meaning = interpreter_->meaning_of(record, ends);
  if (!meaning) return;
  scale_.make_room(record.begin, lanes_.lanes());
  if (meaning->returned) scale_.make_room(*record.end, lanes_.lanes());
  any_disputed_ = any_disputed_ || meaning->disputed;
  // A read that says nothing may not have said its key either.
  const bool says_nothing =
      meaning->value == kNil && (meaning->disputed || !meaning->returned) && meaning->action == Action::read;
  if (meaning->key == kNil && !first_with_no_key_ && !says_nothing) first_with_no_key_ = record.place;
  const auto action =
      static_cast<Action>(static_cast<std::uint32_t>(meaning->action) | (meaning->disputed ? kDisputed : 0));
  lanes_.add({or_nil(record.thread), action, meaning->value, scale_.held(record.begin),
              meaning->returned ? scale_.held(*record.end) : kNever, 0, meaning->key});
} catch (const Error& error) {
  throw RecordError(record.place, error.what());
}

// One key tells nothing apart. But a file that is converted keeps it: it shows the model, and others may be
// merged with it.
void Assembler::settle_keys(std::vector<Lane>& lanes) {
  Value first = kNil;
  bool several = false;
  for (const Lane& lane : lanes) {
    for (const Value key : lane.keys) {
      several = several || (key != kNil && first != kNil && key != first);
      if (key != kNil) first = key;
    }
  }
  if (several && first_with_no_key_)
    throw RecordError(*first_with_no_key_, "the operation has no key, but others have several");
  if (several && !key_field_.empty() && plain_spelling(key_field_) != "key")
    note(fmt::format(
        "The field \"{0}\" was taken to tell objects apart. If there is only one, give --ignore {0}.",
        printable(key_field_)));
  for (Lane& lane : lanes) {
    if (several) continue;
    lane.keys = options_.prefer_builtin && first != kNil ? std::vector(lane.values.size(), first)
                                                         : std::vector<Value>{};
  }
}

void Assembler::settle_dialect(std::vector<Lane> lanes) {
  const Dialect dialect = options_.dialect.value_or(dialect_);
  if (is_jepsen_ || any_disputed_) file_.reading.dialect = dialect;
  if (any_disputed_)
    file_.in_other_dialect = in_dialect(lanes, dialect == Dialect::etcd ? Dialect::knossos : Dialect::etcd);
  file_.history.lanes = any_disputed_ ? in_dialect(lanes, dialect) : std::move(lanes);
}

HistoryFile Assembler::finish() && {
  if (!interpreter_) choose_model();
  History& history = file_.history;
  interpreter_->finish();
  scale_.finish(file_.reading.notes);
  const bool starts_at_nil = history.model == BuiltinModel::kv || (is_jepsen_ && is_register(history.model));
  // A file that was converted with no model named has a single register's.
  if (history.model == BuiltinModel::multi_register && model_ && model_ != history.model) initial_.reset();
  history.initial = initial_.value_or(starts_at_nil ? kNil : 0);

  leave_greatest_ends_open(lanes_.lanes(), symbols());
  if (!options_.no_wrap && !is_jepsen_) refuse_wrapped(lanes_.lanes(), symbols());
  history.lanes = std::move(lanes_).finish();
  allow_for_skew(history, held_skew(options_, symbols()));
  settle_keys(history.lanes);
  settle_dialect(ignores(options_, "thread") ? with_threads_made_up(history.lanes)
                                             : std::move(history.lanes));
  return std::move(file_);
}

}  // namespace bhat::formats
