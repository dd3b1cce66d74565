#include "formats/model_choice.hpp"

#include <bhat/text.hpp>

#include <algorithm>

#include "formats/jepsen_values.hpp"
#include "history/builtin_operations.hpp"

namespace bhat::formats {
namespace {

using enum BuiltinModel;

// How many of the records, from the first, have operations of that model.
std::size_t reach_of(BuiltinModel model, std::span<const Record> records,
                     std::span<const OperationName> names) {
  std::vector<bool> has(names.size());
  for (std::size_t i = 0; i < names.size(); ++i) has[i] = find_operation(model, names[i].plain) != nullptr;
  return std::ranges::find_if(records, [&](const Record& record) { return !has[record.name]; }) -
         records.begin();
}

// Knossos spells a multi-register's reads and writes in full, and Elle does not.
bool is_knossos_transaction(const Record& record, const Symbols& symbols) {
  if (!record.is_jepsen || !is_transaction(record.value, symbols)) return false;
  return std::ranges::all_of(*symbols.find<List>(record.value), [&](Value access) {
    return is_among(plain_spelling(*symbols.find<std::string>(symbols.find<List>(access)->front())),
                    "read write");
  });
}

}  // namespace

OperationName operation_name(std::string_view written, const ReadOptions& options) {
  OperationName name{std::string(written), std::string(written)};
  for (const auto& [meant, spelt] : options.operations) {
    if (plain_spelling(spelt) == plain_spelling(written)) name.meant = meant;
  }
  name.plain = plain_spelling(name.meant);
  if (const BuiltinOperation* operation = find_operation(cas_register, name.plain))
    name.in_a_register = operation->action;
  name.suggests_kv = is_among(name.plain, "get put append");
  return name;
}

BuiltinModel infer_model(std::span<const Record> records, std::span<const OperationName> names,
                         const Symbols& symbols) {
  const auto any = [&](auto is) { return std::ranges::any_of(records, is); };
  if (records.empty()) return plain_register;
  if (std::ranges::all_of(records,
                          [&](const Record& record) { return is_knossos_transaction(record, symbols); }))
    return multi_register;
  const auto reach = [&](BuiltinModel model) { return reach_of(model, records, names); };
  constexpr std::array kSimplestFirst{plain_register, cas_register, mutex, set, kv, queue, stack};
  const BuiltinModel best = *std::ranges::max_element(kSimplestFirst, {}, reach);
  if (reach(kv) == records.size() &&
      any([&](const Record& record) { return record.key != kNil && names[record.name].suggests_kv; }))
    return kv;
  const auto refuse_as = [&](std::string_view other) {
    throw RecordError(
        records[0].place,
        fmt::format("{} could be an operation of a queue or of a {}; give --model queue or --model {}",
                    printable(names[records[0].name].written), other, other)
            .c_str());
  };
  if (best == queue && reach(stack) == records.size()) refuse_as("stack");
  const bool may_be_more =
      records.size() >= kEnoughToChooseBy && records[0].is_jepsen;  // A read may come last.
  // With no results, any adds and removes are right for a set.
  const auto has_result = [](const Record& record) {
    return or_nil(record.result) != kNil || record.ok || record.reply == kTrue || record.reply == kFalse;
  };
  if (best == set && reach(queue) == records.size() && !any(has_result) && !may_be_more) {
    if (any([&](const Record& record) { return names[record.name].plain != "add"; })) refuse_as("set");
    throw RecordError(records[0].place,
                      "it has only adds, and nothing that looks at what they did; it may be of a counter, "
                      "for which bhat has no model");
  }
  return best;
}

std::optional<BuiltinModel> model_that_fits(std::span<const Record> records,
                                            std::span<const OperationName> names,
                                            const Symbols& symbols) try {
  const BuiltinModel model = infer_model(records, names, symbols);
  const auto reads_a_number = [&](const Record& record) {
    return names[record.name].plain == "read" && record.reply >= kLowestInteger;
  };
  if (reach_of(model, records, names) < records.size() || model == multi_register ||
      (model == set && std::ranges::any_of(records, reads_a_number)))
    return std::nullopt;
  return model;
} catch (const RecordError&) {
  return std::nullopt;
}

}  // namespace bhat::formats
