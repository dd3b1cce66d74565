#include <bhat/error.hpp>
#include <bhat/internal/campaign/plan.hpp>
#include <bhat/internal/digest.hpp>
#include <bhat/internal/shifts.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>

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

bool is_split(const Subject& subject) {
  return !is_planted(subject) && (subject.each_placement || !subject.placements.empty());
}

// One CPU shows no reordering, and exploration finds most in its first seconds, so those get less.
double weight_of(const Assignment& assignment) {
  if (assignment.subject == nullptr || is_planted(*assignment.subject) || is_ageing(assignment.cell))
    return 0;
  if (assignment.cell.engine == Engine::explore) return 1.0 / 16;
  return assignment.cell.placement == kSameCpu ? 0.25 : 1;
}

double weight_of(const Wave& wave) { return weight_of(wave.assignments[0]); }

double weight_of(std::span<const Wave> waves) {
  double sum = 0;
  for (const Wave& wave : waves) sum += weight_of(wave);
  return sum;
}

bool is_bench(const Cell& cell) { return cell.engine == Engine::bench; }

std::vector<std::string> names_of(std::span<const Placement> placements) {
  std::vector<std::string> names(placements.size());
  std::ranges::transform(placements, names.begin(), &Placement::name);
  return names;
}

std::vector<int> one_cpu_a_core(std::span<const Cpu> cpus) {
  std::set<int> cores;
  std::vector<int> ids;
  for (const Cpu& cpu : cpus) {
    if (cores.insert(cpu.core).second) ids.push_back(cpu.id);
  }
  return ids;
}

}  // namespace

RunOptions run_options(const Assignment& assignment) {
  RunOptions options = assignment.subject->options;
  options.jobs = assignment.jobs;
  options.placement_names = names_of(assignment.placements);
  options.spare_names = names_of(assignment.spare);
  if (is_planted(*assignment.subject)) options.schedule_time /= 4;
  options.ends_when_aged = is_ageing(assignment.cell);
  if (options.ends_when_aged) options.stresses = {Stress::ageing};
  options.ages_far = !assignment.subject->age && assignment.cell.id.ends_with("/1");
  return options;
}

Subject fit(Entry entry, Loader loader, SubjectInfo info) {
  RunOptions& options = entry.options;
  if (!entry.own_readers)
    std::erase_if(options.readers, [&](int count) { return count > max_readers_of(info); });
  if (!entry.own_payloads)
    std::erase_if(options.payloads,
                  [&](std::uint32_t size) { return std::ranges::count(info.payloads, size) == 0; });
  validate(info, options);
  if (entry.age && (info.shape || entry.expect != "holds"))
    throw Error("only an ACM or a queue that is expected to hold can be aged");
  if (entry.bench && !can_be_timed(info)) throw Error("only an ACM or a queue can be benchmarked");
  // As JSON will have it, since cells come back from their processes by name.
  std::string name = Json::parse(to_text(entry.label.empty() ? info.name : entry.label));
  if (name.empty()) throw Error("it has no name, so give it a label");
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
  const std::vector<std::string> names = names_of(offered_);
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
  std::vector<Placement> placements = those_named(offered_, subject.placements);
  if (needs_two_cpus(subject.info, subject.options))
    std::erase_if(placements, [](const Placement& placement) { return placement.name == kSameCpu; });
  return placements;
}

// Planted faults go first, so that the time which they leave goes to the rest. They are not split by
// placement, since a fault need not show in every one.
std::vector<Cell> Plan::cells_of_pass(std::size_t pass) const {
  std::vector<Cell> cells;
  const auto add_cells = [&](Engine engine, std::string_view placement, const auto& wanted) {
    for (const Subject& subject : subjects_) {
      if (wanted(subject))
        cells.push_back({fmt::format("{}/{}/{}/{}", name(engine), subject.name, placement, pass), engine,
                         subject.name, std::string(placement)});
    }
  };
  for (const bool planted : {true, false}) {
    add_cells(Engine::run, kAllPlacements,
              [&](const Subject& s) { return s.run && !is_split(s) && is_planted(s) == planted; });
    add_cells(Engine::explore, kAllPlacements,
              [&](const Subject& s) { return pass == 1 && s.explore && is_planted(s) == planted; });
  }
  for (const Subject& subject : subjects_) {
    if (subject.age && pass == 1)
      cells.push_back({"age/" + subject.name, Engine::run, subject.name, std::string(kAllPlacements)});
  }
  for (const Placement& placement : offered_) {
    add_cells(Engine::run, placement.name, [&](const Subject& s) {
      return s.run && is_split(s) &&
             std::ranges::count(placements_of(s), placement.name, &Placement::name) > 0;
    });
  }
  if (pass > 1 || std::ranges::none_of(subjects_, &Entry::bench)) return cells;
  for (const Placement& placement : bench_placements(offered_, config_.bench.placements))
    cells.push_back({"bench/" + placement.name, Engine::bench, "", placement.name});
  return cells;
}

Record Plan::start(Shard shard) const {
  Record record;
  record.name = config_.name;
  record.config = config_.digest;
  record.shard = shard;
  record.budget_seconds = config_.time.count();

  const std::vector<Cell> first = cells_of_pass(1);
  const double weight = weight_of(pack(cells_of_pass(2)));
  const double passes = weight > 0 ? std::ceil(config_.time / (weight * config_.cell_time)) : 1;
  if (passes * static_cast<double>(first.size()) > kMaxCells)
    throw Error("the campaign would have more than {} cells; raise its cell_time", kMaxCells);
  int dealt = 0;
  for (int pass = 1; pass <= static_cast<int>(passes); ++pass) {
    std::vector<Cell> cells = cells_of_pass(pass);
    // After so many passes the deal would repeat, and a shard get the same subjects all night.
    const int period = shard.count / std::gcd(shard.count, static_cast<int>(cells.size()));
    const int shift = period < shard.count && pass > 1 ? (pass - 2) / period : 0;
    for (Cell& cell : cells) {
      record.plan = digest(record.plan + cell.id);
      if ((shift + dealt++) % shard.count == shard.index - 1) record.cells.push_back(std::move(cell));
    }
  }
  if (dealt < shard.count)
    throw Error("the campaign has {} cells, too few for {} shards", dealt, shard.count);

  for (const Subject& subject : subjects_)
    record.subjects.push_back({subject.name, subject.expect, subject.info.compiler, subject.info.flags});
  record.notes = notes_on(record);
  return record;
}

std::vector<std::string> Plan::notes_on(const Record& record) const {
  std::set<std::string> wanted(config_.bench.placements.begin(), config_.bench.placements.end());
  for (const Subject& subject : subjects_)
    wanted.insert(subject.placements.begin(), subject.placements.end());
  std::vector<std::string> notes;
  for (const std::string& name : wanted) {
    if (those_named(offered_, {&name, 1}).empty())
      notes.push_back(fmt::format("This machine has no {} placement.", name));
  }
  const auto planted = [&](const Cell& cell) { return !is_bench(cell) && is_planted(*assign(cell).subject); };
  if (std::ranges::none_of(record.cells, planted))
    notes.emplace_back("No planted fault runs here to prove that the detectors are alive.");
  return notes;
}

Assignment Plan::assign(const Cell& cell) const {
  const auto subject = std::ranges::find(subjects_, cell.subject, &Subject::name);
  Assignment assignment{cell, is_bench(cell) || subject == subjects_.end() ? nullptr : &*subject};
  assignment.placements = assignment.subject != nullptr ? placements_of(*subject) : offered_;
  assignment.spare = assignment.placements;
  assignment.jobs = config_.jobs;
  if (cell.engine == Engine::explore) assignment.placements = {offered_.back()};  // It needs one CPU.
  if (cell.placement != kAllPlacements)
    std::erase_if(assignment.placements, [&](const Placement& p) { return p.name != cell.placement; });
  if (assignment.placements.empty() || (assignment.subject == nullptr && !is_bench(cell)))
    throw Error("the cell {} cannot be run on the CPUs that this process may use", cell.id);
  return assignment;
}

std::vector<Wave> Plan::pack(std::span<const Cell> cells) const {
  const std::vector<int> cores = one_cpu_a_core(cpus_);
  const std::size_t most = std::min<std::size_t>(cores.size(), std::min(config_.jobs, config_.explorations));
  std::vector<Wave> waves;
  for (const Cell& cell : cells) {
    if (cell.status != Status::not_run) continue;
    Assignment assignment = assign(cell);
    const bool on_one_core = cell.engine == Engine::explore && !assignment.placements[0].cpus.empty();
    const bool joins =
        on_one_core && !waves.empty() && waves.back().assignments[0].cell.engine == cell.engine &&
        weight_of(waves.back()) == weight_of(assignment) && waves.back().assignments.size() < most;
    std::vector<Assignment>& wave = (joins ? waves.back() : waves.emplace_back()).assignments;
    if (on_one_core) assignment.placements[0].cpus.assign(2, cores[wave.size()]);
    wave.push_back(std::move(assignment));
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
  constexpr Seconds kLeastForAPlantedFault{
      3};  // Even past the budget: to starve it would be to fail the night.
  constexpr Seconds kAmpleForAPlantedFault{60};
  if (!waves[0].assignments.empty() && is_ageing(waves[0].assignments[0].cell))
    return std::max(kLeast, left / std::min(40.0, static_cast<double>(waves.size())));
  Seconds planned{};
  for (const Wave& wave : waves) planned += wave.planned;
  if (waves[0].planned > Seconds{0}) {
    const Seconds share = left * (waves[0].planned / planned);
    return std::max(kLeast, !waves[0].assignments.empty() && is_bench(waves[0].assignments[0].cell)
                                ? std::min(share, 2 * waves[0].planned)
                                : share);
  }
  const Seconds even_share = left / static_cast<double>(waves.size());
  return std::max(even_share, std::clamp(left / 4, kLeastForAPlantedFault, kAmpleForAPlantedFault));
}

}  // namespace bhat::campaign
