#include <bhat/error.hpp>
#include <bhat/history_file.hpp>

#include "formats/binary.hpp"
#include "formats/chunks.hpp"
#include "formats/json_reader.hpp"
#include "formats/json_writer.hpp"

namespace bhat {

History load_history(const std::filesystem::path& path) try {
  formats::Input input(formats::open_source(path));
  const bool binary = input.peek(5) == formats::kSignature.substr(0, 5);
  History history = binary ? formats::read_binary(input) : formats::read_json_lines(input);
  if (count_operations(history) == 0) throw Error("there are no operations to check");
  return history;
} catch (const Error& error) {
  throw Error("{}: {}", path.string(), error.what());
}

void save_history(const History& history, const std::filesystem::path& path, Format format) {
  AtomicFile file(path);
  (format == Format::binary ? formats::write_binary : formats::write_json_lines)(history, file);
  file.commit();
}

}  // namespace bhat
