// The binary history format. docs/formats.md has the layout.
#pragma once

#include <bhat/files.hpp>
#include <bhat/history_file.hpp>

#include "formats/chunks.hpp"

namespace bhat::formats {

inline constexpr std::size_t kSliceOperations = std::size_t{1} << 13;

void write_binary(const History& history, AtomicFile& file);

/// Whether it starts as a binary history does.
bool is_binary(Input& input);

/// Reads a slice of time at a time. Throws Error with the byte offset and the cause.
class SliceReader {
 public:
  explicit SliceReader(Input& input) : input_(input), chunks_(input) {}

  /// Adds the next slice to `history`, and before the first its symbols, model and initial value. Returns a
  /// horizon: every operation that begins before it has now been given. Nothing once there are no more.
  std::optional<Stamp> next(History& history);

  /// Once there are no more.
  [[nodiscard]] bool cut_short() const { return !ended_; }
  [[nodiscard]] bool has_keys() const { return keyed_; }
  [[nodiscard]] std::uint64_t operations() const { return operations_; }

 private:
  void read_slice(std::string_view content, History& history);

  Input& input_;
  ChunkReader chunks_;
  Stamp horizon_ = std::numeric_limits<Stamp>::min();
  std::uint64_t operations_ = 0;
  bool keyed_ = false;
  bool started_ = false;
  bool ended_ = false;
};

HistoryFile read_binary(Input& input, const ReadOptions& options);

}  // namespace bhat::formats
