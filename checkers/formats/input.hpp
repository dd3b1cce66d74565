// Buffered bytes from a file or a pipe.
#pragma once

#include <bhat/deadline.hpp>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace bhat::formats {

/// Fills the start of its argument and says how much: 0 only at the end.
using Source = std::function<std::size_t(std::span<char>)>;

/// `bytes` must outlive it.
Source memory_source(std::string_view bytes);

class Input {
 public:
  /// Of a line, or of a record that takes several.
  static constexpr std::size_t kMaxRecord = std::size_t{1} << 20;
  /// So many bytes past the end of any view may be read, as simdjson wants.
  static constexpr std::size_t kPadding = 64;

  explicit Input(Source source) : source_(std::move(source)) {}

  /// The next `size` bytes, or all that are left. A view lasts until more are asked for.
  std::string_view peek(std::size_t size) {
    while (end_ - begin_ < size && fill()) {
    }
    return buffered().substr(0, size);
  }

  /// Passes over bytes that have been peeked at.
  void skip(std::size_t size) { begin_ += size; }
  /// The same, counting their lines.
  void skip_text(std::size_t size);

  std::string_view take(std::size_t size);

  /// The next line without its ending. Throws Error past kMaxRecord.
  std::optional<std::string_view> take_line();

  /// The line that the next byte is on or, after `take_line`, the line that was taken.
  [[nodiscard]] std::uint64_t line() const { return line_; }

  /// Whether the line that was taken had an ending.
  [[nodiscard]] bool line_was_ended() const { return begin_ > 0 && buffer_[begin_ - 1] == '\n'; }

  /// What is left, for another Input to read. This one must outlive it.
  Source rest();

 private:
  bool fill();
  [[nodiscard]] std::string_view buffered() const { return {buffer_.data() + begin_, end_ - begin_}; }

  Source source_;
  std::vector<char> buffer_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  std::uint64_t line_ = 1;
  bool line_taken_ = false;
  bool ended_ = false;
};

/// A file, or standard input for `-`. Its sources throw OutOfTime, even while they wait for a pipe.
class OpenFile {
 public:
  OpenFile(const std::filesystem::path& path, const Deadline& deadline);

  /// From the beginning. A pipe can be read only once, unless it is spooled.
  [[nodiscard]] Source source() const;

  /// Copies a pipe to a nameless temporary file. `unread` has all of it, from the first source.
  void spool(Input& unread);

 private:
  std::shared_ptr<const int> descriptor_;
  std::optional<std::int64_t> start_;  // Nothing for a pipe.
  Deadline deadline_;
};

}  // namespace bhat::formats
