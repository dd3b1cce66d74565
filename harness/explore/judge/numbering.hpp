#pragma once

#include <cstdint>
#include <map>
#include <vector>

namespace bhat::exploration {

/// Keeps each distinct value once, so that a state need hold only its number. The first is 0.
template <class T>
class Numbering {
 public:
  std::uint32_t number_of(const T& value) {
    const auto [entry, is_new] = numbers_.try_emplace(value, values_.size());
    if (is_new) values_.push_back(&entry->first);
    return entry->second;
  }

  const T& operator[](std::uint32_t number) const { return *values_[number]; }

 private:
  std::map<T, std::uint32_t> numbers_;
  std::vector<const T*> values_;
};

}  // namespace bhat::exploration
