#pragma once

#include <bhat/error.hpp>
#include <bhat/files.hpp>

#include <sys/mman.h>
#include <unistd.h>

namespace bhat::process {

/// A file in memory, in which a Child can leave something for its parent.
class MemoryFile {
 public:
  MemoryFile() {
    if (descriptor_ < 0) throw Error("cannot make a file in memory: {}", system_error_text());
  }
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile() { close(descriptor_); }

  [[nodiscard]] std::filesystem::path path() const { return fmt::format("/proc/self/fd/{}", descriptor_); }

 private:
  int descriptor_ = memfd_create("bhat", MFD_CLOEXEC);
};

}  // namespace bhat::process
