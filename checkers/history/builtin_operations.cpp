#include "history/builtin_operations.hpp"

#include <bhat/error.hpp>
#include <bhat/text.hpp>

#include <fmt/ranges.h>

#include <algorithm>

namespace bhat {
namespace {

constexpr auto kRegisterOperations = std::to_array<BuiltinOperation>(
    {{"read", Carries::what_it_saw, "read r rd get load"},
     {"write", Carries::what_it_stores, "write w wr put set store publish"},
     {"cas", Carries::expected_and_new,
      "cas compareandswap compareandset compareexchange compareexchangestrong cmpxchg"}});
constexpr auto kQueueOperations = std::to_array<BuiltinOperation>(
    {{"enqueue", Carries::what_it_put_in, "enqueue enq push pushback put offer add insert send produce"},
     {"dequeue", Carries::what_it_took_out,
      "dequeue deq pop popfront get take poll remove recv receive consume"}});
constexpr auto kStackOperations = std::to_array<BuiltinOperation>(
    {{"push", Carries::what_it_put_in, "push pushback"}, {"pop", Carries::what_it_took_out, "pop popback"}});
constexpr auto kMutexOperations = std::to_array<BuiltinOperation>(
    {{"acquire", Carries::nothing, "acquire lock"}, {"release", Carries::nothing, "release unlock"}});
constexpr auto kSetOperations = std::to_array<BuiltinOperation>(
    {{"add", Carries::an_element, "add insert"},
     {"remove", Carries::an_element, "remove delete del erase"},
     {"contains", Carries::an_element, "contains has member exists find lookup"},
     {"read", Carries::all_elements, "read"}});
constexpr auto kKvOperations =
    std::to_array<BuiltinOperation>({{"read", Carries::what_it_saw, "get read r load lookup"},
                                     {"write", Carries::what_it_stores, "put write w set store"},
                                     {"append", Carries::what_it_stores, "append"},
                                     {"write", Carries::nothing, "delete del remove erase"}});
constexpr auto kMultiRegisterOperations =
    std::to_array<BuiltinOperation>({{"txn", Carries::reads_and_writes, "txn transaction read write"}});

std::string_view shown_name(const BuiltinOperation& operation) {
  return operation.spellings.substr(0, operation.spellings.find(' '));
}

}  // namespace

std::span<const BuiltinOperation> operations_of(BuiltinModel model) {
  static constexpr std::array<std::span<const BuiltinOperation>, kModelNames.size()> kByModel{
      std::span(kRegisterOperations).first(2),
      kRegisterOperations,
      kQueueOperations,
      kStackOperations,
      kMutexOperations,
      kSetOperations,
      kKvOperations,
      kMultiRegisterOperations};
  return kByModel.at(static_cast<std::size_t>(model));
}

std::string plain_spelling(std::string_view name) {
  std::string plain;
  for (const char c : name) {
    if (c >= 'A' && c <= 'Z')
      plain += static_cast<char>(c - 'A' + 'a');
    else if (std::string_view(" \t_-.:()?!\xC2\xA0").find(c) == std::string_view::npos)
      plain += c;
  }
  return plain;
}

bool is_among(std::string_view word, std::string_view words) {
  for (std::size_t at = words.find(word); !word.empty() && at != std::string_view::npos;
       at = words.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    if ((at == 0 || words[at - 1] == ' ') && (end == words.size() || words[end] == ' ')) return true;
  }
  return false;
}

const BuiltinOperation* find_operation(BuiltinModel model, std::string_view spelling) {
  if (spelling.starts_with("try")) spelling.remove_prefix(3);
  for (const BuiltinOperation& operation : operations_of(model)) {
    if (is_among(spelling, operation.spellings)) return &operation;
  }
  return nullptr;
}

void refuse_operation(BuiltinModel model, std::string_view name) {
  std::vector<std::string_view> others;
  for (std::size_t other = 0; other < kModelNames.size(); ++other) {
    if (find_operation(static_cast<BuiltinModel>(other), plain_spelling(name)) != nullptr)
      others.push_back(kModelNames[other]);
  }
  if (!others.empty()) {
    throw Error("the model {} has no operation {}; use --model {}", bhat::name(model), printable(name),
                fmt::join(others, " or "));
  }
  for (const BuiltinOperation& operation : operations_of(model)) others.push_back(shown_name(operation));
  throw Error(
      "no built-in model has an operation \"{0}\". If it is a {1}'s {2}, say so, as in --op {3}={0}; "
      "otherwise this is a "
      "history of another kind, which needs a model of your own",
      printable(name), bhat::name(model), fmt::join(others, " or "), others.back());
}

void require_action(BuiltinModel model, Action action, const Symbols& symbols) {
  if (std::ranges::count(operations_of(model), symbols.name(action), &BuiltinOperation::action) == 0)
    refuse_operation(model, symbols.name(action));
}

std::string label(const Operation& op, const Symbols& symbols) {
  const bool unknown = pending(op) && (op.action == Action::read || op.action == Action::dequeue);
  if (unknown || (op.value == kNil && op.action > Action::dequeue)) return symbols.show(op.action);
  if (op.action == Action::enqueue && op.value == kNil) return "enqueue → false";
  return fmt::format("{} {}", symbols.show(op.action), symbols.show(op.value));
}

std::string label(const Operation& op, const Symbols& symbols, BuiltinModel model) {
  const std::span<const BuiltinOperation> operations = operations_of(model);
  const auto found = std::ranges::find(operations, symbols.name(op.action), &BuiltinOperation::action);
  if (model <= BuiltinModel::queue || found == operations.end()) return label(op, symbols);
  const std::string_view name = shown_name(*found);
  const std::string value = symbols.show(op.value);
  switch (found->carries) {
    case Carries::what_it_took_out:
    case Carries::what_it_saw:
    case Carries::all_elements:
      return pending(op) ? std::string(name)
                         : fmt::format("{} → {}", name, op.value == kNil ? "nothing" : value);
    case Carries::what_it_put_in:
      return fmt::format("{} {}", name, op.value == kNil ? "→ false" : value);
    case Carries::an_element: {
      const Call call(op, symbols);
      return fmt::format("{} {}{}", name, symbols.show(call.value()),
                         answer_of(call) == kNil ? "" : " → " + symbols.show(answer_of(call)));
    }
    case Carries::nothing:
      return std::string(name);
    default:
      return fmt::format("{} {}", name, value);
  }
}

}  // namespace bhat
