// Which built-in model a history is of, where nothing names one.
#pragma once

#include <bhat/history_file.hpp>

#include "formats/record.hpp"

namespace bhat::formats {

inline constexpr std::size_t kEnoughToChooseBy = 2048;

struct OperationName {
  std::string written;
  std::string meant;               ///< The same, unless the options give it another name.
  std::string plain;               ///< Of that, as `plain_spelling` has it.
  std::string_view in_a_register;  ///< Its action there, if it has one.
  bool suggests_kv = false;
};

OperationName operation_name(std::string_view written, const ReadOptions& options);

/// The model that has most of the first records' operations. Throws RecordError if two very different ones
/// do.
BuiltinModel infer_model(std::span<const Record> records, std::span<const OperationName> names,
                         const Symbols& symbols);

/// The same, but nothing unless one model clearly fits them all.
std::optional<BuiltinModel> model_that_fits(std::span<const Record> records,
                                            std::span<const OperationName> names, const Symbols& symbols);

}  // namespace bhat::formats
