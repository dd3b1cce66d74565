#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace bhat::machine {

/// Zeroed pages that take memory only once touched, and that a forked child shares with its parent.
class Mapping {
 public:
  /// Or else the child gets a copy.
  enum class InAChild { shared, copied };

  explicit Mapping(std::size_t size, InAChild in_a_child = InAChild::shared);
  Mapping(const Mapping&) = delete;
  Mapping& operator=(const Mapping&) = delete;
  ~Mapping();

  [[nodiscard]] std::span<std::byte> bytes() const { return bytes_; }

  /// Unmaps the pages but keeps their content, so that the next access to each one faults.
  void drop_pages() const;
  /// Or each job would have the memory of all those before it mapped.
  void keep_from_later_children() const;

 private:
  std::span<std::byte> bytes_;
};

/// Takes the faults of whole pages now, not in the middle of a round. Their content is kept.
void touch_pages(std::span<std::byte> pages);

/// Whether this process has memory there.
bool is_mapped(std::uintptr_t address);

/// Whole pages of a Mapping, which then hold zeros.
void free_pages(std::span<std::byte> pages);

}  // namespace bhat::machine
