// The binary format's container: a signature, a version, then compressed and checksummed chunks.
#pragma once

#include <bhat/files.hpp>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "formats/input.hpp"

struct ZSTD_DCtx_s;

namespace bhat::formats {

/// As in PNG, the odd bytes show when a transfer has treated the file as text.
inline constexpr std::string_view kSignature{
    "\x89"
    "BHAT\r\n\x1a",
    8};
/// Version 2 added the contract, and version 3 keys, stamps with fractions, and the models after the queue.
inline constexpr std::uint32_t kVersion = 3;
inline constexpr std::size_t kMaxChunk = std::size_t{1} << 24;

enum class ChunkType : std::uint32_t { symbols = 1, start = 2, slice = 3, end = 4 };

class ChunkWriter {
 public:
  ChunkWriter(AtomicFile& file, std::uint32_t version);
  void write(ChunkType type, std::string_view content);

 private:
  AtomicFile& file_;
  std::uint64_t count_ = 0;
};

struct Chunk {
  ChunkType type;
  std::string_view content;  ///< Lasts until the next chunk is read.
};

class ChunkReader {
 public:
  explicit ChunkReader(Input& input);

  /// Nothing where the file ends, even inside a chunk. Throws Error for a damaged one.
  std::optional<Chunk> next();

  /// Where the chunk that was last asked for starts.
  [[nodiscard]] std::uint64_t offset() const { return offset_; }

 private:
  Input& input_;
  std::shared_ptr<ZSTD_DCtx_s> context_;
  std::string content_;
  std::uint64_t count_ = 0;
  std::uint64_t offset_ = 0;
  std::uint64_t next_offset_ = 0;
};

}  // namespace bhat::formats
