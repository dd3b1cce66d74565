#pragma once

namespace bhat {

/// If standard input, output or error is closed, the next file to be opened would take its number, and be
/// lost when a child process is given its own. This fills each with a file that reads as empty and cannot be
/// written.
void reserve_standard_files();

}  // namespace bhat
