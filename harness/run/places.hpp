// Where in the subject's source a round's threads were.
#pragma once

#include "run/source_lines.hpp"
#include "supervision/worker.hpp"

namespace bhat::run {

/// `writer`, `reader`, `reader 2`, `producer 0`; or `thread 1`.
std::string thread_name(const Setting& setting, int thread);

/// Each thread's stack after a crash or a hang, with the one to blame first.
std::vector<Step> places_of_failure(const supervision::SharedMemory& shared,
                                    const supervision::WorkerFailure& failure, SourceLines& lines);

/// Where threads were held while the operations of a witness went wrong.
std::vector<Step> places_of_stops(const supervision::SharedMemory& shared, const Witness& witness,
                                  SourceLines& lines);

/// What each side's operations have been seen to do, with the first place for each.
std::vector<Step> places_of_effects(const stress::Findings& findings,
                                    std::array<kinds::SubjectKind::Role, 2> roles, SourceLines& lines);

/// The turns of a stepping round, for which they were given. Whole operations of one thread in a row are one
/// step.
std::vector<Step> places_of_turns(const supervision::SharedMemory& shared, SourceLines& lines);

}  // namespace bhat::run
