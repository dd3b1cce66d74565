#include "explore/worker.hpp"

#include <bhat/internal/limits.hpp>
#include <bhat/result_json.hpp>

#include <nlohmann/json.hpp>
#include <sched.h>

#include <cmath>
#include <thread>

namespace bhat::exploration {

Worker::Worker(const std::function<Json()>& task)
    : child_([&] {
        try {
          write_file(output_.path(), to_text(task()));
        } catch (const std::exception& error) {
          write_file(output_.path(), to_text({{"error", explain(error)}}));
        }
        return 0;
      }) {}

Json Worker::answer() {
  if (child_.wait() != 0) {
    throw Error(
        "the exploring process ended with {}, outside the subject's operations: in its static initialisers, "
        "its conditions or its model, or for want of memory",
        describe(process::death_of(child_.wait())));
  }
  Json json = Json::parse(read_file(output_.path()));
  if (json.contains("error")) throw Error("{}", json["error"].get<std::string>());
  return json;
}

int allowed_cpus() {
  cpu_set_t allowed;
  const double cpus = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                          ? CPU_COUNT(&allowed)
                          : std::thread::hardware_concurrency();
  const ProcessLimits limits = read_limits();
  // Each worker has a guardian, and a file.
  return static_cast<int>(
      std::max(1.0, std::min({cpus, std::ceil(limits.cpus), limits.tasks / 4, limits.files / 2})));
}

}  // namespace bhat::exploration
