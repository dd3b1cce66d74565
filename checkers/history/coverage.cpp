#include <bhat/coverage.hpp>

#include <algorithm>

namespace bhat {

Coverage& Coverage::operator+=(const Coverage& other) {
  for (std::size_t i = 0; i < overlapping.size(); ++i) overlapping[i] += other.overlapping[i];
  in_bursts += other.in_bursts;
  meetings += other.meetings;
  return *this;
}

Coverage measure_coverage(const Lane& writer, const Lane& reader) {
  Coverage coverage{.in_bursts = reader.values.size() - reader.bursts.size()};
  const std::vector<Burst>& writes = writer.bursts;
  std::size_t open = 0;  // The first write that has not ended.
  std::size_t unmet = 0;
  for (const Burst& read : reader.bursts) {
    while (open < writes.size() && writes[open].end <= read.begin) ++open;
    const auto began = [&](std::size_t i) { return i < writes.size() && writes[i].begin < read.end ? 1 : 0; };
    const int met = began(open) + began(open + 1);
    ++coverage.overlapping[met];
    coverage.meetings += met > 0 && open + met > unmet ? 1 : 0;
    unmet = std::max(unmet, open + met);
  }
  return coverage;
}

}  // namespace bhat
