#include <bhat/explore.hpp>
#include <bhat/internal/campaign/record.hpp>
#include <bhat/result_json.hpp>
#include <bhat/result_text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace bhat::campaign {
namespace {

// Each of `more` is added to `to`, or else combined with the item there that has its key.
template <class Item, class Key, class Combine>
void merge(std::vector<Item>& to, const std::vector<Item>& more, Key key, Combine combine) {
  for (const Item& item : more) {
    const auto found = std::ranges::find(to, std::invoke(key, item), key);
    found == to.end() ? to.push_back(item) : combine(*found, item);
  }
}

void add_subject(SubjectRecord& to, const SubjectRecord& more) {
  if (!more.expect.empty()) to.expect = more.expect;
  if (!more.compiler.empty()) std::tie(to.compiler, to.flags) = std::tie(more.compiler, more.flags);
  to.payloads.insert(more.payloads.begin(), more.payloads.end());
  to.readers.insert(more.readers.begin(), more.readers.end());
  to.placements.insert(more.placements.begin(), more.placements.end());
  to.writer_cpus.insert(more.writer_cpus.begin(), more.writer_cpus.end());
  to.reader_cpus.insert(more.reader_cpus.begin(), more.reader_cpus.end());
  to.oldest_object = std::max(to.oldest_object, more.oldest_object);
  merge(to.stress, more.stress, &Yield::name, [](Yield& sum, const Yield& yield) {
    sum.seconds += yield.seconds;
    sum.operations += yield.operations;
    sum.overlapped += yield.overlapped;
    sum.violations += yield.violations;
  });
}

Yield yield_of(const std::string& name, const Json& tally) {
  const auto count = [&](const char* group, const char* key) {
    return tally.at(group).at(key).get<std::uint64_t>();
  };
  std::uint64_t operations = count("operations", "writes") + count("operations", "reads");
  for (const char* key : {"calls", "full", "empty"})
    operations += tally["operations"].value(key, std::uint64_t{0});
  return {name, tally.at("seconds"), operations,
          count("coverage", "overlapped_1") + count("coverage", "overlapped_2_or_more")};
}

template <class Number>
std::set<Number> numbers_in(const Json& tallies) {
  std::set<Number> numbers;
  for (const auto& item : tallies.items()) numbers.insert(Json::parse(item.key()).get<Number>());
  return numbers;
}

Outcome take_verdict(const Json& result, Cell& cell, const std::string& expect) {
  const auto outcome = parse_name<Outcome>(result.at("verdict").get<std::string>(), kOutcomeNames, "verdict");
  cell.kind = result.value("kind", "");
  cell.status = status_of(expect, outcome, cell.kind);
  if (outcome != Outcome::violated && result.at("interrupted").get<bool>()) cell.status = Status::not_run;
  cell.note = result.value("reason", result.value("caveat", ""));
  cell.seconds = rounded(result.at("elapsed_seconds"));
  return outcome;
}

}  // namespace

Status status_of(std::string_view expect, Outcome outcome, std::string_view kind) {
  // What tears on hardware is a race to the C++ model.
  const bool as_expected = expect == "violated" || expect == kind || (expect == "torn" && kind == "race");
  if (outcome == Outcome::violated) return as_expected ? Status::caught : Status::violated;
  if (expect != "holds") return Status::missed;
  return outcome == Outcome::holds ? Status::holds : Status::inconclusive;
}

void add(Results& to, const Results& more) {
  const auto replace = [](auto& old, const auto& fresh) { old = fresh; };
  merge(to.cells, more.cells, &Cell::id, replace);
  merge(to.subjects, more.subjects, &SubjectRecord::name, add_subject);
  merge(
      to.violations, more.violations,
      [](const Finding& f) { return std::tie(f.subject, f.engine, f.kind, f.planted, f.host); },
      [](Finding& first, const Finding& repeat) { first.count += repeat.count; });
  merge(to.benchmarks, more.benchmarks, case_of, replace);
}

Results results_of_run(const Json& result, Cell cell, const std::string& expect) {
  const Outcome outcome = take_verdict(result, cell, expect);
  const Yield total = yield_of("", result);
  cell.round_seconds = rounded(total.seconds);
  cell.operations = total.operations;
  cell.overlapped = total.overlapped;

  Results results{
      {cell},
      {{cell.subject, expect, result.at("subject").at("compiler"), result["subject"].at("flags"),
        numbers_in<std::uint32_t>(result.at("by_payload")), numbers_in<int>(result.at("by_readers"))}}};
  for (const auto& item : result.at("by_placement").items())
    results.subjects[0].placements.insert(item.key());
  results.subjects[0].writer_cpus = result.value("writer_cpus", std::set<int>());
  results.subjects[0].reader_cpus = result.value("reader_cpus", std::set<int>());
  results.subjects[0].oldest_object = result.at("did").value("oldest_object", std::uint64_t{0});
  std::vector<Yield>& stress = results.subjects[0].stress;
  for (const auto& item : result.at("by_stress").items())
    stress.push_back(yield_of(item.key(), item.value()));
  if (outcome != Outcome::violated) return results;

  const Json& failure = result.at("failure");
  const Setting setting = setting_from_json(failure.at("setting"));
  for (Yield& yield : stress) yield.violations = yield.name == name(setting.stress) ? 1 : 0;
  const std::vector<int> cpus(cpus_of(setting).begin(), cpus_of(setting).end());
  const std::string placement = failure.at("placement");
  results.cells[0].cpus = cpus;
  if (cell.placement != kAllPlacements && cell.placement != placement)
    results.cells[0].note = fmt::format("those are {}, which filled idle cores", placement);
  results.violations.push_back(
      {.subject = cell.subject,
       .kind = cell.kind,
       .planted = cell.status == Status::caught,
       .setting = fmt::format("{} ({})", describe(setting), placement),
       .witness = result.at("witness"),
       .trace = failure.value("trace", Json::array()),
       .cpus = cpus,
       .trace_sentence =
           failure.value("schedule", Json::object()).value("sentence", failure.value("why_no_schedule", "")),
       .places = failure.value("places", Json::array())});
  return results;
}

Results results_of_exploration(const Json& result, Cell cell, const std::string& expect) {
  const Outcome outcome = take_verdict(result, cell, expect);
  if (outcome == Outcome::holds) cell.note = describe_exhausted(result);
  Results results{
      {cell}, {{cell.subject, expect, result.at("subject").at("compiler"), result["subject"].at("flags")}}};
  if (outcome != Outcome::violated) return results;
  results.violations.push_back(
      {.subject = cell.subject,
       .engine = Engine::explore,
       .kind = cell.kind,
       .planted = cell.status == Status::caught,
       .setting = fmt::format("{}, under {}", result.at("failure").at("bounds").get<std::string>(),
                              result["failure"].at("memory").get<std::string>()),
       .witness = result.at("witness"),
       .trace = trace_to_show(result["failure"]),
       .trace_sentence = describe_calls_alone(result["failure"])});
  return results;
}

void add_lost_subject(Results& results, const std::string& subject, const Json& verdict) {
  Cell& cell = results.cells.at(0);
  const bool violated = verdict.contains("kind");
  cell.status = std::max(cell.status, violated ? Status::violated : Status::inconclusive);
  cell.note = subject + " did not last";
  if (!violated) return;
  cell.kind = verdict["kind"];
  results.violations.push_back({.subject = subject,
                                .engine = Engine::bench,
                                .kind = cell.kind,
                                .setting = "a benchmark",
                                .witness = verdict.at("witness")});
}

Cell sum_up(std::span<const Cell> cells) {
  const Cell& gravest = *std::ranges::max_element(cells, {}, &Cell::status);
  Cell sum = gravest;
  for (const Cell& cell : cells) {
    if (&cell == &gravest) continue;
    sum.seconds += cell.seconds;
    sum.round_seconds += cell.round_seconds;
    sum.operations += cell.operations;
    sum.overlapped += cell.overlapped;
  }
  return sum;
}

std::string describe_status(const Cell& cell) {
  return cell.kind.empty() ? std::string(name(cell.status))
                           : fmt::format("{} ({})", name(cell.status), cell.kind);
}

Status status_of(const Results& results) {
  return results.cells.empty() ? Status::not_run : std::ranges::max(results.cells, {}, &Cell::status).status;
}

Outcome outcome_of(Status status) {
  return status >= Status::missed    ? Outcome::violated
         : status >= Status::not_run ? Outcome::inconclusive
                                     : Outcome::holds;
}

const Finding* finding_of(const Cell& cell, const Results& results) {
  const auto found = std::ranges::find_if(results.violations, [&](const Finding& finding) {
    return finding.engine == cell.engine && finding.kind == cell.kind && finding.host == cell.host &&
           (cell.subject.empty() || finding.subject == cell.subject) &&
           finding.planted == (cell.status == Status::caught);
  });
  return found != results.violations.end() ? &*found : nullptr;
}

std::string describe(const Finding& finding) {
  std::vector<std::string> lines;
  for (const Json& step : finding.trace.empty() ? finding.places : finding.trace) {
    const std::string where = step.is_object() ? step.value("where", "") : "";
    if (!where.empty() && std::ranges::count(lines, where) == 0 && lines.size() < 6) lines.push_back(where);
  }
  return finding.witness.value("sentence", "") +
         (lines.empty() ? "" : fmt::format(" See {}.", fmt::join(lines, "; ")));
}

void name_host(Results& results, const std::string& host) {
  for (Cell& cell : results.cells) {
    if (cell.host.empty() && cell.status != Status::not_run) cell.host = host;
  }
  for (Finding& finding : results.violations) {
    if (finding.host.empty()) finding.host = host;
  }
}

void rename_placements(Results& results, std::span<const Cpu> before, std::span<const Cpu> after) {
  for (Cell& cell : results.cells) cell.placement = renamed_placement(cell.placement, before, after);
  for (Benchmark& benchmark : results.benchmarks)
    benchmark.placement = renamed_placement(benchmark.placement, before, after);
  Results merged;  // Several benchmarks may now be of one case.
  add(merged, {.benchmarks = std::move(results.benchmarks)});
  results.benchmarks = std::move(merged.benchmarks);
}

std::string describe_cpus(const Cell& cell, const Results& results) {
  const Finding* finding = finding_of(cell, results);
  std::vector<int> ids;
  for (const int id : cell.cpus.empty() && finding != nullptr ? finding->cpus : cell.cpus) {
    if (std::ranges::count(ids, id) == 0) ids.push_back(id);
  }
  return ids.empty() ? "" : fmt::format("CPU{} {}", ids.size() > 1 ? "s" : "", fmt::join(ids, ","));
}

std::string complaint(const Cell& cell, const Results& results) {
  const std::string what = cell.engine == Engine::bench ? "The benchmark" : cell.subject;
  const std::string where = cell.engine == Engine::explore     ? " (explored)"
                            : cell.placement == kAllPlacements ? ""
                                                               : fmt::format(" ({})", cell.placement);
  const std::string cpus = describe_cpus(cell, results);
  const std::string on = (cell.host.empty() ? "" : " on " + cell.host) +
                         (cpus.empty() ? "" : (cell.host.empty() ? " on " : ", ") + cpus);
  const std::string why = cell.note.empty() ? "" : ": " + cell.note;
  const auto subject = std::ranges::find(results.subjects, cell.subject, &SubjectRecord::name);
  const bool planted = subject != results.subjects.end() && subject->expect != "holds";
  switch (cell.status) {
    case Status::violated:
      return fmt::format("{}{} was violated ({}){}{}{}.", what, where, cell.kind, on,
                         planted ? fmt::format(", but {} was expected", subject->expect) : "", why);
    case Status::missed:
      return fmt::format("The fault planted in {}{} went unseen{}{}.", what, where, on, why);
    case Status::inconclusive:
      return fmt::format("{}{} has no verdict{}{}.", what, where, on, why);
    case Status::not_run:
      return fmt::format("{}{} has cells that were not run{}.", what, where, on);
    default:
      return "";
  }
}

}  // namespace bhat::campaign
