#pragma once

#include <bit>
#include <utility>

#include "history/index.hpp"

namespace bhat {

/// Numbers values from 0, in the order in which they are first asked for.
class ValueNumbers {
 public:
  Index number_of(Value value) {
    if (2 * values_.size() >= buckets_.size()) {
      buckets_.assign(std::max<std::size_t>(16, 2 * buckets_.size()), kNobody);
      for (Index i = 0; i < values_.size(); ++i) bucket_for(values_[i]) = i;
    }
    Index& bucket = bucket_for(value);
    if (bucket == kNobody) {
      bucket = size();
      values_.push_back(value);
    }
    return bucket;
  }

  [[nodiscard]] Index size() const { return static_cast<Index>(values_.size()); }
  [[nodiscard]] Value value(Index number) const { return values_[number]; }

 private:
  // Values that count up fall side by side in runs of 16, which is a cache line.
  Index& bucket_for(Value value) {
    const auto bits = static_cast<std::uint64_t>(value);
    const std::uint64_t run = (bits >> 4) * 0x9E37'79B9'7F4A'7C15 >> std::countl_zero(buckets_.size() - 1);
    for (std::size_t at = run ^ (bits & 15), stride = 17;; at += stride) {
      Index& bucket = buckets_[at & (buckets_.size() - 1)];
      if (bucket == kNobody || values_[bucket] == value) return bucket;
    }
  }

  std::vector<Value> values_;
  Indexes buckets_;
};

}  // namespace bhat
