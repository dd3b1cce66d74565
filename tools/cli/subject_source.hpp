#pragma once

#include <bhat/loader.hpp>

#include <string>

namespace bhat::cli {

/// The subject that a word on the command line stands for. Throws Error if there is none.
Loader find_subject(const std::string& word);

}  // namespace bhat::cli
