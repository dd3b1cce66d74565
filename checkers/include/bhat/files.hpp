// Reading and writing whole files, with errors that name the file and the cause.
#pragma once

#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>

namespace bhat {

/// A file that appears whole, on `commit`, or not at all. Whatever had its name is kept until then.
/// `-` is standard output; that, a pipe or a device is simply written to.
class AtomicFile {
 public:
  explicit AtomicFile(std::filesystem::path path);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  void write(std::string_view bytes);
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  std::filesystem::path draft_;
  std::FILE* file_ = nullptr;
};

void write_file(const std::filesystem::path& path, std::string_view bytes);
std::string read_file(const std::filesystem::path& path);
/// As UTF-8 with LF line ends, however it was saved. Its errors, of which more than `most` bytes is one, do
/// not name the file.
std::string read_text(const std::filesystem::path& path, std::size_t most);

/// Makes the folder and its parents, and makes sure that files can be written in it.
void make_folder(const std::filesystem::path& path);

/// What errno says.
std::string system_error_text();

}  // namespace bhat
