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
inline std::string_view name(Dialect dialect) { return kDialectNames.at(static_cast<std::size_t>(dialect)); }

/// What is left empty comes from the file, or from its format.
struct ReadOptions {
  std::optional<Dialect> dialect;
  std::optional<BuiltinModel> model;
  std::optional<std::string> initial;  ///< As a CSV cell would spell it: `7`, `nil`, `x`.
  bool any_operation = false;          ///< It is for a model of the user's own, so no name is refused.
  Stamp skew = 0;                      ///< Every end is made later by this.
  Deadline deadline;
  std::optional<QueueContract> contract = std::nullopt;  ///< It makes the model the queue.

  /// What bhat calls a field or an operation, and what the file does: {"begin", "t_in"}, {"write", "commit"}.
  using Names = std::vector<std::pair<std::string, std::string>>;
  Names fields{};
  Names operations{};
  std::vector<std::string> ignore{};  ///< Fields that are not to be used, whatever their names suggest.
  std::optional<std::string>
      empty{};            ///< What a dequeue or a pop gives when it finds nothing, as `initial` is spelt.
  int skew_decimals = 0;  ///< `skew` is over ten to this, in the unit that the file's stamps are written in.
  bool no_wrap = false;   ///< The stamps have not wrapped, whatever they look like.
  /// With `any_operation`: a Jepsen history that a built-in model fits is read by that.
  bool prefer_builtin = false;
};

/// How a file was understood, where that may not be what its author meant.
struct Reading {
  std::vector<std::string> ignored_fields;
  std::optional<Dialect> dialect;  ///< Of a Jepsen history, or of one in which a cas "failed".
  std::vector<std::string> notes;  ///< Whole sentences.
};

struct HistoryFile {
  History history;
  std::string format;
  /// A binary file that ends early. The history is then all that it shows up to its last whole chunk.
  bool cut_short = false;
  Reading reading{};
  std::optional<std::vector<Lane>> in_other_dialect{};  ///< If that would read it differently.
  bool model_was_named = true;                          ///< By the options or by the file.
};

/// Tells the format and the encoding from the content. `-` is standard input.
/// Throws Error, with the file, the place and the cause, if it is malformed or holds no record; and
/// OutOfTime.
HistoryFile read_history(const std::filesystem::path& path, const ReadOptions& options = {});

/// One history from several files, which have their stamps from one clock. Each file's threads are its own.
HistoryFile read_merged(std::span<const std::filesystem::path> paths, const ReadOptions& options = {});

/// A history of any operations, which must be whole.
History load_history(const std::filesystem::path& path);

/// `-` is standard output.
void save_history(const History& history, const std::filesystem::path& path, Format format);

}  // namespace bhat
