#include <bhat/error.hpp>
#include <bhat/result_json.hpp>
#include <bhat/text.hpp>

#include <nlohmann/json.hpp>

namespace bhat {
namespace {

Json to_json(const Habit& habit) {
  return {{"burst", habit.burst},
          {"pause_ns", habit.pause_ns},
          {"idle_us", habit.idle_us},
          {"pressure", name(habit.pressure)},
          {"volley", habit.volley}};
}

template <class T>
T number(const Json& json, const char* key, T least, T most) {
  const Json& field = json.at(key);
  if (!field.is_number_integer() || field < least || field > most) {
    throw Error("the setting's \"{}\" is {}, not a whole number from {} to {}", key, field.dump(), least,
                most);
  }
  return field.get<T>();
}

Habit habit_from_json(const Json& json) {
  return {number(json, "burst", 1U, 1U << 20), number(json, "pause_ns", 0U, 1'000'000U),
          number(json, "idle_us", 0U, 100'000U), parse_pressure(json.at("pressure").get<std::string>()),
          number(json, "volley", 1U, 1024U)};
}

}  // namespace

Json to_json(const Setting& setting) {
  Json json{{"stress", name(setting.stress)},
            {"payload", setting.payload},
            {"readers", setting.readers},
            {"cpus", std::vector(cpus_of(setting).begin(), cpus_of(setting).end())},
            {"fresh", setting.fresh},
            {"writer", to_json(setting.writer)},
            {"reader", to_json(setting.reader)},
            {"victim", setting.victim},
            {"lap", setting.lap},
            {"micros", setting.micros},
            {"seed", setting.seed}};
  if (setting.calls > 0) json["calls"] = setting.calls;
  if (setting.values != Values::usual)
    json["values"] = kValuesNames.at(static_cast<std::size_t>(setting.values));
  if (setting.age > 0) json["age"] = setting.age;
  if (setting.freeze_ms > 0) json["freeze_ms"] = setting.freeze_ms;
  if (setting.writers > 1) json["writers"] = setting.writers;
  if (setting.batch > 0)
    json.update({{"batch", setting.batch}, {"fill", setting.fill}, {"refills", setting.refills}});
  return json;
}

Setting setting_from_json(const Json& json) try {
  Setting setting{.stress = parse_stress(json.at("stress").get<std::string>()),
                  .payload = json.contains("calls") ? 0 : number(json, "payload", 1U, UINT32_MAX),
                  .readers = number(json, "readers", 1, kMaxReaders),
                  .fresh = json.at("fresh").get<bool>(),
                  .writer = habit_from_json(json.at("writer")),
                  .reader = habit_from_json(json.at("reader")),
                  .micros = number(json, "micros", 1U, 100'000'000U),
                  .seed = json.at("seed").get<std::uint64_t>()};
  if (json.contains("calls")) setting.calls = number(json, "calls", 1, 64);
  setting.values = parse_name<Values>(json.value("values", "usual"), kValuesNames, "sort of values");
  if (json.contains("age")) setting.age = number<std::uint64_t>(json, "age", 0, std::uint64_t{1} << 40);
  if (json.contains("freeze_ms")) setting.freeze_ms = number(json, "freeze_ms", 0U, 10'000U);
  if (setting.values != Values::usual && (setting.age > 0 || !setting.fresh))
    throw Error("the setting's values are only for a new object");
  if (json.contains("writers"))
    setting.writers =
        number(json, "writers", 1, std::min(abi::kMostOfARole, kMaxReaders + 1 - setting.readers));
  if (json.contains("batch")) {
    setting.batch = number(json, "batch", 1U, 4096U);
    setting.fill = number(json, "fill", 0U, 1U << 24);
    setting.refills = json.at("refills").get<bool>();
  }
  setting.victim = number(json, "victim", 0, threads(setting) - 1);
  const bool has_victim = setting.stress == Stress::stalls || setting.stress == Stress::laps ||
                          setting.stress == Stress::progress;
  setting.lap = number(json, "lap", has_victim ? 1U : 0U, 1U << 24);
  const auto cpus = json.at("cpus").get<std::vector<int>>();
  setting.pinned = !cpus.empty();
  if (std::ssize(cpus) != threads(setting) && (setting.pinned || setting.stress == Stress::migration)) {
    throw Error("the setting has {} threads but {} CPUs", threads(setting), cpus.size());
  }
  std::ranges::copy(cpus, setting.cpus.begin());
  return setting;
} catch (const Json::exception& error) {
  throw Error("the setting is malformed: {}", error.what());
}

}  // namespace bhat
