#include "formats/encoding.hpp"

#include <bhat/error.hpp>
#include <bhat/files.hpp>

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>

namespace bhat::formats {
namespace {

using namespace std::string_view_literals;

struct Encoding {
  const char* name;
  std::string_view mark;
  std::string_view zeros;  // Where the first bytes are zero, if the text starts with ASCII and has no mark.
};

constexpr std::array<Encoding, 4> kWideEncodings{{{"UTF-32LE", "\xFF\xFE\0\0"sv, "x000"},
                                                  {"UTF-32BE", "\0\0\xFE\xFF"sv, "000x"},
                                                  {"UTF-16LE", "\xFF\xFE"sv, "x0x0"},
                                                  {"UTF-16BE", "\xFE\xFF"sv, "0x0x"}}};

Source converted(Input& raw, const char* encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(opened) == -1)
    throw Error("it is {}, which this system cannot convert", encoding);
  return [&raw, encoding, converter = std::shared_ptr<void>(opened, iconv_close)](std::span<char> into) {
    const std::string_view bytes = raw.peek(into.size() / 2);
    char* in = const_cast<char*>(bytes.data());
    char* out = into.data();
    std::size_t in_left = bytes.size();
    std::size_t out_left = into.size();
    if (!bytes.empty()) iconv(converter.get(), &in, &in_left, &out, &out_left);
    if (!bytes.empty() && in_left == bytes.size())
      throw Error("the text is not valid {}, or is cut short", encoding);
    raw.skip(bytes.size() - in_left);
    return into.size() - out_left;
  };
}

Source as_utf8(Input& raw) {
  std::string zeros(raw.peek(4));
  std::ranges::transform(zeros, zeros.begin(), [](char c) { return c == '\0' ? '0' : 'x'; });
  for (const Encoding& encoding : kWideEncodings) {
    const bool marked = raw.peek(4).starts_with(encoding.mark);
    if (marked) raw.skip(encoding.mark.size());
    if (marked || zeros == encoding.zeros) return converted(raw, encoding.name);
  }
  while (raw.peek(3) == "\xEF\xBB\xBF") raw.skip(3);
  return raw.rest();
}

}  // namespace

Source decode_text(Input& raw) {
  const auto text = std::make_shared<Input>(as_utf8(raw));
  const std::string_view start = text->peek(std::size_t{1} << 16);
  const bool cr_ends_lines =
      std::ranges::count(start, '\r') > 0 && start.find("\r\n") == std::string_view::npos;
  return [text, rest = text->rest(), cr_ends_lines](std::span<char> into) {
    const std::size_t size = rest(into);
    if (cr_ends_lines) std::ranges::replace(into.first(size), '\r', '\n');
    return size;
  };
}

}  // namespace bhat::formats

std::string bhat::read_text(const std::filesystem::path& path, std::size_t most) {
  const formats::OpenFile file(path, {});
  formats::Input raw(file.source());
  formats::Input decoded(formats::decode_text(raw));
  const std::string_view whole = decoded.peek(most + 1);
  if (whole.size() > most) throw Error("it is longer than the limit of {} KiB", most / 1024);
  std::string text;
  text.reserve(whole.size());
  for (const char c : whole) {
    if (c == '\n' && text.ends_with('\r')) text.pop_back();
    text += c;
  }
  return text;
}
