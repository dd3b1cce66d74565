#include "formats/input.hpp"

#include <bhat/error.hpp>
#include <bhat/files.hpp>

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>

namespace bhat::formats {
namespace {

constexpr std::size_t kReadSize = std::size_t{1} << 16;

std::shared_ptr<const int> own(int descriptor) {
  if (descriptor < 0) throw Error("{}", system_error_text());
  return {new int(descriptor), [](const int* done) {
            close(*done);
            delete done;
          }};
}

void wait_for_bytes(int descriptor, const Deadline& deadline) {
  for (pollfd ready{.fd = descriptor, .events = POLLIN}; poll(&ready, 1, deadline.left() ? 10 : -1) <= 0;)
    deadline.keep();
}

}  // namespace

Source memory_source(std::string_view bytes) {
  return [bytes](std::span<char> into) mutable {
    const std::size_t size = bytes.copy(into.data(), into.size());
    bytes.remove_prefix(size);
    return size;
  };
}

bool Input::fill() {
  if (ended_) return false;
  if (begin_ > 0 && begin_ >= end_ - begin_) {
    std::ranges::copy(buffered(), buffer_.begin());
    end_ -= std::exchange(begin_, 0);
  }
  buffer_.resize(std::max(buffer_.size(), end_ + kReadSize + kPadding));
  const std::size_t size = source_({buffer_.data() + end_, kReadSize});
  end_ += size;
  ended_ = size == 0;
  return !ended_;
}

void Input::skip_text(std::size_t size) {
  line_ += std::ranges::count(buffered().substr(0, size), '\n');
  skip(size);
}

std::string_view Input::take(std::size_t size) {
  const std::string_view bytes = peek(size);
  skip(bytes.size());
  return bytes;
}

std::optional<std::string_view> Input::take_line() {
  if (std::exchange(line_taken_, true)) ++line_;
  std::size_t length = buffered().find('\n');
  while (length == std::string_view::npos && buffered().size() <= kMaxRecord && fill())
    length = buffered().find('\n');
  if (buffered().empty()) return std::nullopt;
  std::string_view line = buffered().substr(0, length);
  if (line.size() > kMaxRecord) throw Error("the line is longer than the limit of {} bytes", kMaxRecord);
  begin_ = std::min(end_, begin_ + line.size() + 1);
  while (line.ends_with('\r')) line.remove_suffix(1);
  return line;
}

Source Input::rest() {
  return [this](std::span<char> into) {
    if (buffered().empty()) return ended_ ? 0 : source_(into);
    const std::size_t size = buffered().copy(into.data(), into.size());
    skip(size);
    return size;
  };
}

OpenFile::OpenFile(const std::filesystem::path& path, const Deadline& deadline)
    // Without O_NONBLOCK, a named pipe with no writer would outwait any deadline.
    : descriptor_(
          own(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK))),
      deadline_(deadline) {
  if (const off_t at = lseek(*descriptor_, 0, SEEK_CUR); at >= 0) start_ = at;
}

Source OpenFile::source() const {
  return [descriptor = descriptor_, at = start_, deadline = deadline_](std::span<char> into) mutable {
    deadline.keep();
    if (!at) wait_for_bytes(*descriptor, deadline);
    const ssize_t size = TEMP_FAILURE_RETRY(at ? pread(*descriptor, into.data(), into.size(), *at)
                                               : read(*descriptor, into.data(), into.size()));
    if (size < 0) throw Error("{}", system_error_text());
    if (at) *at += size;
    return static_cast<std::size_t>(size);
  };
}

void OpenFile::spool(Input& unread) {
  if (start_) return;
  std::string name = std::filesystem::temp_directory_path() / "bhat-XXXXXX";
  const std::shared_ptr<const int> copy = own(mkstemp(name.data()));
  unlink(name.c_str());
  for (std::string_view bytes; !(bytes = unread.peek(kReadSize)).empty();) {
    const ssize_t size = TEMP_FAILURE_RETRY(write(*copy, bytes.data(), bytes.size()));
    if (size < 0) throw Error("cannot copy it to a temporary file: {}", system_error_text());
    unread.skip(size);
  }
  descriptor_ = copy;
  start_ = 0;
}

}  // namespace bhat::formats
