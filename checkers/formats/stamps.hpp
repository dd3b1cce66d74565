// From stamps as they are written to the 64-bit integers that a history holds.
#pragma once

#include <bhat/history_file.hpp>

#include "basics/decimal.hpp"

namespace bhat::formats {

struct WrittenStamp {
  enum class Form : std::uint8_t {
    whole,
    fraction,
    perhaps_thousands,  ///< `1.024` or `1,024`, read as a fraction.
    thousands,          ///< `1,024,000`
    date_with_zone,
    date_with_no_zone,
  };

  [[nodiscard]] Decimal number() const { return {digits, decimals}; }

  Wide digits = 0;
  std::uint8_t decimals = 0;
  Form form = Form::whole;
};

/// Throws Error, which starts with `field`, and says so if the stamp looks rounded.
WrittenStamp parse_stamp(std::string_view text, std::string_view field);

/// Whether `end` is the greatest number that its writer had, which is a way to say never.
bool stands_for_never(const WrittenStamp& begin, const WrittenStamp& end);

/// Holds all stamps in one unit, which is as fine as the finest of them and as the largest allows.
class StampScale {
 public:
  explicit StampScale(Symbols& symbols) : symbols_(symbols) {}

  /// Changes the unit if that stamp needs it, and with it the stamps of `lanes`. Throws Error.
  void make_room(const WrittenStamp& stamp, std::span<Lane> lanes) {
    forms_ |= 1U << static_cast<unsigned>(stamp.form);
    if (stamp.form == WrittenStamp::Form::whole && stamp.digits > 0)
      greatest_whole_ = std::max(greatest_whole_, stamp.digits);
    if (stamp.form != WrittenStamp::Form::whole || symbols_.stamp_decimals > 0 || stamp.digits < 0 ||
        stamp.digits >= kNever)
      adapt(stamp, lanes);
  }

  /// Requires that room has been made.
  [[nodiscard]] Stamp held(const WrittenStamp& stamp) const {
    const Wide digits = stamp.decimals == symbols_.stamp_decimals
                            ? stamp.digits
                            : with_decimals(stamp.number(), symbols_.stamp_decimals);
    return static_cast<Stamp>(symbols_.unsigned_stamps ? digits - (Wide{1} << 63) : digits);
  }

  /// After the last. Throws Error if the stamps could be read in two ways.
  void finish(std::vector<std::string>& notes) const;

 private:
  void adapt(const WrittenStamp& stamp, std::span<Lane> lanes);
  void set_decimals(int decimals, std::span<Lane> lanes);
  [[nodiscard]] bool has(WrittenStamp::Form form) const {
    return (forms_ >> static_cast<unsigned>(form) & 1) != 0;
  }

  Symbols& symbols_;
  unsigned forms_ = 0;
  Wide greatest_whole_ = 0;
  Wide largest_ = 0;  // In size, of those that are not plain, and rounded up to a whole number.
  Wide least_perhaps_thousands_ = 1000;
  int finest_ = 0;
  bool negative_ = false;
};

/// `options.skew` in the unit that the stamps are held in, rounded up.
Stamp held_skew(const ReadOptions& options, const Symbols& symbols);

}  // namespace bhat::formats
