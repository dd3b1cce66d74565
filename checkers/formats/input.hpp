// Buffered bytes from a file or a pipe.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace bhat::formats {

/// Fills the start of its argument and says how much: 0 only at the end.
using Source = std::function<std::size_t(std::span<char>)>;

/// `-` is standard input.
Source open_source(const std::filesystem::path& path);

class Input {
 public:
  static constexpr std::size_t kMaxLine = std::size_t{1} << 20;
  /// So many bytes past the end of any view may be read, as simdjson wants.
  static constexpr std::size_t kPadding = 64;

  explicit Input(Source source) : source_(std::move(source)) {}

  /// The next `size` bytes, or all that are left. A view lasts until the next call.
  std::string_view peek(std::size_t size);
  std::string_view take(std::size_t size);

  /// The next line without its ending. Throws Error past kMaxLine.
  std::optional<std::string_view> take_line();

  /// The number of the line that was last asked for.
  [[nodiscard]] std::uint64_t line() const { return line_; }

 private:
  bool fill();
  [[nodiscard]] std::string_view buffered() const { return {buffer_.data() + begin_, end_ - begin_}; }

  Source source_;
  std::vector<char> buffer_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  std::uint64_t line_ = 0;
};

}  // namespace bhat::formats
