#include <bhat/error.hpp>
#include <bhat/history_file.hpp>

#include "formats/binary.hpp"
#include "formats/reading.hpp"
#include "formats/scalars.hpp"
#include "formats/text_writer.hpp"

namespace bhat {
namespace formats {

void override_start(History& history, const ReadOptions& options) {
  history.model = options.model.value_or(options.contract ? BuiltinModel::queue : history.model);
  if (options.contract) history.contract = options.contract;
  if (history.contract && history.model != BuiltinModel::queue) throw Error("only a queue has a contract");
  if (options.initial && history.model == BuiltinModel::queue)
    throw Error("a queue starts empty, and takes no initial value");
  if (options.initial) history.initial = parse_value(*options.initial, history.symbols);
}

HistoryFile read_any(Input& raw, const ReadOptions& options) {
  HistoryFile file = is_binary(raw) ? read_binary(raw, options.skew) : read_text_format(raw, options);
  override_start(file.history, options);
  return file;
}

}  // namespace formats

HistoryFile read_history(const std::filesystem::path& path, const ReadOptions& options) try {
  formats::Input raw(formats::OpenFile(path, options.deadline).source());
  return formats::read_any(raw, options);
} catch (const Error& error) {
  throw Error("{}: {}", path.string(), error.what());
}

History load_history(const std::filesystem::path& path) {
  HistoryFile file = read_history(path, {.any_operation = true});
  if (file.cut_short) throw Error("{}: the file is cut short", path.string());
  return std::move(file.history);
}

void save_history(const History& history, const std::filesystem::path& path, Format format) {
  AtomicFile file(path);
  if (format == Format::binary) formats::write_binary(history, file);
  if (format == Format::csv) formats::write_csv(history, file);
  if (format == Format::json || format == Format::json_lines)
    formats::write_json(history, format == Format::json, file);
  file.commit();
}

}  // namespace bhat
