#include <bhat/internal/shifts.hpp>

#include <algorithm>
#include <cmath>
#include <map>

#include "basics/random.hpp"
#include "kinds/subject_kind.hpp"
#include "machine/distance.hpp"

namespace bhat {
namespace {

using machine::Relation;

struct Candidate {
  Cpu cpu;
  std::size_t core = 0;  // Counted from 0.
  bool has_to_write = false;
  bool has_to_read = false;
};

// Hands out the cores for one shift.
class ShiftBuilder {
 public:
  // Earlier CPUs are taken first.
  explicit ShiftBuilder(std::vector<Candidate>& cpus) : cpus_(cpus), taken_(cpus.size()) {}

  // Adds jobs of that relation while there is room for them.
  void add_jobs(const std::string& name, Relation wanted, int first_readers, const ShiftRules& rules) {
    for (Candidate& cpu : cpus_) {
      if (std::ssize(shift_) == rules.jobs) return;
      if (taken_[cpu.core]) continue;
      const bool reads_first = cpu.has_to_read && !cpu.has_to_write;
      for (const bool reads : {reads_first, !reads_first}) {
        Candidate* other = partner(cpu, reads, wanted);
        if (other == nullptr) continue;
        add_job(name, reads ? *other : cpu, reads ? cpu : *other,
                shift_.empty() ? first_readers : rules.readers);
        break;
      }
    }
  }

  [[nodiscard]] const Shift& shift() const { return shift_; }

 private:
  // The first free CPU that fits, and best one that still lacks its role.
  Candidate* partner(Candidate& cpu, bool reads, Relation wanted) {
    if (wanted.distance == machine::Distance::same_cpu) return &cpu;
    if (cpu.cpu.kind != (reads ? wanted.reader_kind : wanted.writer_kind)) return nullptr;
    Candidate* found = nullptr;
    for (Candidate& other : cpus_) {
      const bool lacks = reads ? other.has_to_write : other.has_to_read;
      if (taken_[other.core] || (found != nullptr && !lacks)) continue;
      if ((reads ? machine::relation(other.cpu, cpu.cpu) : machine::relation(cpu.cpu, other.cpu)) != wanted)
        continue;
      found = &other;
      if (lacks) break;
    }
    return found;
  }

  // Further readers go where the first is, if they can.
  void add_job(const std::string& name, Candidate& writer, Candidate& reader, int readers) {
    writer.has_to_write = reader.has_to_read = false;
    taken_[writer.core] = taken_[reader.core] = true;
    std::vector<int>& ids = shift_.emplace_back(Placement{name, {writer.cpu.id, reader.cpu.id}}).cpus;
    if (&writer == &reader) return;
    const Relation like = machine::relation(writer.cpu, reader.cpu);
    for (const bool anywhere : {false, true}) {
      for (auto cpu = cpus_.rbegin(); cpu != cpus_.rend() && std::ssize(ids) <= readers; ++cpu) {
        if (taken_[cpu->core] || (!anywhere && machine::relation(writer.cpu, cpu->cpu) != like)) continue;
        taken_[cpu->core] = true;
        ids.push_back(cpu->cpu.id);
      }
    }
  }

  std::vector<Candidate>& cpus_;
  std::vector<bool> taken_;  // By core.
  Shift shift_;
};

std::vector<Candidate> shuffled(std::span<const Cpu> cpus, std::uint64_t seed) {
  Random random(seed);
  std::map<int, std::size_t> cores;
  std::vector<Candidate> candidates;
  for (const Cpu& cpu : cpus) {
    candidates.push_back({cpu, cores.emplace(cpu.core, cores.size()).first->second});
    std::swap(candidates.back(),
              candidates[random.between(0, static_cast<std::uint32_t>(candidates.size()) - 1)]);
  }
  return candidates;
}

Relation relation_of(const Placement& placement, std::span<const Cpu> cpus) {
  const auto cpu = [&](int id) { return *std::ranges::find(cpus, id, &Cpu::id); };
  return machine::relation(cpu(placement.cpus[0]), cpu(placement.cpus[1]));
}

void mark_roles(std::vector<Candidate>& cpus, Relation wanted) {
  for (Candidate& cpu : cpus) {
    cpu.has_to_write = std::ranges::any_of(
        cpus, [&](const Candidate& other) { return machine::relation(cpu.cpu, other.cpu) == wanted; });
    cpu.has_to_read = std::ranges::any_of(
        cpus, [&](const Candidate& other) { return machine::relation(other.cpu, cpu.cpu) == wanted; });
  }
}

// Each shift starts with a CPU that lacks a role and gives it one, so there is an end.
std::vector<Shift> shifts_of(const Placement& placement, std::span<const Cpu> cpus, const ShiftRules& rules) {
  const Relation wanted = relation_of(placement, cpus);
  std::vector<Candidate> candidates = shuffled(cpus, rules.seed);
  mark_roles(candidates, wanted);
  const auto next_shift = [&](int first_readers) {
    ShiftBuilder builder(candidates);
    builder.add_jobs(placement.name, wanted, first_readers, rules);
    std::vector<Candidate> before = candidates;
    for (const Placement& spare : rules.spare)
      builder.add_jobs(spare.name, relation_of(spare, cpus), rules.readers, rules);
    candidates = std::move(before);  // A role in another placement does not count.
    return builder.shift();
  };
  const auto lacks_a_role = [](const Candidate& cpu) { return cpu.has_to_write || cpu.has_to_read; };

  std::vector<Shift> shifts;
  while (std::stable_partition(candidates.begin(), candidates.end(), lacks_a_role) != candidates.begin())
    shifts.push_back(next_shift(rules.readers));
  if (Shift crowded = next_shift(rules.crowd); std::ssize(crowded[0].cpus) > rules.readers + 1)
    shifts.push_back(std::move(crowded));
  return shifts;
}

std::vector<Placement> with_names(std::span<const Placement> offered, std::span<const std::string> names,
                                  bool two_cpus) {
  std::vector<Placement> placements;
  for (const Placement& placement : offered) {
    if ((names.empty() || std::ranges::count(names, placement.name) > 0) &&
        !(two_cpus && placement.name == kSameCpu))
      placements.push_back(placement);
  }
  return placements;
}

}  // namespace

bool needs_two_cpus(const SubjectInfo& subject, const RunOptions& options) {
  const auto kind = kinds::kind_of(subject);
  return !options.stresses.empty() && std::ranges::all_of(options.stresses, [&](Stress stress) {
    return needs_two_cpus(stress) || !kind->takes(stress);
  });
}

ShiftRules shift_rules(const SubjectInfo& subject, const RunOptions& options,
                       std::span<const Placement> offered) {
  const std::vector<int> counts = kinds::kind_of(subject)->reader_counts(options, offered[0].cpus.size());
  const int fewest = std::ranges::min(counts);
  const int most = std::ranges::max(counts) + subject.max_writers - 1;  // Beside the first writer.
  const bool two_cpus = needs_two_cpus(subject, options);
  return {
      .wanted = with_names(offered, options.placement_names, two_cpus),
      .spare = with_names(
          offered, options.spare_names.empty() ? options.placement_names : options.spare_names, two_cpus),
      .readers = std::clamp(subject.max_writers > 1 ? 3 : 2, fewest, most),  // Most rounds have one or two.
      .crowd = most,
      .jobs = options.jobs,
      .seed = options.seed};
}

std::vector<Shift> plan_shifts(std::span<const Cpu> cpus, const ShiftRules& rules) {
  std::vector<std::vector<Shift>> by_placement;
  std::size_t longest = 0;
  for (const Placement& placement : rules.wanted) {
    if (placement.name != kSameCpu || rules.wanted.size() == 1)
      longest = std::max(longest, by_placement.emplace_back(shifts_of(placement, cpus, rules)).size());
  }
  // Each placement gets the same time, and comes up early.
  std::vector<Shift> shifts;
  for (std::size_t turn = 0; turn < longest; ++turn) {
    for (const std::vector<Shift>& own : by_placement) shifts.push_back(own[turn % own.size()]);
  }
  return shifts;
}

std::size_t shifts_ended(Seconds elapsed, std::size_t count, Seconds budget) {
  constexpr Seconds kLongest{10};
  const auto cycle = static_cast<double>(count);
  Seconds length = std::min(Seconds{0.02}, budget / (2 * cycle));
  std::size_t ended = 0;
  for (; length < kLongest && elapsed >= cycle * length; length *= 2) {
    elapsed -= cycle * length;
    ended += count;
  }
  return ended + static_cast<std::size_t>(elapsed / length);
}

}  // namespace bhat
