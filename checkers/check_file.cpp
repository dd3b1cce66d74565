#include <bhat/check_file.hpp>
#include <bhat/error.hpp>

#include "formats/binary.hpp"
#include "formats/reading.hpp"
#include "linear/stream.hpp"
#include "within_budget.hpp"

namespace bhat {
namespace {

// A violated history up to this long is read again whole, so that its witness is the one that `examine`
// gives.
constexpr std::uint64_t kShortEnoughToHold = std::uint64_t{1} << 21;

std::uint64_t count_pending(const History& history) {
  std::uint64_t count = 0;
  for (const Lane& lane : history.lanes) {
    for (const Burst& burst : lane.bursts) count += burst.end == kNever ? burst.size : 0;
  }
  return count;
}

class FileCheck {
 public:
  FileCheck(const ReadOptions& reading, const CheckOptions& options, FileReport& report)
      : reading_(reading), options_(options), report_(report) {}

  void run(const std::filesystem::path& path) {
    formats::OpenFile file(path, options_.deadline);
    formats::Input raw(file.source());
    if (!formats::is_binary(raw)) return check_whole(raw);
    file.spool(raw);
    if (check_streaming(file)) return;
    formats::Input again(file.source());
    check_whole(again);
  }

 private:
  void check_whole(formats::Input& raw) {
    HistoryFile file = formats::read_any(raw, reading_);
    report_.format = file.format;
    report_.model = file.history.model;
    report_.contract = file.history.contract;
    report_.operations = count_operations(file.history);
    report_.cut_short = file.cut_short;
    report_.pending = count_pending(file.history);
    Report whole = examine(file.history, options_);
    if (whole.verdict.outcome() >= report_.verdict.outcome())
      static_cast<Report&>(report_) = std::move(whole);
  }

  // False if the history must be read whole.
  bool check_streaming(const formats::OpenFile& file) {
    if (options_.model || options_.spec == Spec::monotonic ||
        options_.algorithm.value_or(Algorithm::sweep) != Algorithm::sweep)
      return false;
    report_.format = "binary";
    std::optional<Report> streamed = linear::check_stream([&] { return slices_of(file); }, options_.spec);
    if (!streamed || report_.model == BuiltinModel::queue) return false;
    static_cast<Report&>(report_) = std::move(*streamed);
    return report_.verdict.violation() == nullptr || report_.operations > kShortEnoughToHold;
  }

  linear::Slices slices_of(const formats::OpenFile& file) {
    const auto input = std::make_shared<formats::Input>(file.source());
    return [this, input, slices = std::make_shared<formats::SliceReader>(*input),
            slice = History()](History& history) mutable {
      const bool first = slices->operations() == 0;
      const std::optional<Stamp> horizon = slices->next(slice);
      if (first) {
        history = {{}, slice.initial, slice.symbols, slice.model};
        formats::override_start(history, reading_);
        report_.model = history.model;
        if (history.model == BuiltinModel::queue) return std::optional<Stamp>();  // It must be read whole.
      }
      report_.pending = (first ? 0 : report_.pending) + count_pending(slice);
      allow_for_skew(slice, reading_.skew);
      move_lanes(slice, history);
      report_.operations = slices->operations();
      report_.cut_short = !horizon && slices->cut_short();
      return horizon;
    };
  }

  const ReadOptions& reading_;
  const CheckOptions& options_;
  FileReport& report_;
};

}  // namespace

FileReport examine_file(const std::filesystem::path& path, ReadOptions reading,
                        const CheckOptions& options) try {
  reading.any_operation = options.model.has_value();
  reading.deadline = options.deadline;
  FileReport report;
  within_budget(report, [&] { FileCheck(reading, options, report).run(path); });
  if (report.cut_short) report.meets.reset();
  if (report.cut_short && report.verdict.outcome() == Outcome::holds) {
    report.verdict =
        Verdict::inconclusive("the file is cut short; what it has up to its last whole chunk holds");
  }
  return report;
} catch (const Error& error) {
  throw Error("{}: {}", path.string(), error.what());
}

}  // namespace bhat
