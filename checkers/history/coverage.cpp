#include <bhat/coverage.hpp>

namespace bhat {

Coverage& Coverage::operator+=(const Coverage& other) {
  for (std::size_t i = 0; i < overlapping.size(); ++i) overlapping[i] += other.overlapping[i];
  in_bursts += other.in_bursts;
  return *this;
}

Coverage measure_coverage(const Lane& writer, const Lane& reader) {
  Coverage coverage{.in_bursts = reader.values.size() - reader.bursts.size()};
  const std::vector<Burst>& writes = writer.bursts;
  std::size_t open = 0;  // The first write that has not ended.
  for (const Burst& read : reader.bursts) {
    while (open < writes.size() && writes[open].end <= read.begin) ++open;
    const auto began = [&](std::size_t i) { return i < writes.size() && writes[i].begin < read.end ? 1 : 0; };
    ++coverage.overlapping[began(open) + began(open + 1)];
  }
  return coverage;
}

}  // namespace bhat
