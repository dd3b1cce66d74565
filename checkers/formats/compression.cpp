#include "formats/compression.hpp"

#include <bhat/error.hpp>

#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

namespace bhat::formats {
namespace {

struct Progress {
  std::size_t taken;
  std::size_t given;
  bool at_an_end;  // Of one of the packed parts, several of which may have been joined.
};

using Unpack = std::function<Progress(std::string_view packed, std::span<char> into)>;

Source unpacking(Input& raw, const char* format, Unpack unpack) {
  return [&raw, format, unpack = std::move(unpack), whole = false](std::span<char> into) mutable {
    for (;;) {
      const std::string_view packed = raw.peek(std::size_t{1} << 15);
      if (packed.empty() && whole) return std::size_t{0};
      const Progress progress = unpack(packed, into);
      raw.skip(progress.taken);
      whole = progress.at_an_end;
      if (progress.given > 0) return progress.given;
      if (packed.empty() && !whole) throw Error("the {} data is cut short", format);
    }
  };
}

Unpack gzip_unpacker() {
  const std::shared_ptr<z_stream> stream(new z_stream{}, [](z_stream* done) {
    inflateEnd(done);
    delete done;
  });
  if (inflateInit2(stream.get(), 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  return [stream](std::string_view packed, std::span<char> into) {
    stream->next_in = reinterpret_cast<const Bytef*>(packed.data());
    stream->avail_in = static_cast<uInt>(packed.size());
    stream->next_out = reinterpret_cast<Bytef*>(into.data());
    stream->avail_out = static_cast<uInt>(into.size());
    const int status = inflate(stream.get(), Z_NO_FLUSH);
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR)
      throw Error("the gzip data is damaged: {}",
                  stream->msg != nullptr ? stream->msg : "it needs a dictionary");
    if (status == Z_STREAM_END) inflateReset(stream.get());
    return Progress{packed.size() - stream->avail_in, into.size() - stream->avail_out,
                    status == Z_STREAM_END};
  };
}

Unpack zstd_unpacker() {
  const std::shared_ptr<ZSTD_DCtx> context(ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (!context) throw std::bad_alloc();
  return [context](std::string_view packed, std::span<char> into) {
    ZSTD_inBuffer in{packed.data(), packed.size(), 0};
    ZSTD_outBuffer out{into.data(), into.size(), 0};
    const std::size_t status = ZSTD_decompressStream(context.get(), &out, &in);
    if (ZSTD_isError(status) != 0) throw Error("the zstd data is damaged: {}", ZSTD_getErrorName(status));
    return Progress{in.pos, out.pos, status == 0};
  };
}

}  // namespace

Source unpacked(Input& raw) {
  const std::string_view start = raw.peek(6);
  if (start.starts_with("\x1F\x8B")) return unpacking(raw, "gzip", gzip_unpacker());
  if (start.starts_with("\x28\xB5\x2F\xFD") || start.starts_with("P*M\x18"))
    return unpacking(raw, "zstd", zstd_unpacker());
  if (start.starts_with("PK\x03\x04"))
    throw Error("it is a zip file or a workbook: unpack it, or save the sheet as CSV");
  if (start.starts_with("\xFD"
                        "7zXZ"))
    throw Error("it is xz data: unpack it first, or pipe it through xzcat");
  if (start.starts_with("BZh") && start.ends_with("1A"))
    throw Error("it is bzip2 data: unpack it first, or pipe it through bzcat");
  return raw.rest();
}

}  // namespace bhat::formats
