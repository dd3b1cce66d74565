#include "formats/jepsen_values.hpp"

#include <algorithm>

#include "formats/layout.hpp"
#include "history/builtin_operations.hpp"

namespace bhat::formats {
namespace {

const List* pair_in(Value value, const Symbols& symbols) {
  const auto* list = symbols.find<List>(value);
  return list != nullptr && list->size() == 2 && list->front() != kNil && !is_transaction(value, symbols)
             ? list
             : nullptr;
}

// A cas of [key [expected new]], or a call of [key nil].
bool shows_a_key(const Event& event, const Assembler& assembler, const Symbols& symbols) {
  const List* pair = pair_in(event.value, symbols);
  if (pair == nullptr || event.type != EventType::call || symbols.find<List>(pair->front()) != nullptr)
    return false;
  if (assembler.is_cas(event.name)) return symbols.find<List>(pair->back()) != nullptr;
  return is_transaction(pair->back(), symbols) || (pair->back() == kNil && !assembler.is_write(event.name));
}

}  // namespace

void take_jepsens_keys(std::deque<Event>& events, Assembler& assembler, const ReadOptions& options) {
  const Symbols& symbols = assembler.symbols();
  // Only a success has a value that counts.
  const auto counts = [](const Event& event) {
    return event.status == Status::succeeded && or_nil(event.value) != kNil;
  };
  const auto is_no_pair = [&](const Event& event) {
    return counts(event) && pair_in(event.value, symbols) == nullptr;
  };
  const auto suggests_a_key = [&](const Event& event) {
    const List* pair = counts(event) ? pair_in(event.value, symbols) : nullptr;
    const bool reads_a_set = pair != nullptr && assembler.name(event.name) == "read" &&
                             !is_collection(pair->front(), symbols) && is_collection(pair->back(), symbols);
    return pair != nullptr && (assembler.is_write(event.name) || reads_a_set);
  };
  if (ignores(options, "key") ||
      std::ranges::any_of(events, [](const Event& event) { return event.key != kNil; }))
    return;
  const auto odd = std::ranges::find_if(events, is_no_pair);
  if (std::ranges::any_of(events,
                          [&](const Event& event) { return shows_a_key(event, assembler, symbols); })) {
    if (odd != events.end())
      throw RecordError(odd->place,
                        fmt::format("the value {} is no pair of a key and a value, as the others of "
                                    "jepsen.independent are. If they are plain pairs, give --ignore key",
                                    symbols.show(odd->value))
                            .c_str());
  } else if (odd != events.end() || (options.any_operation && !options.prefer_builtin) ||
             std::ranges::none_of(events, suggests_a_key) ||
             std::ranges::any_of(events, [&](const Event& event) { return assembler.is_cas(event.name); })) {
    return;
  }
  assembler.note(
      "Each value was taken as jepsen.independent's [key value]. If they are plain pairs, give --ignore "
      "key.");
  for (Event& event : events) {
    if (const List* pair = pair_in(event.value, symbols))
      std::tie(event.key, event.value) = std::pair(pair->front(), pair->back());
  }
}

bool is_transaction(Value value, const Symbols& symbols) {
  const auto* list = symbols.find<List>(value);
  return list != nullptr && !list->empty() && std::ranges::all_of(*list, [&](Value item) {
           const auto* access = symbols.find<List>(item);
           const auto* verb = access != nullptr && !access->empty() && access->size() <= 3
                                  ? symbols.find<std::string>(access->front())
                                  : nullptr;
           return verb != nullptr && is_among(plain_spelling(*verb), "r w read write append send poll");
         });
}

void refuse_transactions() {
  throw Error(
      "this is a history of transactions, which bhat does not judge; Elle does. If each only reads and "
      "writes "
      "registers, and must do so in one instant, give --model multi-register");
}

bool is_collection(Value value, const Symbols& symbols) {
  const auto* text = symbols.find<std::string>(value);
  return symbols.find<List>(value) != nullptr ||
         (text != nullptr && text->ends_with('}') && (text->starts_with('{') || text->starts_with("#{")));
}

}  // namespace bhat::formats
