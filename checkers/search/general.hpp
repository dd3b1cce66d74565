#pragma once

#include <bhat/deadline.hpp>
#include <bhat/model.hpp>
#include <bhat/verdict.hpp>

namespace bhat::search {

/// Any history of reads, writes and cas. Throws OutOfTime.
Verdict check_register(const History& history, const Deadline& deadline);

/// Any history of any model. Throws OutOfTime.
Verdict check_model(const History& history, const Model& model, const Deadline& deadline);

}  // namespace bhat::search
