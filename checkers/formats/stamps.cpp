#include "formats/stamps.hpp"

#include <bhat/error.hpp>
#include <bhat/text.hpp>

#include <algorithm>

#include "formats/scalars.hpp"

namespace bhat::formats {
namespace {

using Form = WrittenStamp::Form;

WrittenStamp written(const Decimal& number, Form form) {
  return {number.digits, static_cast<std::uint8_t>(number.decimals), form};
}

// The digits of `1,024,000`, `1 024` and their like.
std::optional<std::string> ungrouped(std::string_view text, std::string_view mark) {
  const std::size_t first = text.find(mark);
  if (first == 0 || first > 3 || text[0] == '0') return std::nullopt;
  std::string digits(text.substr(0, first));
  for (text.remove_prefix(first); text.starts_with(mark) && text.size() >= mark.size() + 3;
       text.remove_prefix(mark.size() + 3))
    digits += text.substr(mark.size(), 3);
  return text.empty() && digits.find_first_not_of("0123456789") == std::string::npos ? std::optional(digits)
                                                                                     : std::nullopt;
}

std::optional<WrittenStamp> grouped_stamp(std::string_view text) {
  for (const std::string_view mark : {".", ",", " ", "'", "_", "\xC2\xA0", "\xE2\x80\xAF"}) {
    const std::optional<std::string> digits = ungrouped(text, mark);
    const std::optional<Wide> number = digits ? parse_integer(*digits) : std::nullopt;
    if (!number) continue;
    if (mark != "." && mark != ",") return WrittenStamp{*number};
    return digits->size() > 6 ? WrittenStamp{*number, 0, Form::thousands}
                              : WrittenStamp{*number, 3, Form::perhaps_thousands};
  }
  return std::nullopt;
}

template <class Change>
void change_stamps(std::span<Lane> lanes, Change change) {
  for (Lane& lane : lanes) {
    for (Burst& burst : lane.bursts) {
      burst.begin = change(burst.begin);
      if (burst.end != kNever) burst.end = change(burst.end);
    }
  }
}

}  // namespace

WrittenStamp parse_stamp(std::string_view text, std::string_view field) {
  text = trim(text);
  if (const auto whole = parse_integer(text)) return {*whole};
  if (const auto grouped = grouped_stamp(text)) return *grouped;
  if (const auto date = parse_date(text))
    return written(date->seconds, date->has_zone ? Form::date_with_zone : Form::date_with_no_zone);
  std::string pointed(text.substr(text.starts_with('\'') ? 1 : 0));
  std::ranges::replace(pointed, ',', '.');
  const std::optional<Decimal> number = parse_decimal(pointed);
  if (!number)
    throw Error("{} is \"{}\", which is neither a number of 64 bits nor an ISO 8601 time", field,
                printable(text));
  // With an exponent, its digits must reach past the point. Without, a double must have had room for them.
  const std::size_t e = pointed.find_first_of("eE");
  const bool rounded = e == std::string::npos
                           ? with_decimals(*number, 0) >= Wide{1} << 53 && number->decimals == 0
                           : parse_integer(pointed.substr(e + 1)) >= std::max<Wide>(1, Wide{e} - 2) ||
                                 with_decimals(*number, 0) >= Wide{1} << 53;
  if (rounded) refuse_rounded(field, text);
  return written(*number, Form::fraction);
}

bool stands_for_never(const WrittenStamp& begin, const WrittenStamp& end) {
  constexpr Wide kYear9999 = 253'370'764'800;
  if (end.form >= Form::date_with_zone) return with_decimals(end.number(), 0) >= kYear9999;
  return end.digits >= kNever && end.decimals == 0 &&
         (end.digits == std::numeric_limits<std::uint64_t>::max() || begin.number() < Decimal{Wide{1} << 62});
}

void StampScale::set_decimals(int decimals, std::span<Lane> lanes) {
  const int before = std::exchange(symbols_.stamp_decimals, decimals);
  if (before != decimals)
    change_stamps(lanes, [&](Stamp stamp) {
      return static_cast<Stamp>(with_decimals({stamp, before}, decimals));
    });
}

void StampScale::adapt(const WrittenStamp& stamp, std::span<Lane> lanes) {
  constexpr Stamp kLeast = std::numeric_limits<Stamp>::min();
  const Wide whole = with_decimals(stamp.number(), 0);
  if (whole < kLeast || whole >= std::numeric_limits<std::uint64_t>::max())
    throw Error("the stamp {} is past the limits of -2^63 and 2^64 - 2", whole);
  if (stamp.form == Form::perhaps_thousands)
    least_perhaps_thousands_ = std::min(least_perhaps_thousands_, whole);
  symbols_.stamps_are_dates = symbols_.stamps_are_dates || stamp.form >= Form::date_with_zone;
  negative_ = negative_ || whole < 0;
  largest_ = std::max({largest_, greatest_whole_, whole + 1, -whole});
  finest_ = std::max<int>(finest_, stamp.decimals);
  int decimals = finest_;
  while (decimals > 0 && with_decimals({largest_}, decimals) >= kNever) --decimals;
  set_decimals(decimals, lanes);

  // The first that is too large for a signed number moves them all down by 2^63.
  if (negative_ && (whole >= kNever || symbols_.unsigned_stamps))
    throw Error("the stamps are neither all signed nor all unsigned 64-bit integers");
  if (whole >= kNever && !std::exchange(symbols_.unsigned_stamps, true))
    change_stamps(lanes, [](Stamp held) { return held + kLeast; });
}

void StampScale::finish(std::vector<std::string>& notes) const {
  if (symbols_.stamps_are_dates && !std::has_single_bit(forms_))
    throw Error("some stamps are {}", has(Form::date_with_zone) && has(Form::date_with_no_zone)
                                          ? "times with a zone, and some have none"
                                          : "dates, and some are numbers");
  const bool order_is_in_doubt = has(Form::thousands) || (!has(Form::fraction) && greatest_whole_ < 1000 &&
                                                          greatest_whole_ >= least_perhaps_thousands_);
  if (has(Form::perhaps_thousands) && order_is_in_doubt) {
    throw Error(
        "in stamps such as 1.024 or 1,024, the mark could part thousands or decimals, and their order "
        "depends on "
        "which; save them with no thousands separators, or all with the same number of decimals");
  }
  if (has(Form::perhaps_thousands) && !has(Form::fraction))
    notes.emplace_back(
        "Stamps such as 1.024 or 1,024 were read as fractions. As thousands, their order would be the same.");
  if (finest_ > symbols_.stamp_decimals)
    notes.push_back(fmt::format("Stamps were compared to {} decimals, which is all that fits in 64 bits.",
                                symbols_.stamp_decimals));
}

Stamp held_skew(const ReadOptions& options, const Symbols& symbols) {
  const Wide skew = -with_decimals({-Wide{options.skew}, options.skew_decimals}, symbols.stamp_decimals);
  return static_cast<Stamp>(std::min<Wide>(skew, kNever - 1));
}

}  // namespace bhat::formats
