#include <bhat/error.hpp>
#include <bhat/history_file.hpp>

#include <algorithm>

#include "formats/binary.hpp"
#include "formats/compression.hpp"
#include "formats/intake.hpp"
#include "formats/reading.hpp"
#include "formats/scalars.hpp"
#include "formats/text_writer.hpp"
#include "history/builtin_operations.hpp"

namespace bhat {
namespace formats {
namespace {

std::string with_line(const RecordError& error) {
  return error.place.line == 0 ? error.what() : fmt::format("line {}: {}", +error.place.line, error.what());
}

// Its operations were saved as a user's own, and are now to be a built-in model's.
bool needs_interpreting(const History& history, const ReadOptions& options) {
  if (history.model > BuiltinModel::queue || (options.any_operation && !options.model))
    return options.empty.has_value();
  const auto is_own = [](const Burst& burst) { return burst.action > Action::dequeue; };
  return options.empty || std::ranges::any_of(history.lanes, [&](const Lane& lane) {
           return std::ranges::any_of(lane.bursts, is_own);
         });
}

HistoryFile read_binary_format(Input& input, const ReadOptions& options) {
  HistoryFile file = read_binary(input, options);
  if (!needs_interpreting(file.history, options)) return file;
  ReadOptions again = options;
  again.skew = 0;
  Intake intake(again);
  intake.add(file.history);
  HistoryFile interpreted = std::move(intake).finish();
  std::tie(interpreted.format, interpreted.cut_short) = std::tie(file.format, file.cut_short);
  return interpreted;
}

}  // namespace

void override_start(History& history, const ReadOptions& options) {
  history.model = options.model.value_or(options.contract ? BuiltinModel::queue : history.model);
  if (options.contract) history.contract = options.contract;
  if (history.contract && history.model != BuiltinModel::queue) throw Error("only a queue has a contract");
  if (!options.initial) return;
  if (!has_initial_value(history.model))
    throw Error("a {} starts {}, and takes no initial value", name(history.model),
                history.model == BuiltinModel::mutex ? "free" : "empty");
  if (history.model == BuiltinModel::multi_register && trim(*options.initial).starts_with('{'))
    throw Error(
        "--initial is one value, at which every register starts; to give each its own, start the history "
        "with a txn that writes them");
  const bool is_kv = history.model == BuiltinModel::kv;
  history.initial = is_kv ? or_nil(Cell{*options.initial}.value(history.symbols, true))
                          : parse_value(*options.initial, history.symbols);
}

HistoryFile read_any(Input& raw, const ReadOptions& options) try {
  Input input(unpacked(raw));
  HistoryFile file;
  if (is_binary(input)) {
    file = read_binary_format(input, options);
  } else {
    Intake intake(options);
    const std::string format = read_text_format(input, intake);
    file = std::move(intake).finish();
    file.format = format;
  }
  override_start(file.history, options);
  return file;
} catch (const RecordError& error) {
  throw Error("{}", with_line(error));
}

}  // namespace formats

HistoryFile read_history(const std::filesystem::path& path, const ReadOptions& options) try {
  formats::Input raw(formats::OpenFile(path, options.deadline).source());
  return formats::read_any(raw, options);
} catch (const Error& error) {
  throw Error("{}: {}", path.string(), error.what());
}

HistoryFile read_merged(std::span<const std::filesystem::path> paths, const ReadOptions& options) try {
  formats::Intake intake(options);
  std::string format = "binary";
  for (const std::filesystem::path& path : paths) {
    try {
      intake.start_merged_file();
      formats::Input raw(formats::OpenFile(path, options.deadline).source());
      formats::Input input(formats::unpacked(raw));
      if (!formats::is_binary(input)) {
        format = formats::read_text_format(input, intake);
        continue;
      }
      const HistoryFile file = formats::read_binary(input, {});
      if (file.cut_short) throw Error("the file is cut short");
      intake.add(file.history);
    } catch (const formats::RecordError&) {
      throw;
    } catch (const Error& error) {
      throw Error("{}: {}", path.string(), error.what());
    }
  }
  HistoryFile file = std::move(intake).finish();
  file.format = format;
  formats::override_start(file.history, options);
  return file;
} catch (const formats::RecordError& error) {
  throw Error("{}: {}", paths[error.place.file].string(), formats::with_line(error));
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
