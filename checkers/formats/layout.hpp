// What the names of a file's columns, or of a record's fields, mean.
#pragma once

#include <bhat/history_file.hpp>

#include <array>

namespace bhat::formats {

enum class Field : std::uint8_t {
  thread,
  op,
  value,
  begin,
  end,
  result,
  expected,
  desired,
  ok,
  status,
  failed,
  timeout,
  error,
  key,
  event,
  time,
  index,
  model,
  initial,
  contract,
  ignored
};

class Layout {
 public:
  static constexpr std::size_t kNowhere = SIZE_MAX;

  Layout() { places_.fill(kNowhere); }
  /// Throws Error if `options` name a field that bhat has not.
  Layout(std::vector<std::string> names, const ReadOptions& options);

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] bool has(Field field) const { return place(field) != kNowhere; }
  [[nodiscard]] std::size_t place(Field field) const { return places_[static_cast<std::size_t>(field)]; }
  /// As the file spells it. Requires that it has it.
  [[nodiscard]] const std::string& name(Field field) const { return names_[place(field)]; }

  /// The places of those that tell objects apart, of those that say how an operation went, and of the rest
  /// that have no use.
  std::vector<std::size_t> keys;
  std::vector<std::pair<Field, std::size_t>> outcomes;
  std::vector<std::size_t> ignored;
  std::vector<std::size_t> unknown;  ///< Those among the last that the user did not ask to ignore.

  bool is_jepsen = false;
  /// How many of the fields that make an operation it has.
  [[nodiscard]] int essentials() const;
  /// Throws Error if two names are the same, or the stamps have different units.
  void require_no_conflict() const;

 private:
  void take_as(Field field, std::size_t place);
  void take_best(Field field, std::string_view spellings);
  void take_stamps();
  void take_the_rest(const ReadOptions& options);

  std::vector<std::string> names_;
  std::vector<std::string> plain_;
  std::vector<bool> taken_;
  std::array<std::size_t, static_cast<std::size_t>(Field::ignored)> places_{};
};

/// Whether `options` say to ignore a field of that name.
bool ignores(const ReadOptions& options, std::string_view name);

}  // namespace bhat::formats
