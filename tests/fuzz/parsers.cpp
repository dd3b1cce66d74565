// One libFuzzer target for each parser, chosen by $BHAT_FUZZ; tools/fuzz runs them. Whatever a parser accepts
// must also survive being checked, drawn and written out.
#include <bhat/check.hpp>
#include <bhat/compile.hpp>
#include <bhat/error.hpp>
#include <bhat/internal/campaign/config.hpp>
#include <bhat/quantities.hpp>
#include <bhat/topology.hpp>
#include <bhat/verdict_json.hpp>
#include <bhat/witness_html.hpp>
#include <bhat/witness_text.hpp>

#include <nlohmann/json.hpp>
#include <sys/mman.h>

#include <map>

#include "formats/binary.hpp"
#include "formats/reading.hpp"
#include "formats/text_readers.hpp"
#include "loading/command_words.hpp"

namespace bhat::fuzz {
namespace {

void use(const History& history) {
  const Verdict verdict = examine(history, {.deadline = Deadline(std::chrono::milliseconds(50))}).verdict;
  draw(verdict);
  draw_page(verdict, "", "");
  to_text(to_json(verdict));
}

void whole_file(std::string_view bytes) {
  formats::Input input(formats::memory_source(bytes));
  use(formats::read_any(input, {.any_operation = bytes.size() % 4 == 0}).history);
}

template <void (*Read)(formats::Input&, formats::Intake&)>
void text(std::string_view bytes) {
  ReadOptions options{.dialect = bytes.size() % 2 == 0 ? Dialect::etcd : Dialect::knossos,
                      .any_operation = bytes.size() % 5 == 0};
  if (bytes.size() % 3 == 0) options.model = static_cast<BuiltinModel>(bytes.size() / 3 % kModelNames.size());
  formats::Input input(formats::memory_source(bytes));
  formats::Intake intake(options);
  Read(input, intake);
  use(std::move(intake).finish().history);
}

// No mutation gets past a checksum, so the input is a list of chunks: a byte of type, one of length, the
// content.
void chunks(std::string_view bytes) {
  static const std::string path = fmt::format("/proc/self/fd/{}", memfd_create("chunks", 0));
  AtomicFile file(path);
  formats::ChunkWriter writer(file, formats::kVersion);
  while (bytes.size() >= 2) {
    const std::string_view content = bytes.substr(2, static_cast<unsigned char>(bytes[1]));
    writer.write(static_cast<formats::ChunkType>(bytes[0] & 7), content);
    bytes.remove_prefix(2 + content.size());
  }
  file.commit();
  whole_file(read_file(path));
}

void arguments(std::string_view bytes) {
  const std::string_view rest = bytes.substr(std::min<std::size_t>(1, bytes.size()));
  switch (bytes.size() < 2 ? 0 : bytes[0] & 7) {
    case 0:
      split_words(rest);
      break;
    case 1:
      loading::parse_make_rule(rest);
      break;
    case 2:
      loading::parse_linker_rule(rest);
      break;
    case 3:
      parse_cpu_list(std::string(rest));
      break;
    case 4:
      parse_duration(rest);
      break;
    default:
      parse_size(rest);
  }
}

void config(std::string_view bytes) {
  constexpr std::array<std::string_view, 1> kBuiltins{"mutex"};
  campaign::parse_config(bytes, "fuzz.toml", kBuiltins);
}

}  // namespace
}  // namespace bhat::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace bhat;
  static const std::map<std::string, void (*)(std::string_view)> targets{
      {"file", fuzz::whole_file},
      {"binary", fuzz::chunks},
      {"json", fuzz::text<formats::read_json>},
      {"csv", fuzz::text<formats::read_csv>},
      {"edn", fuzz::text<formats::read_edn>},
      {"log", fuzz::text<formats::read_jepsen_log>},
      {"config", fuzz::config},
      {"arguments", fuzz::arguments}};
  try {
    static const auto target = targets.at(std::getenv("BHAT_FUZZ"));
    target({reinterpret_cast<const char*>(data), size});
  } catch (const Error&) {
    // A refusal is a right answer.
  }
  return 0;
}
