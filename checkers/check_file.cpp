#include <bhat/check_file.hpp>
#include <bhat/error.hpp>

#include <algorithm>

#include "formats/binary.hpp"
#include "formats/reading.hpp"
#include "formats/stamps.hpp"
#include "hints.hpp"
#include "history/builtin_operations.hpp"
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

  void check_whole(HistoryFile file) {
    report_.format = file.format;
    report_.model = file.history.model;
    report_.contract = file.history.contract;
    report_.operations = count_operations(file.history);
    report_.cut_short = file.cut_short;
    report_.pending = count_pending(file.history);
    report_.threads = file.history.lanes.size();
    report_.reading = std::move(file.reading);
    Report whole = examine(file.history, options_);
    if (whole.verdict.outcome() < report_.verdict.outcome()) return;
    static_cast<Report&>(report_) = std::move(whole);
    if (report_.model == BuiltinModel::multi_register && !file.model_was_named &&
        report_.verdict.violation() != nullptr) {
      throw Error(
          "this is a history of transactions, and not all of them took effect in one instant, which they may "
          "never "
          "have promised. If they did, give --model multi-register, and --initial unless all start at 0");
    }
    add_hints(file.history, options_, report_);
    if (file.in_other_dialect) try_other_dialect(file);
  }

  void run(const std::filesystem::path& path) {
    formats::OpenFile file(path, options_.deadline);
    formats::Input raw(file.source());
    if (!formats::is_binary(raw)) return check_whole(formats::read_any(raw, reading_));
    file.spool(raw);
    if (check_streaming(file)) return;
    formats::Input again(file.source());
    check_whole(formats::read_any(again, reading_));
  }

 private:
  // The etcd dialect has all that Knossos's has, and more to judge.
  void try_other_dialect(HistoryFile& file) {
    const Outcome could_differ =
        report_.reading.dialect == Dialect::etcd ? Outcome::violated : Outcome::holds;
    if (report_.verdict.outcome() != could_differ) return;
    const auto is_disputed = [&](const Operation& op) {
      return (op.action == Action::read && op.value == kNil) ||
             Call(op, file.history.symbols).result() == kFalse;
    };
    const Violation* violation = report_.verdict.violation();
    if (violation != nullptr && !options_.model &&
        std::ranges::none_of(violation->witness.operations, is_disputed))
      return;
    file.history.lanes = std::move(*file.in_other_dialect);
    const Outcome other = second_opinion(file.history, options_);
    if (other != could_differ) report_.in_other_dialect = other;
  }

  // False if the history must be read whole.
  bool check_streaming(const formats::OpenFile& file) {
    if (options_.model || options_.spec == Spec::monotonic ||
        options_.algorithm.value_or(Algorithm::sweep) != Algorithm::sweep)
      return false;
    report_.format = "binary";
    std::optional<Report> streamed = linear::check_stream([&] { return slices_of(file); }, options_.spec);
    if (!streamed || must_be_whole_) return false;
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
        must_be_whole_ = !is_register(history.model) || slices->has_keys();
        if (must_be_whole_) return std::optional<Stamp>();
      }
      report_.pending = (first ? 0 : report_.pending) + count_pending(slice);
      allow_for_skew(slice, formats::held_skew(reading_, history.symbols));
      move_lanes(slice, history);
      report_.threads = history.lanes.size();
      report_.operations = slices->operations();
      report_.cut_short = !horizon && slices->cut_short();
      return horizon;
    };
  }

  const ReadOptions& reading_;
  const CheckOptions& options_;
  FileReport& report_;
  bool must_be_whole_ = false;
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

FileReport examine_merged(std::span<const std::filesystem::path> paths, ReadOptions reading,
                          const CheckOptions& options) {
  reading.any_operation = options.model.has_value();
  reading.deadline = options.deadline;
  FileReport report;
  within_budget(report,
                [&] { FileCheck(reading, options, report).check_whole(read_merged(paths, reading)); });
  return report;
}

}  // namespace bhat
