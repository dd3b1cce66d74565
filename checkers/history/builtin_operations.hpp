// The operations that each built-in model has, and what people call them.
#pragma once

#include <bhat/model.hpp>

namespace bhat {

/// What an operation's value is in a history.
enum class Carries : std::uint8_t {
  what_it_stores,
  what_it_saw,
  expected_and_new,  ///< A list of the two. With the result false, it saw another value.
  what_it_put_in,    ///< Nil if it was refused.
  what_it_took_out,  ///< Nil if it found nothing.
  an_element,        ///< By itself if the result was true, as most are. See `answer_of`.
  all_elements,      ///< A sorted list.
  reads_and_writes,  ///< A list of [":read" or ":write", register, value].
  nothing,
};

struct BuiltinOperation {
  std::string_view action;  ///< Its name in a history.
  Carries carries;
  std::string_view spellings;  ///< Parted by spaces. The first is the one that is shown.
};

std::span<const BuiltinOperation> operations_of(BuiltinModel model);

/// In lower case, and without the marks and spaces between its words: `Push_Back()` is `pushback`.
std::string plain_spelling(std::string_view name);
/// Whether `words`, which are parted by spaces, include `word`.
bool is_among(std::string_view word, std::string_view words);

/// Null if the model has none that goes by that plain spelling.
const BuiltinOperation* find_operation(BuiltinModel model, std::string_view spelling);

/// Throws Error, which names any models that do have an operation of that name.
[[noreturn]] void refuse_operation(BuiltinModel model, std::string_view name);

/// What a set's add, remove or contains returned: true, false, or nil if that is not known.
inline Value answer_of(const Call& call) {
  return call.pending() ? kNil : call.whole() == call.value() ? kTrue : call.result();
}

inline bool is_register(BuiltinModel model) { return model <= BuiltinModel::cas_register; }
/// The others start empty, or unlocked.
inline bool has_initial_value(BuiltinModel model) { return is_register(model) || model >= BuiltinModel::kv; }

}  // namespace bhat
