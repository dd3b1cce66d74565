// A reader for each text format, which text_formats.cpp chooses. They throw Error, with `input` at the
// record.
#pragma once

#include <algorithm>

#include "formats/input.hpp"
#include "formats/intake.hpp"

namespace bhat::formats {

void read_csv(Input& input, Intake& intake);
/// Objects one after another, or in an array, which may itself be in an object.
void read_json(Input& input, Intake& intake);
/// The same of EDN's maps.
void read_edn(Input& input, Intake& intake);
/// Lines that end `process :type :f value`. Any other is passed over.
void read_jepsen_log(Input& input, Intake& intake);

/// Whether one of the first `lines` of `text` names that many of a history's columns.
bool has_csv_header(std::string_view text, int lines, int columns, const ReadOptions& options);

/// The layouts of the last few records, in a format in which each names its own fields.
class RecentLayouts {
 public:
  explicit RecentLayouts(Intake& intake) : intake_(intake) {}

  const Layout& of(std::span<const std::string_view> names) {
    for (const Layout& layout : layouts_) {
      if (std::ranges::equal(layout.names(), names)) return layout;
    }
    if (layouts_.size() == kKept) layouts_.pop_back();
    intake_.prepare(
        layouts_.emplace_front(std::vector<std::string>(names.begin(), names.end()), intake_.options()));
    return layouts_.front();
  }

 private:
  static constexpr std::size_t kKept = 32;

  Intake& intake_;
  std::deque<Layout> layouts_;
};

/// Of a record. Finding what each means takes time that grows with the square of their number.
inline constexpr std::size_t kMaxFields = 1000;

}  // namespace bhat::formats
