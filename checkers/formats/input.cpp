#include "formats/input.hpp"

#include <bhat/error.hpp>
#include <bhat/files.hpp>

#include <algorithm>
#include <memory>

namespace bhat::formats {

Source open_source(const std::filesystem::path& path) {
  std::FILE* opened = path == "-" ? stdin : std::fopen(path.c_str(), "rbe");
  if (opened == nullptr) throw Error("{}", system_error_text());
  const std::shared_ptr<std::FILE> file(opened, [](std::FILE* done) {
    if (done != stdin) std::fclose(done);
  });
  return [file](std::span<char> into) {
    const std::size_t size = std::fread(into.data(), 1, into.size(), file.get());
    if (std::ferror(file.get()) != 0) throw Error("{}", system_error_text());
    return size;
  };
}

bool Input::fill() {
  constexpr std::size_t kBlock = std::size_t{1} << 16;
  if (begin_ > 0) {
    std::ranges::copy(buffered(), buffer_.begin());
    end_ -= std::exchange(begin_, 0);
  }
  buffer_.resize(std::max(buffer_.size(), end_ + kBlock + kPadding));
  const std::size_t size = source_({buffer_.data() + end_, kBlock});
  end_ += size;
  return size > 0;
}

std::string_view Input::peek(std::size_t size) {
  while (buffered().size() < size && fill()) {
  }
  return buffered().substr(0, size);
}

std::string_view Input::take(std::size_t size) {
  const std::string_view bytes = peek(size);
  begin_ += bytes.size();
  return bytes;
}

std::optional<std::string_view> Input::take_line() {
  ++line_;
  std::size_t length = buffered().find('\n');
  while (length == std::string_view::npos && buffered().size() <= kMaxLine && fill()) {
    length = buffered().find('\n');
  }
  if (buffered().empty()) return std::nullopt;
  std::string_view line = buffered().substr(0, length);
  if (line.size() > kMaxLine) throw Error("the line is longer than the limit of {} bytes", kMaxLine);
  begin_ = std::min(end_, begin_ + line.size() + 1);
  if (line.ends_with('\r')) line.remove_suffix(1);
  return line;
}

}  // namespace bhat::formats
