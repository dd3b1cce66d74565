// A run without a violation passes only if it could have seen one.
#pragma once

#include "kinds/subject_kind.hpp"

namespace bhat::run {

/// The side that claims never to wait, and has been neither cleared nor convicted: 0 for the writers.
std::optional<std::size_t> untested_claim(const abi::Traits& traits, const Progress& writer,
                                          const Progress& reader);

/// Sets the verdict, and any caveat, of a run in which every round held. It was to run `stresses`.
void judge_coverage(RunResult& result, const kinds::SubjectKind& kind, std::span<const Stress> stresses);

}  // namespace bhat::run
