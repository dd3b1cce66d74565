#pragma once

#include <bhat/verdict.hpp>

#include <string>

namespace bhat {

/// A page that needs no other file and no script: the verdict, and its witness as a timeline with a lane for
/// each thread. It stays far below 1 MB, whatever the witness. `title` and `details` are plain text.
std::string draw_page(const Verdict& verdict, std::string_view title, std::string_view details);

}  // namespace bhat
