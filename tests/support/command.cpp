#include "support/command.hpp"

#include <bhat/files.hpp>

#include <fcntl.h>
#include <nlohmann/json.hpp>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace bhat::test {

Json Finished::json() const { return Json::parse(out); }

Command::Command(const Words& words, const fs::path& folder, std::string_view input) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, streams_.write("in", input).c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, streams_.write("out", "").c_str(),
                                   O_WRONLY | O_APPEND, 0);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, streams_.write("err", "").c_str(),
                                   O_WRONLY | O_APPEND, 0);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  std::vector<char*> argv;
  for (const std::string& word : words) argv.push_back(const_cast<char*>(word.c_str()));
  argv.push_back(nullptr);
  errno = posix_spawnp(&pid_, argv[0], &actions, nullptr, argv.data(), environ);
  if (errno != 0) throw Error("cannot run {}: {}", words[0], system_error_text());
  posix_spawn_file_actions_destroy(&actions);
}

Finished Command::wait() {
  int status = 0;
  waitpid(pid_, &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_file(streams_ / "out"),
          read_file(streams_ / "err")};
}

Words bhat_words(const Words& arguments, const fs::path& folder) {
  Words words{"env", "BHAT_CACHE=" + (folder / "cache").string(), BHAT_COMMAND};
  words.insert(words.end(), arguments.begin(), arguments.end());
  return words;
}

Finished run_bhat(const Words& arguments, const fs::path& folder, std::string_view input) {
  return Command(bhat_words(arguments, folder), folder, input).wait();
}

std::string schema_errors(const Json& document, const std::string& schema) {
  const fs::path folder = source_dir() / "results/schemas";
  const Finished check =
      Command({BHAT_JSONSCHEMA, "--base-uri", "file://" + folder.string() + "/", "--error-format",
               "{error.absolute_path}: {error.message}\n", folder / (schema + ".schema.json")},
              ".", to_text(document))
          .wait();
  return check.status == 0 ? "" : "invalid: " + check.err;
}

}  // namespace bhat::test
