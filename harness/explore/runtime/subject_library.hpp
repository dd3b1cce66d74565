#pragma once

#include <bhat/detail/abi.hpp>

#include <filesystem>
#include <vector>

#include "explore/runtime/basics.hpp"

namespace bhat::exploration {

/// A subject's library, built for exploration and loaded into this process for good.
class Library {
 public:
  /// What is to be called in place of the `real` function with that symbol, or null to keep it.
  using StandInFor = void* (*)(const char* symbol, void* real);

  /// Throws Error if it cannot be loaded, or was not built for exploration.
  Library(const std::filesystem::path& file, const std::vector<std::uint32_t>& payloads,
          StandInFor stand_in_for);

  [[nodiscard]] const std::filesystem::path& file() const { return file_; }
  [[nodiscard]] const abi::Subject& subject() const { return subject_; }
  /// What its code holds that cannot be modelled; empty if nothing.
  [[nodiscard]] const std::string& unmodelled() const { return unmodelled_; }
  /// It has x86 instructions that order memory. Where they run, no weaker model than x86's applies.
  [[nodiscard]] bool is_for_x86() const { return is_for_x86_; }
  /// What <bhat/object.hpp> has each holder of a lock write; or null.
  [[nodiscard]] const void* data_under_the_lock() const { return data_under_the_lock_; }

  [[nodiscard]] std::uintptr_t base() const { return base_; }
  [[nodiscard]] Range globals() const { return globals_; }
  [[nodiscard]] const std::vector<std::byte>& first_globals() const { return first_globals_; }
  /// A new thread's thread_local variables.
  [[nodiscard]] const std::vector<std::byte>& thread_locals() const { return thread_locals_; }
  /// How its code names them to `__tls_get_addr`.
  [[nodiscard]] std::size_t thread_local_module() const { return thread_local_module_; }

  /// While its calls to other libraries are diverted, each is modelled, known to be harmless, or refused.
  void divert(bool diverted) const;
  /// Exchanges its global variables for a second set, under which its code can run outside the exploration.
  void swap_globals() const;

 private:
  struct Import {
    void** slot;
    void* real;
    void* stand_in;
  };

  void read_segments();
  void read_imports(const void* dynamic, StandInFor stand_in_for);

  std::filesystem::path file_;
  abi::Subject subject_;
  std::string unmodelled_;
  bool is_for_x86_ = false;
  const void* data_under_the_lock_ = nullptr;
  std::uintptr_t base_ = 0;
  Range globals_;
  std::vector<std::byte> first_globals_;
  mutable std::vector<std::byte> other_globals_;
  std::vector<std::byte> thread_locals_;
  std::size_t thread_local_module_ = 0;
  std::vector<Import> imports_;
};

}  // namespace bhat::exploration
