#include <bhat/error.hpp>
#include <bhat/explore.hpp>
#include <bhat/result_json.hpp>
#include <bhat/text.hpp>

#include <nlohmann/json.hpp>

#include <set>
#include <thread>

#include "explore/exploration.hpp"
#include "explore/report/counterexample_json.hpp"
#include "explore/report/failure_report.hpp"
#include "explore/search/shrink.hpp"
#include "explore/stand_ins/running_thread.hpp"
#include "explore/stand_ins/table.hpp"
#include "explore/worker.hpp"
#include "machine/mapping.hpp"

namespace bhat {
namespace {

using exploration::Library;

using ChildTask = std::function<Json(const Library& library, const std::function<bool()>& go_on)>;

Json with_heading(const Library& library, const Json& findings) {
  const abi::Subject& subject = library.subject();
  std::set<std::size_t> payloads;
  for (const abi::Instance& instance : instances_of(subject)) payloads.insert(instance.payload);
  Json json{{"format", "bhat-explore"},
            {"version", kExploreVersion},
            {"subject", {{"name", subject.name}, {"compiler", subject.compiler}, {"flags", subject.flags}}}};
  json.update(findings);
  json["payloads"] = payloads;
  return json;
}

// The subject's code, its fibers and their signal handlers never enter this process.
Json in_a_child(const std::filesystem::path& file, const std::vector<std::uint32_t>& payloads,
                const ChildTask& task, const std::function<bool()>& go_on) {
  const auto started = std::chrono::system_clock::now();
  const machine::Mapping shared(sizeof(std::atomic<bool>));
  auto& stopping = *new (shared.bytes().data()) std::atomic<bool>(false);
  exploration::Worker worker([&] {
    std::thread([] {}).join();  // Or the C++ library would count references without atomics.
    const Library library(file, payloads, exploration::stand_in_for);
    exploration::prepare_for_exceptions();
    exploration::Fiber::catch_signals();
    return with_heading(library, task(library, [&] { return !stopping; }));
  });
  while (!worker.has_ended()) {
    if (go_on && !go_on()) stopping = true;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  Json json = worker.answer();
  json.update({{"started", show_time(started)},
               {"elapsed_seconds", Seconds(std::chrono::system_clock::now() - started).count()},
               {"interrupted", stopping.load()},
               {"machine", to_json(identify_machine(Topology::discover()))}});
  return json;
}

// The first release laid memory out otherwise, and had other steps, so its schedule may miss its fault.
Json search_again(const Library& library, const exploration::Counterexample& example) {
  exploration::Explorer explorer(library);
  const std::optional<exploration::Counterexample> found =
      explorer.exhaust(example.script, example.rules, exploration::for_the_next(Seconds{60})).counterexample;
  if (!found) return nullptr;
  return exploration::report_failure(library, exploration::DebugInfo(library),
                                     exploration::shrink(explorer, *found, Seconds{1.5}));
}

}  // namespace

Json explore(const std::filesystem::path& library, const ExploreOptions& options) {
  const ChildTask task = [&](const Library& loaded, const std::function<bool()>& go_on) {
    ExploreOptions own = options;
    own.go_on = go_on;
    return exploration::run_exploration(loaded, own);
  };
  Json json = in_a_child(library, options.payloads, task, options.go_on);
  json["seed"] = options.seed;
  return json;
}

Json replay_exploration(const std::filesystem::path& library, const Json& result) {
  const exploration::Counterexample example = exploration::counterexample_from_json(result.at("failure"));
  const bool of_the_first_release = !result["failure"].contains("races");
  const ChildTask task = [&](const Library& loaded, const std::function<bool()>& /*go_on*/) {
    Json json;
    try {
      json = exploration::report_failure(loaded, exploration::DebugInfo(loaded), example);
      if (json.is_null() && of_the_first_release) json = search_again(loaded, example);
    } catch (const exploration::Unmodelled& unmodelled) {
      throw Error("the subject now {}, which cannot be explored", unmodelled.what);
    }
    if (json.is_null())
      json = to_json(
          Verdict::inconclusive("the schedule no longer leads to a fault, and one schedule is no pass"));
    json.update({{"models", Json::array()},
                 {"steps", Json::array()},
                 {"conditions", Json::array()},
                 {"approximations", Json::array()},
                 {"remarks", Json::array()},
                 {"frees", false}});
    return json;
  };
  Json json = in_a_child(library, result.at("payloads"), task, {});
  json["seed"] = result.at("seed");
  return json;
}

}  // namespace bhat
