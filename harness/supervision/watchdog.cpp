#include "supervision/watchdog.hpp"

#include <bhat/error.hpp>

#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <sstream>
#include <utility>

namespace bhat::supervision {

std::vector<ThreadState> thread_states(pid_t process) {
  std::vector<ThreadState> threads;
  std::error_code gone;
  for (std::filesystem::directory_iterator task(fmt::format("/proc/{}/task", process), gone), end;
       task != end; task.increment(gone)) {
    std::string line;
    if (!std::getline(std::ifstream(task->path() / "stat"), line)) continue;
    // After the name in brackets, which may hold anything: the state, ten other fields, user and system time.
    std::istringstream fields(line.substr(line.rfind(')') + 1));
    ThreadState thread{.id = std::stoi(line)};
    fields >> thread.state;
    std::string skipped;
    for (int i = 0; i < 10; ++i) fields >> skipped;
    double user = 0;
    double system = 0;
    fields >> user >> system;
    thread.cpu_seconds = (user + system) / static_cast<double>(sysconf(_SC_CLK_TCK));
    threads.push_back(thread);
  }
  return threads;
}

bool Watchdog::hung(std::uint64_t pulse) {
  if (std::exchange(pulse_, pulse) != pulse) {
    quiet_ = 0;
    cpu_at_start_.clear();
    return false;
  }
  // On a busy machine, threads that could run must have been given the time to.
  bool had_their_chance = true;
  bool any_runnable = false;
  double total = 0;
  const std::vector<ThreadState> threads = look_();
  if (threads.empty()) throw Error("/proc does not show the subject's threads, so a hang cannot be told");
  for (const ThreadState& thread : threads) {
    const double used =
        thread.cpu_seconds - cpu_at_start_.try_emplace(thread.id, thread.cpu_seconds).first->second;
    if (thread.state == 'T' || thread.state == 't' || thread.state == 'D') quiet_ = 0;
    if (thread.state == 'R' && used < timeout_ / 10) had_their_chance = false;
    any_runnable = any_runnable || thread.state == 'R';
    total += used;
  }
  if (any_runnable && total < 0.9 * timeout_) had_their_chance = false;
  return static_cast<double>(++quiet_) * std::chrono::duration<double>(kPeriod).count() > timeout_ &&
         had_their_chance;
}

}  // namespace bhat::supervision
