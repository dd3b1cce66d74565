// Subjects as the harness takes them.
#pragma once

#include <bhat/detail/abi.hpp>

#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace bhat {

/// Gives the subject. It is called only in the supervised process, since loading runs the subject's own code.
using Loader = std::function<abi::Subject()>;

/// A shared library with a BHAT_SUBJECT, a BHAT_QUEUE, a BHAT_OBJECT or a C table. A table takes any
/// `payloads`; a template has those that it was built for.
Loader library_loader(const std::filesystem::path& library, std::vector<std::uint32_t> payloads = {});

inline std::span<const abi::Instance> instances_of(const abi::Subject& subject) {
  return {subject.instances, subject.instance_count};
}

struct SubjectInfo {
  std::string name;
  std::string compiler;
  std::string flags;
  abi::Traits traits;
  std::vector<std::uint32_t> payloads;  ///< Rising.
  std::optional<abi::Shape> shape;      ///< Only if it has operations and a workload of its own.
  abi::Claims claims;
  bool has_single_calls = false;  ///< A library that was built for the first release has only bursts.
  int max_writers = 1;
  std::uint64_t max_writes = 0;
  std::optional<abi::Queue> queue;   ///< Only if it is one. Its producers count as writers.
  std::vector<std::uint64_t> sizes;  ///< Of an object, for each payload.
  bool is_its_own_model = false;
  bool is_a_lock = false;
};

}  // namespace bhat
