#include "formats/events.hpp"

#include <bhat/text.hpp>

#include <algorithm>
#include <map>

#include "formats/jepsen_values.hpp"
#include "formats/narrow_counter.hpp"

namespace bhat::formats {
namespace {

template <class... Args>
[[noreturn]] void refuse_event(const Event& event, fmt::format_string<Args...> format, Args&&... args) {
  throw RecordError(event.place, fmt::format(format, std::forward<Args>(args)...).c_str());
}

std::string_view noun_for(const Event& event) { return event.is_jepsen ? "process" : "thread"; }

void require_same_operation(const Event& call, const Event& event, Assembler& assembler) {
  const Symbols& symbols = assembler.symbols();
  if (event.name != call.name && !assembler.name(event.name).empty()) {
    refuse_event(event, "{} {} completes a {}, but it invoked a {}", noun_for(event),
                 symbols.show(event.thread), printable(assembler.name(event.name)),
                 printable(assembler.name(call.name)));
  }
  if (event.key != kNil && call.key != kNil && event.key != call.key)
    refuse_event(event, "the key is {}, but that of the call was {}", symbols.show(event.key),
                 symbols.show(call.key));
}

Record record_of(const Event& call) {
  Record record{call};
  record.begin = call.time.value();
  return record;
}

Record record_of(const Event& call, const Event& reply) {
  Record record = record_of(call);
  record.end = reply.time;
  record.reply = reply.value;
  if (reply.result != kAbsent) record.result = reply.result;
  if (record.key == kNil) record.key = reply.key;
  record.status = reply.status;
  record.ok = reply.ok;
  // In Jepsen's older logs, the reason for a failure stands in place of the value.
  record.has_error =
      reply.has_error || (reply.status == Status::failed && reply.is_jepsen && reply.value != call.value);
  if (reply.status == Status::succeeded && or_nil(call.value) == kNil) record.place = reply.place;
  return record;
}

}  // namespace

void Events::add(const Event& event) {
  if (!events_.empty() && events_[0].is_jepsen != event.is_jepsen)
    throw Error("Jepsen's records are mixed with others");
  are_jepsens_ = event.is_jepsen;
  events_.push_back(event);
}

void Events::order_by_time(const Symbols& symbols, const ReadOptions& options) {
  LaneBuilder as_written;
  for (const Event& event : events_) {
    if (!event.time) refuse_event(event, "the record has no time, though others have");
    const auto stamp = static_cast<Stamp>(std::clamp<Wide>(event.time->digits, -kNever, kNever));
    if (event.time->form == WrittenStamp::Form::whole)
      as_written.add({.thread = event.thread, .begin = stamp, .end = stamp});
  }
  if (!options.no_wrap) refuse_wrapped(as_written.lanes(), symbols);
  std::ranges::stable_sort(
      events_, [](const Event& a, const Event& b) { return a.time->number() < b.time->number(); });
}

// A time is taken a little before its event is put in the history, so the two orders may differ a little. But
// an operation that is later in the file cannot have been over before an earlier one began.
void Events::require_times_to_agree() const {
  const Event* latest_over = nullptr;
  std::unordered_map<Value, std::pair<const Event*, const Event*>>
      open;  // The call, and what was over by then.
  for (const Event& event : events_) {
    if (!event.time) return;
    auto& [call, over_before] = open[event.thread];
    if (event.type == EventType::call) {
      std::tie(call, over_before) = std::pair(&event, latest_over);
    } else if (call != nullptr && event.status == Status::succeeded) {
      if (over_before != nullptr && event.time->number() < over_before->time->number()) {
        refuse_event(event,
                     "by its :time this was over before the call on line {} began, but it comes later in the "
                     "file; sort the "
                     "events, or give --ignore time if the file's order is right",
                     +over_before->place.line);
      }
      if (latest_over == nullptr || latest_over->time->number() < call->time->number()) latest_over = call;
    }
  }
}

void Events::put_in_order(Assembler& assembler, const ReadOptions& options) {
  if (!are_jepsens_ &&
      std::ranges::any_of(events_, [](const Event& event) { return event.time.has_value(); }))
    return order_by_time(assembler.symbols(), options);
  const auto has_index = [](const Event& event) { return event.index >= kLowestInteger; };
  const bool by_index =
      std::ranges::all_of(events_, has_index) &&
      std::ranges::adjacent_find(events_, std::greater_equal(), &Event::index) != events_.end();
  if (by_index) {
    std::ranges::stable_sort(events_, {}, &Event::index);
    if (const auto twice = std::ranges::adjacent_find(events_, {}, &Event::index); twice != events_.end()) {
      refuse_event(
          twice[1],
          "line {} has the :index {} too; if the file is one run and its order is right, give --ignore index",
          +twice->place.line, twice->index);
    }
    assembler.note("The events were put in the order of their :index, and those are the stamps.");
  }
  if (!std::ranges::all_of(events_, has_index)) require_times_to_agree();
  Wide now = std::numeric_limits<Stamp>::min();
  for (Event& event : events_)
    event.time = {now = by_index ? Wide{event.index} : std::max<Wide>(now + 1, +event.place.line)};
}

void Events::pair_up(Assembler& assembler, const ReadOptions& options) && {
  if (empty()) return;
  put_in_order(assembler, options);
  if (are_jepsens_) take_jepsens_keys(events_, assembler, options);
  if (are_jepsens_) assembler.note_jepsen();
  const Symbols& symbols = assembler.symbols();
  std::map<Value, Event> open;
  for (; !events_.empty(); events_.pop_front()) {
    const Event& event = events_.front();
    if (or_nil(event.thread) == kNil && is_transaction(event.value, symbols)) refuse_transactions();
    if (or_nil(event.thread) == kNil)
      refuse_event(event, "the record has no {}{}", noun_for(event), assembler.advice_on("thread"));
    const auto call = open.find(event.thread);
    if (event.type == EventType::call) {
      if (call != open.end())
        refuse_event(event, "{} {} starts an operation while its last one is still open", noun_for(event),
                     symbols.show(event.thread));
      open.emplace(event.thread, event);
    } else if (call != open.end()) {
      require_same_operation(call->second, event, assembler);
      assembler.add(record_of(call->second, event));
      open.erase(call);
    } else if (event.status != Status::unknown) {
      refuse_event(event, "{} {} completes an operation that it has not invoked", noun_for(event),
                   symbols.show(event.thread));
    }
  }
  for (const auto& [thread, call] : open) assembler.add(record_of(call));
}

}  // namespace bhat::formats
