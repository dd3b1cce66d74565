// How the user's own project compiles a file.
#pragma once

#include "command/subcommands/project_flags.hpp"

namespace bhat {

/// `database` is a compile_commands.json, or its folder. Throws Error if it has no entry for `source`.
ProjectFlags project_flags(std::filesystem::path database, const std::filesystem::path& source);

}  // namespace bhat
