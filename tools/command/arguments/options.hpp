// The command line's grammar. Only this folder knows CLI11.
#pragma once

#include <bhat/error.hpp>
#include <bhat/text.hpp>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "command/subcommands/commands.hpp"

namespace bhat::cli {

/// Each adds subcommands, whose exit status goes to `status`.
void add_subject_commands(CLI::App& app, int& status);
void add_file_commands(CLI::App& app, int& status);
void add_check(CLI::App& app, int& status);  ///< One of the latter.

std::string man_page(const CLI::App& app);
std::string bash_completion(const CLI::App& app);

using Take = std::function<void(const std::string&)>;

/// An option whose values we parse ourselves, so that a refusal says what would have been right.
inline CLI::Option* option(CLI::App& command, const std::string& flag, const std::string& what,
                           const std::string& help, const Take& take) {
  const auto take_all = [=](const std::vector<std::string>& values) {
    try {
      std::ranges::for_each(values, take);
    } catch (const Error& error) {
      throw Error("{}: {}", flag, error.what());
    }
    return true;
  };
  return command.add_option(flag, take_all, help)->type_name(what);
}

inline CLI::Option* list_option(CLI::App& command, const std::string& flag, const std::string& what,
                                const std::string& help, const Take& take) {
  return option(command, flag, what, help, take)->delimiter(',')->take_all();
}

inline CLI::App& subcommand(CLI::App& app, const std::string& name, const std::string& help,
                            const std::string& example) {
  return *app.add_subcommand(name, help)->footer("Example:\n  " + example)->fallthrough();
}

inline void add_json_flag(CLI::App& command, bool& json) {
  command.add_flag("--json", json, "Print one JSON object");
}

inline void add_host_option(CLI::App& command) {
  option(command, "--host", "NAME", "What results call this machine (default $BHAT_HOST, or its own name)",
         [](const std::string& name) {
           if (name.empty() || printable(name, 255) != name)
             throw Error("a name has 1 to 255 bytes of plain text");
           setenv(kHostVariable, name.c_str(), 1);
         });
}

/// Arguments that last as long as `command`, and are given to `action` if it is chosen.
template <class Arguments>
Arguments& arguments_of(CLI::App& command, int& status, int (*action)(const Arguments&)) {
  const auto arguments = std::make_shared<Arguments>();
  command.callback([arguments, action, &status] { status = action(*arguments); });
  return *arguments;
}

}  // namespace bhat::cli
