// The terminal: results on standard output; logs and progress on standard error.
#pragma once

#include <bhat/verdict.hpp>
#include <bhat/verdict_json.hpp>

#include <chrono>
#include <string>
#include <string_view>

namespace bhat::cli {

void set_up_logging();
void log_verbosely();
void log_error(std::string_view message);
void log_note(std::string_view message);

/// Throws Error if standard output cannot be written.
void print(std::string_view text);

/// One document as it is. Several go under `results`, beside the gravest verdict and the first kind.
void print_json(const std::vector<Json>& documents, Outcome overall);

/// The verdict's headline, in colour if standard output is a terminal that wants it.
std::string painted(const Verdict& verdict);
std::string painted(Outcome outcome, const std::string& headline);

/// One line that rewrites itself, if standard error is a terminal. It is wiped when this goes.
class ProgressLine {
 public:
  ProgressLine() = default;
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { wipe(); }

  static bool visible();

  /// Whether it is time to show something new.
  [[nodiscard]] bool due() const;
  void show(std::string_view text);
  void wipe();

 private:
  std::chrono::steady_clock::time_point shown_;
};

/// From now on SIGINT and SIGTERM only set `interrupted`. A second SIGINT ends the process.
void catch_interrupts();
bool interrupted();

}  // namespace bhat::cli
