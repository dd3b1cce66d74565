#include "explore/parallel_search.hpp"

#include <nlohmann/json.hpp>

#include <atomic>
#include <deque>

#include "explore/worker.hpp"
#include "machine/mapping.hpp"

namespace bhat::exploration {
namespace {

using SteadyClock = std::chrono::steady_clock;
using Findings = std::map<std::size_t, Finding>;

// Atomics that the workers share. They start as zero.
template <class T>
class Shared {
 public:
  explicit Shared(std::size_t count) : pages_(count * sizeof(std::atomic<T>)) {}
  std::atomic<T>& operator[](std::size_t at) const {
    return reinterpret_cast<std::atomic<T>*>(pages_.bytes().data())[at];
  }

 private:
  machine::Mapping pages_;
};

// Calls `take` with each of each worker's findings, in the order of the workers.
void run_workers(Explorer& explorer, int count, const std::function<Findings(int worker)>& work,
                 const std::function<void(std::size_t, Finding)>& take) {
  const Shared<int> working(1);
  working[0] = count;
  std::deque<Worker> workers;
  for (int number = 0; number < count; ++number) {
    workers.emplace_back([&] {
      Fiber::catch_signals();
      share_memory_among(working[0]);
      Json json{{"findings", Json::array()}};
      for (const auto& [at, finding] : work(number))
        json["findings"].push_back({at, to_json(finding, explorer.kind())});
      --working[0];
      json["met"] = to_json(explorer.met);
      return json;
    });
  }
  for (Worker& worker : workers) {
    const Json json = worker.answer();
    explorer.met.add(met_from_json(json["met"]));
    for (const Json& one : json["findings"]) take(one[0], finding_from_json(one[1]));
  }
}

Finding attempt_to(const std::function<Explored()>& explore) {
  const auto start = SteadyClock::now();
  Finding finding;
  try {
    static_cast<Explored&>(finding) = explore();
  } catch (const Unmodelled& unmodelled) {
    finding.unmodelled = unmodelled;
  }
  finding.seconds = Seconds(SteadyClock::now() - start).count();
  return finding;
}

class TaskList {
 public:
  TaskList(std::span<const Task> tasks, Seconds grace) : tasks_(tasks), grace_(grace) {
    for (std::size_t at = 0; at < tasks.size(); ++at) {
      if (at == 0 || tasks[at].rules.memory != tasks[at - 1].rules.memory) starts_.push_back(at);
    }
  }

  [[nodiscard]] int models() const { return static_cast<int>(starts_.size()); }

  // From the worker's own model, and then from the next.
  std::optional<std::size_t> take(int worker) {
    for (std::size_t turn = 0; turn < tasks_.size(); ++turn) {
      const std::size_t at = (starts_[worker % models()] + turn) % tasks_.size();
      if (is_wanted(at) && !taken_[at].exchange(true)) return at;
    }
    return std::nullopt;
  }

  [[nodiscard]] bool is_wanted(std::size_t at) const {
    return deadlines_[at] == 0 || SteadyClock::now().time_since_epoch().count() < deadlines_[at];
  }

  void end_the_rest_of_its_model(std::size_t task) {
    for (std::size_t at = task + 1;
         at < tasks_.size() && tasks_[at].rules.memory == tasks_[task].rules.memory; ++at)
      deadlines_[at] = 1;
  }

  void end_for_a_fault(std::size_t task) {
    const auto end = SteadyClock::now() + std::chrono::duration_cast<SteadyClock::duration>(grace_);
    for (std::size_t at = 0; at < tasks_.size(); ++at) {
      SteadyClock::rep none = 0;
      at > task ? deadlines_[at].store(1)
                : void(deadlines_[at].compare_exchange_strong(none, end.time_since_epoch().count()));
    }
  }

 private:
  std::span<const Task> tasks_;
  Seconds grace_;
  std::vector<std::size_t> starts_;
  Shared<bool> taken_{tasks_.size()};
  Shared<SteadyClock::rep> deadlines_{tasks_.size()};  // 0 for none.
};

void add_to(Finding& all, Finding more) {
  all.walks += more.walks;
  all.approximations.merge(more.approximations);
  if (all.ends_the_exploration()) return;
  all.counterexample = std::move(more.counterexample);
  all.unmodelled = std::move(more.unmodelled);
}

}  // namespace

std::vector<Finding> exhaust_in_parallel(Explorer& explorer, std::span<const Task> tasks, const GoOn& go_on,
                                         Seconds grace, bool all_or_none) {
  if (tasks.empty()) return {};
  TaskList list(tasks, grace);
  const auto work = [&](int worker) {
    Findings findings;
    for (std::optional<std::size_t> at; go_on() && (at = list.take(worker));) {
      const Finding& finding = findings[*at] = attempt_to([&] {
        return explorer.exhaust(tasks[*at].script, tasks[*at].rules,
                                [&] { return go_on() && list.is_wanted(*at); });
      });
      if (finding.ends_the_exploration()) list.end_for_a_fault(*at);
      if (all_or_none && !finding.exhausted) list.end_the_rest_of_its_model(*at);
    }
    return findings;
  };
  std::vector<Finding> findings(tasks.size());
  run_workers(explorer, std::clamp(allowed_cpus(), list.models(), static_cast<int>(tasks.size())), work,
              [&](std::size_t at, Finding finding) { findings[at] = std::move(finding); });
  return findings;
}

std::vector<Finding> walk_in_parallel(Explorer& explorer, std::span<const Rules> models, std::uint64_t seed,
                                      const GoOn& go_on) {
  const Shared<bool> ended(1);
  const GoOn searching = [&] { return !ended[0] && go_on(); };
  const auto work = [&](int worker) {
    Findings findings;
    Random random(worker == 0 ? seed : mix(seed, worker));
    for (std::size_t walk = worker; searching(); ++walk) {
      const std::size_t at = walk % models.size();
      Finding finding = attempt_to([&] {
        return explorer.walk_at_random(explorer.kind().random_script(random), models[at], random, searching);
      });
      finding.walks = finding.ends_the_exploration() ? 0 : 1;
      if (finding.ends_the_exploration() || !explorer.met.doubt.empty()) ended[0] = true;
      add_to(findings[at], std::move(finding));
    }
    return findings;
  };
  std::vector<Finding> findings(models.size());
  if (go_on())
    run_workers(explorer, allowed_cpus(), work,
                [&](std::size_t at, Finding finding) { add_to(findings[at], std::move(finding)); });
  return findings;
}

}  // namespace bhat::exploration
