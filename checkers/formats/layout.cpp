#include "formats/layout.hpp"

#include <bhat/error.hpp>
#include <bhat/text.hpp>

#include <algorithm>

#include "history/builtin_operations.hpp"

namespace bhat::formats {
namespace {

constexpr std::array<std::string_view, static_cast<std::size_t>(Field::ignored)> kFieldNames{
    "thread", "op",      "value", "begin", "end",   "result", "expected", "new",   "ok",      "status",
    "failed", "timeout", "error", "key",   "event", "time",   "index",    "model", "initial", "contract"};

// Each list starts with the likeliest.
constexpr std::string_view kThreads =
    "thread tid threadid threadname process processid proc client clientid worker workerid actor goroutine "
    "session pid";
constexpr std::string_view kOps =
    "op operation f method opname optype opcode action func function fn cmd command";
constexpr std::string_view kOpsOrEvents = "type kind event";
constexpr std::string_view kEvents = "event eventtype phase type kind status";
constexpr std::string_view kCalls = "invoke invoked invocation inv call called request";
constexpr std::string_view kBegins = "begin start started began t0";
constexpr std::string_view kReturns = "return returned response resp ret res";
constexpr std::string_view kEnds = "end stop finish finished ended complete completed completion t1";
constexpr std::string_view kTimes = "time timestamp ts stamp t tsc at";
constexpr std::string_view kUnits = "ns us µs ms s sec secs seconds nanos micros millis tick ticks cycles";
constexpr std::string_view kKeys =
    "key k object obj objectid objid addr address register reg variable var location loc instance";

// The unit, which may be empty, if `name` is one of `stems` with only words for a time around it.
std::optional<std::string_view> unit_of_stamp(std::string_view name, std::string_view stems) {
  for (std::size_t from = 0; from < name.size() && from < 10; ++from) {
    if (from > 0 && !is_among(name.substr(0, from), kTimes)) continue;
    for (std::size_t to = std::min(name.size(), from + 12); to > from; --to) {
      if (!is_among(name.substr(from, to - from), stems)) continue;
      for (std::size_t unit = to; unit <= name.size(); ++unit) {
        if ((unit == to || is_among(name.substr(to, unit - to), kTimes)) &&
            (unit == name.size() || is_among(name.substr(unit), kUnits)))
          return name.substr(unit);
      }
    }
  }
  return std::nullopt;
}

}  // namespace

bool ignores(const ReadOptions& options, std::string_view name) {
  return std::ranges::any_of(options.ignore, [&](const std::string& ignored) {
    return plain_spelling(ignored) == plain_spelling(name);
  });
}

Layout::Layout(std::vector<std::string> names, const ReadOptions& options) : names_(std::move(names)) {
  places_.fill(kNowhere);
  for (const std::string& name : names_) {
    std::string& plain = plain_.emplace_back(plain_spelling(std::string_view(name).substr(0, 64)));
    std::erase_if(plain, [](char c) { return c == '[' || c == ']' || c == '#' || c == '@'; });
    taken_.push_back(ignores(options, name));
    if (taken_.back()) ignored.push_back(plain_.size() - 1);
  }
  for (const auto& [field, name] : options.fields) {
    const auto meant = parse_name<Field>(field, kFieldNames, "field");
    for (std::size_t at = 0; at < names_.size(); ++at) {
      if (!taken_[at] && plain_spelling(names_[at]) == plain_spelling(name)) take_as(meant, at);
    }
  }
  if (!ignores(options, "thread")) take_best(Field::thread, kThreads);
  take_best(Field::op, kOps);
  take_stamps();
  const auto kinds = std::ranges::count_if(
      plain_, [](const std::string& name) { return is_among(name, kOpsOrEvents) || name == "phase"; });
  const bool has_process = has(Field::thread) && plain_[place(Field::thread)] == "process";
  if (!has(Field::begin) && (has(Field::op) || kinds > 1 || has_process)) take_best(Field::event, kEvents);
  take_best(Field::op, kOpsOrEvents);
  is_jepsen = has(Field::event) && plain_[place(Field::event)] == "type" &&
              (has(Field::op) ? plain_[place(Field::op)] == "f" : has_process);
  take_the_rest(options);
}

void Layout::take_as(Field field, std::size_t place) {
  taken_[place] = true;
  places_[static_cast<std::size_t>(field)] = place;
  if (field == Field::key) keys.push_back(place);
  if (field >= Field::ok && field <= Field::error) outcomes.emplace_back(field, place);
}

void Layout::take_best(Field field, std::string_view spellings) {
  for (std::size_t from = 0, to = 0; from < spellings.size() && !has(field); from = to + 1) {
    to = std::min(spellings.size(), spellings.find(' ', from));
    const std::size_t at = std::ranges::find(plain_, spellings.substr(from, to - from)) - plain_.begin();
    if (at < plain_.size() && !taken_[at]) take_as(field, at);
  }
}

void Layout::take_stamps() {
  const auto take = [&](Field field, std::string_view stems, bool only_with_more = false) {
    for (std::size_t at = 0; at < plain_.size() && !has(field); ++at) {
      if (!taken_[at] && unit_of_stamp(plain_[at], stems) && !(only_with_more && is_among(plain_[at], stems)))
        take_as(field, at);
    }
  };
  take_best(Field::begin, "begin");
  take_best(Field::end, "end");
  take(Field::begin, kBegins);
  take(Field::begin, kCalls);
  take(Field::end, kEnds);
  // By itself, `return` is a stamp only beside the like of `call`.
  take(Field::end, kReturns, true);
  if (has(Field::begin) && unit_of_stamp(plain_[place(Field::begin)], kCalls))
    take_best(Field::end, kReturns);
  if (!has(Field::begin)) take(Field::time, kTimes);
}

void Layout::take_the_rest(const ReadOptions& options) {
  take_best(Field::value, "value val v data arg argument input payload item element elem");
  take_best(Field::result, "result res ret retval returnvalue return returned output response reply");
  take_best(Field::expected, "expected expect old oldvalue compare");
  take_best(Field::desired, "new newvalue desired");
  take_best(Field::error, "error err errno exception");
  for (const Field field : {Field::model, Field::initial, Field::contract}) {
    if (!has(Field::op)) take_best(field, kFieldNames.at(static_cast<std::size_t>(field)));
  }
  if (is_jepsen) take_best(Field::index, "index");
  for (std::size_t at = 0; at < plain_.size(); ++at) {
    const auto take_if = [&](Field field, std::string_view spellings) {
      if (!taken_[at] && is_among(plain_[at], spellings)) take_as(field, at);
    };
    if (!ignores(options, "key")) take_if(Field::key, kKeys);
    if (!is_jepsen) {
      take_if(Field::ok, "ok success successful succeeded");
      take_if(Field::status, "status outcome");
      take_if(Field::failed, "failed");
      take_if(Field::timeout, "timeout timedout");
    }
    if (taken_[at]) continue;
    ignored.push_back(at);
    unknown.push_back(at);
  }
}

int Layout::essentials() const {
  const std::array fields{Field::thread, Field::op,    Field::value,  Field::begin,
                          Field::end,    Field::event, Field::result, Field::ok};
  return static_cast<int>(std::ranges::count_if(fields, [&](Field field) { return has(field); }));
}

void Layout::require_no_conflict() const {
  for (const std::size_t at : unknown) {
    const std::size_t first = std::ranges::find(plain_, plain_[at]) - plain_.begin();
    if (first != at && std::ranges::count(places_, first) > 0)
      throw Error("\"{}\" is there twice", printable(names_[at]));
    // A slip in that one name would leave the operation pending, and unchecked.
    if (!has(Field::end) && std::ranges::is_permutation(plain_[at], std::string_view("end")))
      throw Error(R"(is "{}" meant to be "end"?)", printable(names_[at]));
  }
  if (!has(Field::begin) || !has(Field::end)) return;
  const auto unit = [&](Field field, std::string_view stems, std::string_view more) {
    const std::string& name = plain_[place(field)];
    return unit_of_stamp(name, stems).value_or(unit_of_stamp(name, more).value_or(""));
  };
  const std::string_view of_begin = unit(Field::begin, kBegins, kCalls);
  const std::string_view of_end = unit(Field::end, kEnds, kReturns);
  if (!of_begin.empty() && !of_end.empty() && of_begin != of_end)
    throw Error(R"("{}" and "{}" are in different units)", printable(name(Field::begin)),
                printable(name(Field::end)));
}

}  // namespace bhat::formats
