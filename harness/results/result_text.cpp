#include <bhat/result_json.hpp>
#include <bhat/result_text.hpp>
#include <bhat/witness_text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>

#include "kinds/subject_kind.hpp"
#include "stress/tuning.hpp"

namespace bhat {
namespace {

template <class Key, class Show>
std::string list(const std::map<Key, Tally>& tallies, Show show) {
  std::vector<std::string> items;
  items.reserve(tallies.size());
  for (const auto& [key, tally] : tallies) items.emplace_back(show(key));
  return fmt::to_string(fmt::join(items, ", "));
}

template <class Key>
std::string list(const std::map<Key, Tally>& tallies) {
  return list(tallies, [](const Key& key) { return fmt::to_string(key); });
}

std::string interruptions(const Tally& tally) {
  std::vector<std::string> items;
  for (const auto& [deed, noun] :
       {std::pair(Deed::stalls, "stall"), std::pair(Deed::preemptions, "preemption"),
        std::pair(Deed::migrations, "migration"), std::pair(Deed::switches, "stepped stop"),
        std::pair(Deed::laps, "lap")}) {
    if (tally.deeds[deed] > 0) items.push_back(show_count(tally.deeds[deed], noun));
  }
  if (tally.longest_lap > 0) items.back() += fmt::format(" of up to {}", tally.longest_lap);
  if (tally.longest_freeze_ms > 0)
    items.push_back("freezes of up to " + show_seconds(tally.longest_freeze_ms / 1e3));
  return fmt::to_string(fmt::join(items, ", "));
}

std::string oldest(const RunResult& result, std::string_view write) {
  const Tally& tally = result.total;
  if (tally.oldest < 2) return "";
  const auto power = std::bit_width(tally.oldest - 1) - 1;
  return fmt::format("had {} {}{}, so no count of more than {} bits wrapped{}", show_count(tally.oldest),
                     write, write.ends_with("sh") ? "es" : "s", power,
                     result.subject.max_writers > 1 && !result.subject.queue
                         ? "; one with several writers lives for only a round"
                         : "");
}

std::string effects_of(const RunResult& result, std::string_view side) {
  if (result.operations_watched == 0) return "";
  std::vector<std::string> items;
  for (const auto& [thread, what, where, how] : result.effects) {
    if (thread == side)
      items.push_back(fmt::format("{} ({}{})", what, how, where.empty() ? "" : ", " + printable(where, 200)));
  }
  return items.empty() ? "was not seen to allocate, lock or enter the kernel"
                       : fmt::to_string(fmt::join(items, "; "));
}

std::string evidence(const Failure& failure) {
  if (!failure.trace.empty()) {
    return fmt::format("  This schedule shows it every time. {}\n\n{}\n",
                       printable(failure.schedule_sentence, 400), draw(failure.trace));
  }
  std::vector<Row> rows;
  for (const auto& [thread, what, where, note] : failure.places)
    rows.push_back({rows.empty() || thread != failure.places[rows.size() - 1].thread ? thread : "",
                    printable(what, 60), printable(where, 200), note});
  return (rows.empty() ? "" : tabulate(rows, "llll") + '\n') +
         (failure.why_no_schedule.empty()
              ? ""
              : fmt::format("  No short schedule was found to show it.\n  {}\n\n", failure.why_no_schedule));
}

std::string waiting(std::string_view side, const Progress& progress) {
  if (name(progress) == "waits") return fmt::format("{} was seen to wait", side);
  if (name(progress) == "not-probed") return fmt::format("{} was not probed enough to tell", side);
  return fmt::format("{} never waited in {}", side, show_count(progress.finished, "freeze"));
}

std::string clock(const RunResult& result) {
  const ClockReport& report = result.clock;
  if (report.logical_rounds == result.total.rounds) return "logical, because " + report.logical_reason;
  std::string text(counter().name);
  if (!report.pairs.empty()) {
    const auto skew = static_cast<double>(std::ranges::max(report.pairs, {}, &PairBound::skew).skew);
    text += fmt::format(", allowing {} of skew", show_seconds(skew / counter().ticks_per_ns / 1e9));
  }
  if (report.logical_rounds > 0) {
    text += fmt::format("; logical in {}, because {}", show_count(report.logical_rounds, "round"),
                        report.logical_reason);
  }
  return text;
}

std::string stressors(std::map<Stress, Tally> by_stress) {
  const auto names = [&] { return list(by_stress, [](Stress stress) { return name(stress); }); };
  const std::string all = names();
  std::erase_if(by_stress, [](const auto& one) {
    return one.first == Stress::sequential || stress::had_effect(one.first, one.second);
  });
  return by_stress.empty() ? all : all + "; to no effect: " + names();
}

std::string cpus_used(const RunResult& result) {
  if (result.writer_cpus.empty()) return "";
  return describe_roles(result.writer_cpus, result.reader_cpus, ids_of(result.machine.cpus)) +
         (result.jobs > 1 || !result.why_fewer_jobs.empty() ? "; " + show_count(result.jobs, "job") : "") +
         (result.why_fewer_jobs.empty() ? "" : ", since " + printable(result.why_fewer_jobs, 200));
}

constexpr std::string_view kOnOneCpu = ": one CPU shows no reordering of memory accesses";

std::vector<Row> coverage_rows(const RunResult& result) {
  const bool parallel =
      result.machine.cpus.size() > 1 &&
      std::ranges::any_of(result.by_placement, [](const auto& entry) { return entry.first != kSameCpu; });
  const std::unique_ptr<kinds::SubjectKind> kind = kinds::kind_of(result.subject);
  const kinds::SubjectKind::Words words = kind->words(result.total);
  const auto [writing, reading] = kind->roles();
  const Guarantee guarantee = result.subject.traits.guarantee;
  std::vector<Row> rows{
      {"caveat", result.caveat},
      {"checked as", guarantee == Guarantee::atomic
                         ? ""
                         : fmt::format("{}, as it claims", name(kinds::spec_of(guarantee)))},
      {"built", result.subject.traits.optimised
                    ? ""
                    : "without optimisation, which can hide a memory order that is too weak"},
      {"operations", words.operations},
      {"overlap", words.overlap}};
  rows.insert(rows.end(), words.more.begin(), words.more.end());
  rows.insert(rows.end(), {{"payloads", result.by_payload.empty() ? "" : list(result.by_payload) + " bytes"},
                           {fmt::format("{}s", writing.thread),
                            result.subject.max_writers > 1 ? list(result.by_writers) : ""},
                           {fmt::format("{}s", reading.thread), list(result.by_readers)},
                           {"placements", list(result.by_placement) + std::string(parallel ? "" : kOnOneCpu)},
                           {"CPUs", cpus_used(result)},
                           {"stressors", stressors(result.by_stress)},
                           {"mid-operation", interruptions(result.total)},
                           {"oldest object", oldest(result, writing.operation)},
                           {"progress", describe_waiting(result)},
                           {fmt::format("a {}", writing.operation), effects_of(result, writing.thread)},
                           {fmt::format("a {}", reading.operation), effects_of(result, reading.thread)},
                           {"clock", clock(result)}});
  for (const std::string& what : result.left_out) rows.push_back({"not tried", what});
  std::erase_if(rows, [](const Row& row) { return row[1].empty(); });
  return rows;
}

}  // namespace

std::string draw(const std::vector<Step>& steps, std::vector<std::string> threads) {
  if (steps.empty()) return "";
  for (const Step& step : steps) {
    if (std::ranges::count(threads, step.thread) == 0) threads.push_back(step.thread);
  }
  std::ranges::sort(threads, {}, [](const std::string& thread) {
    return std::pair(!thread.starts_with("writer") && !thread.starts_with("producer"), thread);
  });
  std::vector<Row> rows{{""}};
  for (const std::string& thread : threads) rows[0].push_back(printable(thread));
  for (const Step& step : steps) {
    Row& row = rows.emplace_back(Row{std::to_string(rows.size())});
    for (const std::string& thread : threads)
      row.push_back(step.thread == thread ? printable(step.what, 400) : "");
    row.insert(row.end(), {printable(step.where, 400), printable(step.note, 400)});
  }
  return tabulate(rows, 'r' + std::string(threads.size() + 2, 'l'));
}

std::string describe_roles(const std::set<int>& writers, const std::set<int>& readers,
                           const std::set<int>& all) {
  if (writers == all && readers == all)
    return all.size() == 1 ? "the only one wrote and read"
                           : fmt::format("each of {} wrote and read", all.size());
  const auto some = [](const std::set<int>& ids) {
    return ids.empty()                       ? "none"
           : show_cpu_list(ids).size() <= 30 ? show_cpu_list(ids)
                                             : show_count(ids.size(), "CPU");
  };
  return fmt::format("of {}, {} wrote and {} read", show_cpu_list(all), some(writers), some(readers));
}

std::string describe_violation(const RunResult& result) {
  return draw(result.verdict) + (result.failure ? evidence(*result.failure) : "");
}

std::string describe_waiting(const RunResult& result) {
  const kinds::SubjectKind::Words words = kinds::kind_of(result.subject)->words(result.total);
  return fmt::format("{}; {}", waiting(words.first_thread, result.writer_progress),
                     waiting(words.other_thread, result.reader_progress));
}

std::vector<std::string> blind_spots(const RunResult& result) {
  // The rows of a pass that state a limit, and the words that lead into each.
  static const std::map<std::string_view, std::string_view> limits{
      {"not tried", ""},
      {"caveat", "caveat: "},
      {"checked as", "faults beyond what was checked, which was "},
      {"built", "built "},
      {"model", "model: "},
      {"oldest object", "oldest object "},
      {"full", "full: "}};
  std::vector<std::string> spots;
  std::string heading;
  for (const Row& row : coverage_rows(result)) {
    if (!row[0].empty()) heading = row[0];
    const std::string& text = row[1];
    const bool never_seen =
        heading == "results" && (text.find(", never ") != std::string::npos || text.ends_with(": only nil"));
    if (const auto limit = limits.find(heading);
        limit != limits.end() && (heading != "full" || text.starts_with("never"))) {
      spots.push_back(std::string(limit->second) + text);
    } else if (never_seen || text.ends_with(kOnOneCpu)) {
      spots.push_back(fmt::format("{}: {}", heading, text));
    }
  }
  return spots;
}

std::string describe(const RunResult& result, const std::vector<Row>& more) {
  std::vector<Row> rows =
      result.failure ? std::vector<Row>{{"setting", fmt::format("{} ({})", describe(result.failure->setting),
                                                                result.failure->placement)}}
                     : coverage_rows(result);
  if (result.failure && result.failure->logical_clock)
    rows.push_back({"clock", "logical, because " + result.clock.logical_reason});
  rows.insert(rows.end(), more.begin(), more.end());
  return describe_violation(result) + tabulate(rows, "ll");
}

}  // namespace bhat
