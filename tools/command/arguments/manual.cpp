// The man page and the shell completion, which are made from the grammar so that they cannot fall behind it.
#include <fmt/ranges.h>

#include "catalog/builtins.hpp"
#include "command/arguments/options.hpp"
#include "command/subcommands/version.hpp"

namespace bhat::cli {
namespace {

std::vector<const CLI::App*> commands_of(const CLI::App& app) { return app.get_subcommands(nullptr); }

std::vector<const CLI::Option*> listed_options(const CLI::App& command) {
  return command.get_options([](const CLI::Option* option) { return !option->get_group().empty(); });
}

std::vector<std::string> flags_of(const CLI::Option& option) {
  std::vector<std::string> flags;
  for (const std::string& name : option.get_snames()) flags.push_back("-" + name);
  for (const std::string& name : option.get_lnames()) flags.push_back("--" + name);
  return flags;
}

std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (const char c : text) {
    escaped += c == '\\' ? "\\e" : c == '-' ? "\\-" : c == '\n' ? "\n\\&" : std::string(1, c);
  }
  return escaped;
}

std::string options_in_roff(const CLI::App& command) {
  std::string text;
  for (const CLI::Option* option : listed_options(command)) {
    if (option == command.get_help_ptr() && command.get_parent() != nullptr) continue;
    std::vector<std::string> names = flags_of(*option);
    if (option->get_positional()) names.insert(names.begin(), option->get_name(true));
    const std::string value = option->get_type_size() > 0 ? option->get_type_name() : "";
    text += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", roff(fmt::to_string(fmt::join(names, ", "))),
                        roff(value), roff(option->get_description()));
  }
  return text;
}

std::string completions_of(const CLI::App& command) {
  std::vector<std::string> flags;
  for (const CLI::Option* option : listed_options(command))
    std::ranges::copy(flags_of(*option), std::back_inserter(flags));
  std::vector<std::string_view> words;
  for (const CLI::App* inner : commands_of(command)) words.emplace_back(inner->get_name());
  if (command.get_option_no_throw("SUBJECT") != nullptr)
    std::ranges::transform(builtins(), std::back_inserter(words), &Builtin::name);
  return fmt::format("flags='{}' words='{}'", fmt::join(flags, " "), fmt::join(words, " "));
}

}  // namespace

std::string man_page(const CLI::App& app) {
  std::string commands;
  for (const CLI::App* command : commands_of(app)) {
    commands +=
        fmt::format(".SS bhat {}\n{}.\n{}.PP\n.EX\n{}\n.EE\n", command->get_name(),
                    roff(command->get_description()), options_in_roff(*command), roff(command->get_footer()));
  }
  return fmt::format(R"(.TH BHAT 1 "" "bhat {}"
.SH NAME
bhat \- stress test and linearizability checker for latest-value buffers
.SH SYNOPSIS
.B bhat
.I COMMAND
.RI [ OPTION ...]
.SH DESCRIPTION
{}
.PP
{}
{}.SH COMMANDS
{}.SH FILES
These are under the prefix that bhat was installed to, such as /usr.
.TP
.I share/bhat
Campaigns for \fBrun \-\-config\fR, the JSON Schemas, and the scripts for Slurm
.TP
.I share/doc/bhat
The full manual, and example subjects
)",
                     version(), roff(app.get_description()), roff(app.get_footer()), options_in_roff(app),
                     commands);
}

std::string bash_completion(const CLI::App& app) {
  std::string cases;
  for (const CLI::App* command : commands_of(app))
    cases += fmt::format("      {}) {} && break ;;\n", command->get_name(), completions_of(*command));
  return fmt::format(R"(# bash completion for bhat
_bhat() {{
  local word current=${{COMP_WORDS[COMP_CWORD]}} {}
  for word in "${{COMP_WORDS[@]:1:COMP_CWORD-1}}"; do
    case $word in
{}    esac
  done
  # With nothing to offer, bash falls back on the names of files.
  if [[ $current == -* ]]; then
    words=$flags
  elif [[ ${{COMP_WORDS[COMP_CWORD - 1]}} == --* ]]; then
    words=
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
  if [[ $word != "" && ${{#COMPREPLY[@]}} -gt 0 ]]; then
    compopt -o filenames 2>/dev/null
    mapfile -t -O "${{#COMPREPLY[@]}}" COMPREPLY < <(compgen -f -- "$current")
  fi
}}
complete -o default -F _bhat bhat
)",
                     completions_of(app), cases);
}

}  // namespace bhat::cli
