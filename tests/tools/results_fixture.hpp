#pragma once

#include <bhat/files.hpp>

#include <random>

#include "tools/command_fixture.hpp"

namespace bhat::test {

/// Folders of results, made by editing a real one. Nothing is timed.
class ResultsTest : public CommandTest {
 protected:
  /// The sample campaign, with made-up repetitions that vary by a few percent.
  Json night(int day = 1) {
    Json json = Json::parse(read_file(source_dir() / "tests/samples/campaign-v1.json"));
    json["started"] = fmt::format("2026-03-{:02}T18:00:00Z", day);
    for (Json& benchmark : json["benchmarks"]) {
      for (Json& values : benchmark["repetitions"]) {
        for (Json& value : values) value = 100 + static_cast<double>(random_() % 600) / 100;
      }
    }
    return json;
  }

  static Json& cell_of(Json& json, std::string_view subject) {
    return *std::find_if(json["cells"].begin(), json["cells"].end(),
                         [&](const Json& cell) { return cell["subject"] == subject; });
  }

  static void violate(Json& json, const std::string& subject) {
    cell_of(json, subject).update({{"status", "violated"}, {"kind", json["violations"][0]["kind"]}});
    json["violations"].push_back(Json(json["violations"][0]));
    json["violations"].back().update({{"subject", subject}, {"planted", false}});
  }

  static void scale(Json& benchmark, const Words& figures, double factor) {
    for (const std::string& figure : figures) {
      for (Json& value : benchmark["repetitions"][figure]) value = value.get<double>() * factor;
    }
  }

  fs::path save(const fs::path& folder, const Json& json) {
    const fs::path path = folder / std::to_string(++saved_) / "campaign.json";
    make_folder(folder_ / path.parent_path());
    return folder_.write(path, to_text(json));
  }

 private:
  std::mt19937 random_{1};
  int saved_ = 0;
};

}  // namespace bhat::test
