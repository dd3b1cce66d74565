// Histories on disk. docs/formats.md describes the formats.
#pragma once

#include <bhat/history.hpp>

#include <filesystem>

namespace bhat {

enum class Format { binary, json_lines };

/// Tells the format from the content. `-` is standard input.
/// Throws Error, with the file, the place and the cause, if it is malformed or holds no operation.
History load_history(const std::filesystem::path& path);

void save_history(const History& history, const std::filesystem::path& path, Format format);

}  // namespace bhat
