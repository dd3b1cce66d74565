// Histories on disk. docs/formats.md describes the formats.
#pragma once

#include <bhat/deadline.hpp>
#include <bhat/history.hpp>

#include <array>
#include <filesystem>
#include <optional>

namespace bhat {

enum class Format { binary, json_lines, json, csv };
inline constexpr std::array<std::string_view, 4> kFormatNames{"binary", "jsonl", "json", "csv"};

/// What Jepsen's records mean.
enum class Dialect {
  knossos,  ///< A failed operation did not happen, and a read of nil says nothing.
  etcd,     ///< A failed cas saw another value, and a read of nil saw the register unset.
};
inline constexpr std::array<std::string_view, 2> kDialectNames{"knossos", "etcd"};

/// What is left empty comes from the file, or from its format.
struct ReadOptions {
  std::optional<Dialect> dialect;
  std::optional<BuiltinModel> model;
  std::optional<std::string> initial;  ///< As a CSV cell would spell it: `7`, `nil`, `x`.
  bool any_operation = false;          ///< It is for a model of the user's own, so no name is refused.
  Stamp skew = 0;                      ///< Every end is made later by this.
  Deadline deadline;
  std::optional<QueueContract> contract = std::nullopt;  ///< It makes the model the queue.
};

struct HistoryFile {
  History history;
  std::string format;
  /// A binary file that ends early. The history is then all that it shows up to its last whole chunk.
  bool cut_short = false;
};

/// Tells the format and the encoding from the content. `-` is standard input.
/// Throws Error, with the file, the place and the cause, if it is malformed or holds no record; and
/// OutOfTime.
HistoryFile read_history(const std::filesystem::path& path, const ReadOptions& options = {});

/// The same for a history of any operations, which must be whole.
History load_history(const std::filesystem::path& path);

/// `-` is standard output.
void save_history(const History& history, const std::filesystem::path& path, Format format);

}  // namespace bhat
