#pragma once

#include <bhat/internal/subject_timer.hpp>

namespace bhat {

using Gauge = SubjectTimer;

}  // namespace bhat
