#include <bhat/campaign/plan.hpp>
#include <bhat/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "campaign/cores.hpp"

namespace bhat::campaign {
namespace {

constexpr std::size_t kMaxCells = 20'000;

// `shared-l3` takes in a hybrid processor's `shared-l3/kind1-kind0`.
bool goes_by(const Placement& placement, std::string_view name) {
  return std::string_view(placement.name).substr(0, placement.name.find('/')) == name;
}

std::vector<Placement> those_named(std::vector<Placement> offered, std::span<const std::string> names) {
  std::erase_if(offered, [&](const Placement& placement) {
    return !names.empty() &&
           std::ranges::none_of(names, [&](const auto& name) { return goes_by(placement, name); });
  });
  return offered;
}

bool is_planted(const Subject& subject) { return subject.expect != "holds"; }

// One CPU shows no reordering, so it gets less.
double weight_of(const Assignment& assignment) {
  if (assignment.subject == nullptr || is_planted(*assignment.subject)) return 0;
  return assignment.cell.placement == kSameCpu ? 0.25 : 1;
}

double weight_of(const Wave& wave) { return weight_of(wave.assignments[0]); }

double weight_of(std::span<const Wave> waves) {
  double sum = 0;
  for (const Wave& wave : waves) sum += weight_of(wave);
  return sum;
}

bool is_bench(const Cell& cell) { return cell.engine == Engine::bench; }

int most_readers(const Subject& subject) {
  constexpr int kUsual = 8;  // A crowd beyond that shares CPUs, rather than keep the whole machine.
  return subject.options.readers.empty() ? std::min(subject.info.traits.max_readers, kUsual)
                                         : std::ranges::max(subject.options.readers);
}

}  // namespace

Subject fit(Entry entry, Loader loader, SubjectInfo info) {
  RunOptions& options = entry.options;
  if (!entry.own_readers)
    std::erase_if(options.readers, [&](int count) { return count > info.traits.max_readers; });
  if (!entry.own_payloads)
    std::erase_if(options.payloads,
                  [&](std::uint32_t size) { return std::ranges::count(info.payloads, size) == 0; });
  validate(info, options);
  std::string name = entry.label.empty() ? info.name : entry.label;
  return {std::move(entry), std::move(name), std::move(loader), std::move(info)};
}

std::vector<Placement> bench_placements(std::vector<Placement> offered, std::span<const std::string> wanted) {
  if (wanted.empty() && offered.size() > 1)
    std::erase_if(offered, [](const Placement& p) { return p.name == kSameCpu; });
  return those_named(std::move(offered), wanted);
}

Plan::Plan(Config config, std::vector<Subject> subjects, std::vector<Cpu> cpus,
           std::vector<Placement> offered)
    : config_(std::move(config)),
      subjects_(std::move(subjects)),
      cpus_(std::move(cpus)),
      offered_(std::move(offered)) {
  std::vector<std::string_view> names;
  for (const Placement& placement : offered_) names.emplace_back(placement.name);
  for (const Subject& subject : subjects_) {
    if (const Subject& first = *std::ranges::find(subjects_, subject.name, &Subject::name);
        &first != &subject)
      throw Error("{}: the subject at {} is called \"{}\" too; give one a label", subject.place, first.place,
                  subject.name);
    if (placements_of(subject).empty())
      throw Error("{}: this machine has none of its placements, only {}", subject.place,
                  fmt::join(names, ", "));
    if (subject.bench && bench_placements(offered_, config_.bench.placements).empty())
      throw Error("{}: this machine has none of the placements in [bench], only {}", subject.place,
                  fmt::join(names, ", "));
  }
}

std::vector<Placement> Plan::placements_of(const Subject& subject) const {
  return those_named(offered_, subject.placements);
}

// Planted faults go first, so that the time which they leave goes to the rest. They are not split by
// placement, since a fault need not show in every one.
std::vector<Cell> Plan::cells_of_pass(std::size_t pass) const {
  std::vector<Cell> cells;
  const auto add_cell = [&](Engine engine, const std::string& subject, std::string_view placement) {
    cells.push_back(
        {fmt::format("{}/{}{}/{}", name(engine), subject.empty() ? "" : subject + '/', placement, pass),
         engine, subject, std::string(placement)});
  };
  const auto is_split = [](const Subject& subject) {
    return !is_planted(subject) && (subject.each_placement || !subject.placements.empty());
  };
  for (const bool planted : {true, false}) {
    for (const Subject& subject : subjects_) {
      if (!is_split(subject) && is_planted(subject) == planted)
        add_cell(Engine::run, subject.name, kAllPlacements);
    }
  }
  for (const Placement& placement : offered_) {
    for (const Subject& subject : subjects_) {
      if (is_split(subject) && !those_named({placement}, subject.placements).empty())
        add_cell(Engine::run, subject.name, placement.name);
    }
  }
  if (pass == 1 && std::ranges::any_of(subjects_, &Entry::bench)) {
    for (const Placement& placement : bench_placements(offered_, config_.bench.placements))
      add_cell(Engine::bench, "", placement.name);
  }
  return cells;
}

Record Plan::start(Shard shard) const {
  Record record;
  record.name = config_.name;
  record.config = config_.digest;
  record.shard = shard;
  record.budget_seconds = config_.time.count();

  const std::vector<Cell> first = cells_of_pass(1);
  const double weight = weight_of(pack(first));
  const double passes = weight > 0 ? std::ceil(config_.time / (weight * config_.cell_time)) : 1;
  if (passes * static_cast<double>(first.size()) > kMaxCells)
    throw Error("the campaign would have more than {} cells; raise its cell_time", kMaxCells);
  int dealt = 0;
  for (std::size_t pass = 1; pass <= static_cast<std::size_t>(passes); ++pass) {
    for (Cell& cell : cells_of_pass(pass)) {
      if (dealt++ % shard.count == shard.index - 1) record.cells.push_back(std::move(cell));
    }
  }
  if (dealt < shard.count)
    throw Error("the campaign has {} cells, too few for {} shards", dealt, shard.count);

  std::set<std::string> absent;
  for (const Subject& subject : subjects_) {
    record.subjects.push_back({subject.name, subject.expect, subject.info.compiler, subject.info.flags});
    for (const std::string& name : subject.placements) {
      if (those_named(offered_, {&name, 1}).empty()) absent.insert(name);
    }
  }
  for (const std::string& name : absent)
    record.notes.push_back(fmt::format("This machine has no {} placement.", name));
  return record;
}

Assignment Plan::assign(const Cell& cell) const {
  const auto subject = std::ranges::find(subjects_, cell.subject, &Subject::name);
  Assignment assignment{cell, is_bench(cell) || subject == subjects_.end() ? nullptr : &*subject};
  assignment.placements = assignment.subject != nullptr ? placements_of(*subject) : offered_;
  if (cell.placement != kAllPlacements)
    std::erase_if(assignment.placements, [&](const Placement& p) { return p.name != cell.placement; });
  if (assignment.placements.empty() || (assignment.subject == nullptr && !is_bench(cell)))
    throw Error("the cell {} cannot be run on the CPUs that this process may use", cell.id);
  return assignment;
}

// A cell joins the wave before it if it wants as long, and there is room. A benchmark has the machine to
// itself.
std::vector<Wave> Plan::pack(std::span<const Cell> cells) const {
  std::vector<Wave> waves;
  std::optional<Cores> cores;
  for (const Cell& cell : cells) {
    if (cell.status != Status::not_run) continue;
    Assignment assignment = assign(cell);
    if (is_bench(cell) || assignment.placements[0].cpus.empty()) {
      cores.reset();
      waves.push_back({{std::move(assignment)}});
      continue;
    }
    const auto claim = [&] { return cores->claim(assignment.placements, most_readers(*assignment.subject)); };
    const bool alike = cores && weight_of(waves.back()) == weight_of(assignment) &&
                       std::ssize(waves.back().assignments) < config_.jobs;
    auto claimed = alike ? claim() : std::nullopt;
    if (!claimed) {
      waves.emplace_back();
      cores.emplace(cpus_);
      claimed = claim();
    }
    assignment.placements = std::move(claimed).value();
    waves.back().assignments.push_back(std::move(assignment));
  }
  return waves;
}

std::vector<Wave> Plan::waves(const Record& record) const {
  std::vector<Wave> waves = pack(record.cells);
  const auto benches = static_cast<double>(std::ranges::count_if(record.cells, is_bench));
  const Seconds budget{record.budget_seconds};
  const Seconds left = std::max(budget - Seconds{record.elapsed_seconds}, Seconds{1e-3});
  Seconds for_torture = left;
  for (Wave& wave : waves) {
    if (is_bench(wave.assignments[0].cell))
      for_torture -= wave.planned = budget * config_.bench.share / benches;
  }
  const Seconds unit = std::max(for_torture, left / 10) / std::max(weight_of(waves), 1e-9);
  for (Wave& wave : waves) wave.planned += unit * weight_of(wave);
  return waves;
}

Seconds allowance(std::span<const Wave> waves, Seconds left) {
  constexpr Seconds kLeast{0.02};
  constexpr Seconds kAmpleForAPlantedFault{60};
  Seconds planned{};
  for (const Wave& wave : waves) planned += wave.planned;
  if (waves[0].planned > Seconds{0}) return std::max(kLeast, left * (waves[0].planned / planned));
  const Seconds even_share = left / static_cast<double>(waves.size());
  return std::max({kLeast, even_share, std::min(left / 4, kAmpleForAPlantedFault)});
}

}  // namespace bhat::campaign
