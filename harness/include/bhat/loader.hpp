// Subjects as the harness takes them.
#pragma once

#include <bhat/detail/abi.hpp>

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace bhat {

/// Gives the subject. It is called only in the supervised process, since loading runs the subject's own code.
using Loader = std::function<abi::Subject()>;

/// A shared library that was built from a file with BHAT_SUBJECT.
Loader library_loader(const std::filesystem::path& library);

struct SubjectInfo {
  std::string name;
  std::string compiler;
  std::string flags;
  abi::Traits traits;
  std::vector<std::uint32_t> payloads;  ///< Rising.
};

}  // namespace bhat
