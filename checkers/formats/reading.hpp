#pragma once

#include <bhat/history_file.hpp>

#include "formats/input.hpp"

namespace bhat::formats {

class Intake;

/// `read_history`, with errors that do not name the file.
HistoryFile read_any(Input& raw, const ReadOptions& options);

/// Puts in the model and the initial value that `options` have.
void override_start(History& history, const ReadOptions& options);

/// Any format but the binary one. Returns its name.
std::string read_text_format(Input& raw, Intake& intake);

}  // namespace bhat::formats
