#include "formats/chunks.hpp"

#include <bhat/error.hpp>

#include <xxhash.h>
#include <zstd.h>

#include <bit>
#include <cstring>

namespace bhat::formats {
namespace {

static_assert(std::endian::native == std::endian::little, "headers are stored as they lie in memory");

struct ChunkHeader {
  std::uint64_t packed_checksum;
  ChunkType type;
  std::uint32_t size;
  std::uint32_t packed_size;
  // A checksum of its own, so that a damaged length is never taken for a file cut short.
  std::uint32_t checksum;
};

// Seeded with the chunk's number, which shows chunks that are lost, repeated or swapped.
std::uint32_t checksum(const ChunkHeader& header, std::uint64_t number) {
  return static_cast<std::uint32_t>(XXH3_64bits_withSeed(&header, offsetof(ChunkHeader, checksum), number));
}

template <class T>
std::string_view bytes_of(const T& object) {
  return {reinterpret_cast<const char*>(&object), sizeof object};
}

template <class T>
std::optional<T> take(Input& input) {
  const std::string_view bytes = input.take(sizeof(T));
  if (bytes.size() < sizeof(T)) return std::nullopt;
  T object;
  std::memcpy(&object, bytes.data(), sizeof object);
  return object;
}

}  // namespace

ChunkWriter::ChunkWriter(AtomicFile& file, std::uint32_t version) : file_(file) {
  file_.write(kSignature);
  file_.write(bytes_of(version));
}

void ChunkWriter::write(ChunkType type, std::string_view content) {
  if (content.size() > kMaxChunk) throw Error("a chunk would pass the limit of {} bytes", kMaxChunk);
  std::string packed(ZSTD_compressBound(content.size()), '\0');
  const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context(ZSTD_createCCtx(), ZSTD_freeCCtx);
  if (!context) throw std::bad_alloc();
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_compressionLevel, 1);
  // Planes of small numbers are full of short chance matches, which save nothing and are slow to read back.
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_minMatch, ZSTD_cParam_getBounds(ZSTD_c_minMatch).upperBound);
  const std::size_t size =
      ZSTD_compress2(context.get(), packed.data(), packed.size(), content.data(), content.size());
  if (ZSTD_isError(size) != 0) throw Error("cannot compress: {}", ZSTD_getErrorName(size));
  packed.resize(size);

  ChunkHeader header{XXH3_64bits(packed.data(), size), type, static_cast<std::uint32_t>(content.size()),
                     static_cast<std::uint32_t>(size), 0};
  header.checksum = checksum(header, count_++);
  file_.write(bytes_of(header));
  file_.write(packed);
}

ChunkReader::ChunkReader(Input& input)
    : input_(input),
      context_(ZSTD_createDCtx(), ZSTD_freeDCtx),
      next_offset_(kSignature.size() + sizeof kVersion) {
  if (!context_) throw std::bad_alloc();
  if (!kSignature.starts_with(input_.take(kSignature.size())))
    throw Error("the signature of a binary history is damaged");
  const auto version = take<std::uint32_t>(input_);
  if (version && (*version < 1 || *version > kVersion)) {
    throw Error("the binary format's version is {}, and this bhat reads up to version {}", *version,
                kVersion);
  }
}

std::optional<Chunk> ChunkReader::next() {
  offset_ = next_offset_;
  const auto header = take<ChunkHeader>(input_);
  if (!header) return std::nullopt;
  if (header->checksum != checksum(*header, count_++)) throw Error("the chunk's header fails its checksum");
  if (header->size > kMaxChunk || header->packed_size > ZSTD_compressBound(kMaxChunk)) {
    throw Error("the chunk is larger than the limit of {} bytes", kMaxChunk);
  }

  const std::string_view packed = input_.take(header->packed_size);
  if (packed.size() < header->packed_size) return std::nullopt;
  if (header->packed_checksum != XXH3_64bits(packed.data(), packed.size()))
    throw Error("the chunk fails its checksum");
  content_.resize(header->size);
  if (ZSTD_decompressDCtx(context_.get(), content_.data(), content_.size(), packed.data(), packed.size()) !=
      content_.size()) {
    throw Error("the chunk does not decompress");
  }
  next_offset_ += sizeof(ChunkHeader) + packed.size();
  return Chunk{header->type, content_};
}

}  // namespace bhat::formats
