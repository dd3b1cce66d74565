// Running programs as a user would, with no shell.
#pragma once

#include <bhat/verdict_json.hpp>

#include <sys/types.h>

#include "support/scratch.hpp"

namespace bhat::test {

using Words = std::vector<std::string>;

struct Finished {
  int status = 0;  ///< 128 and the signal, if one ended it.
  std::string out;
  std::string err;

  [[nodiscard]] Json json() const;
};

class Command {
 public:
  /// Starts it in `folder`, with `input` on its standard input.
  explicit Command(const Words& words, const fs::path& folder = ".", std::string_view input = "");
  [[nodiscard]] pid_t pid() const { return pid_; }
  Finished wait();

 private:
  Scratch streams_;
  pid_t pid_ = 0;
};

/// The words that run the built command, with its cache of compiled subjects in `folder`.
Words bhat_words(const Words& arguments, const fs::path& folder);
Finished run_bhat(const Words& arguments, const fs::path& folder, std::string_view input = "");

/// What is wrong with `document` by results/schemas/`schema`.schema.json; empty if nothing.
std::string schema_errors(const Json& document, const std::string& schema);

}  // namespace bhat::test
