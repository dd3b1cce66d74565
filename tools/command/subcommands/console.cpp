#include "command/subcommands/console.hpp"

#include <bhat/error.hpp>
#include <bhat/files.hpp>
#include <bhat/text.hpp>
#include <bhat/witness_text.hpp>

#include <nlohmann/json.hpp>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <utility>

namespace bhat::cli {
namespace {

std::atomic<bool> interrupt_seen = false;

std::string_view variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

bool is_terminal(int descriptor) { return isatty(descriptor) != 0 && variable("TERM") != "dumb"; }
bool wants_colour(int descriptor) { return is_terminal(descriptor) && variable("NO_COLOR").empty(); }

// A message may have a file's name in it, or a compiler's words.
std::string printable_lines(std::string_view message) {
  std::string lines;
  for (std::size_t from = 0, to = 0; from < message.size(); from = to + 1) {
    to = std::min(message.size(), message.find_first_of("\n\t", from));
    (lines += printable(message.substr(from, to - from), SIZE_MAX)) += message.substr(to, 1);
  }
  return lines;
}

}  // namespace

void set_up_logging() {
  spdlog::set_default_logger(spdlog::stderr_color_mt(
      "bhat", wants_colour(STDERR_FILENO) ? spdlog::color_mode::always : spdlog::color_mode::never));
  spdlog::set_pattern("bhat: %^%l%$: %v");
}

void log_verbosely() { spdlog::set_level(spdlog::level::debug); }

void log_error(std::string_view message) { spdlog::error("{}", printable_lines(message)); }
void log_note(std::string_view message) { spdlog::info("{}", printable_lines(message)); }

void print(std::string_view text) {
  const std::string safe = with_steering_escaped(text);
  if (std::fwrite(safe.data(), 1, safe.size(), stdout) != safe.size() || std::fflush(stdout) != 0) {
    throw Error("cannot write to standard output: {}", system_error_text());
  }
}

void print_json(const std::vector<Json>& documents, Outcome overall) {
  if (documents.size() == 1) return print(to_text(documents[0]));
  Json json{{"verdict", name(overall)}};
  for (const Json& document : documents) {
    if (document.contains("kind") && !json.contains("kind")) json["kind"] = document["kind"];
  }
  json["results"] = documents;
  print(to_text(json));
}

std::string painted(Outcome outcome, const std::string& headline) {
  constexpr std::array kColours{32, 33, 31};  // Green, yellow and red, in the order of Outcome.
  if (!wants_colour(STDOUT_FILENO)) return headline;
  return fmt::format("\x1b[1;{}m{}\x1b[0m", kColours.at(static_cast<std::size_t>(outcome)), headline);
}

std::string painted(const Verdict& verdict) { return painted(verdict.outcome(), headline(verdict)); }

bool ProgressLine::visible() {
  static const bool terminal = is_terminal(STDERR_FILENO);
  return terminal;
}

void ProgressLine::wipe() {
  if (std::exchange(shown_, {}) != decltype(shown_){}) std::fputs("\r\x1b[K", stderr);
}

bool ProgressLine::due() const {
  return visible() && std::chrono::steady_clock::now() - shown_ > std::chrono::milliseconds(200);
}

void ProgressLine::show(std::string_view text) {
  // A line that wrapped could not be rewritten.
  if (winsize size{}; ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0)
    text = text.substr(0, size.ws_col - 1);
  std::fputs(fmt::format("\r{}\x1b[K", text).c_str(), stderr);
  shown_ = std::chrono::steady_clock::now();
}

void catch_interrupts() {
  struct sigaction handling {};
  handling.sa_handler = [](int /*number*/) { interrupt_seen = true; };
  handling.sa_flags = SA_RESTART | SA_RESETHAND;
  sigaction(SIGINT, &handling, nullptr);
  handling.sa_flags = SA_RESTART;  // timeout and Slurm may send it twice.
  sigaction(SIGTERM, &handling, nullptr);
}

bool interrupted() { return interrupt_seen; }

}  // namespace bhat::cli
