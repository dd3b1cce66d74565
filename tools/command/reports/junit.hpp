#pragma once

#include <bhat/internal/campaign/record.hpp>

namespace bhat::reports {

/// A test case for each cell: a failure if it did not do what was expected, and an error if it has no verdict
/// or was not run.
std::string as_junit(const campaign::Record& record);

}  // namespace bhat::reports
