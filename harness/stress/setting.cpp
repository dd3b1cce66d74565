#include <bhat/setting.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace bhat {
namespace {

std::string threads_of(const Setting& setting) {
  if (setting.calls > 0)
    return fmt::format("{} threads × up to {}", threads(setting), show_count(setting.calls, "call"));
  if (setting.batch == 0)
    return fmt::format("{}-byte payload, {}{}", setting.payload,
                       setting.writers > 1 ? show_count(setting.writers, "writer") + ", " : "",
                       show_count(setting.readers, "reader"));
  return fmt::format(
      "{}-byte payload, {}, {}{}{}", setting.payload, show_count(setting.writers, "producer"),
      show_count(setting.readers, "consumer"),
      setting.batch > 1 ? fmt::format(", batches of up to {}", setting.batch) : "",
      setting.fill > 0
          ? fmt::format(", {} with up to {}", setting.refills ? "refilled" : "first filled", setting.fill)
          : "");
}

std::string details_of(const Setting& setting) {
  std::string text;
  if (setting.stress == Stress::laps) text = fmt::format(" of {}", setting.lap);
  if (setting.stress == Stress::freezes) text = " of up to " + show_seconds(setting.freeze_ms / 1e3);
  return setting.age > 0
             ? fmt::format("{}, after {} {}", text, setting.age, setting.batch > 0 ? "pushes" : "writes")
             : text;
}

}  // namespace

Stress parse_stress(std::string_view text) { return parse_name<Stress>(text, kStressNames, "stressor"); }
Pressure parse_pressure(std::string_view text) {
  return parse_name<Pressure>(text, kPressureNames, "pressure");
}

std::string describe(const Setting& setting) {
  return fmt::format("{}{}, {}, {}", name(setting.stress), details_of(setting), threads_of(setting),
                     setting.pinned ? fmt::format("CPUs {}", fmt::join(cpus_of(setting), ",")) : "unpinned");
}

}  // namespace bhat
