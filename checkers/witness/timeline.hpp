// What the terminal's timeline and the page's have in common.
#pragma once

#include <bhat/verdict.hpp>

namespace bhat::witness {

struct Bar {
  std::string thread;
  std::string label;
  std::string begin;
  std::string end;
  std::size_t from = 0;  ///< Steps on the axis.
  std::size_t to = 0;
  bool pending = false;
  bool culprit = false;
};

/// Only the order of stamps matters to a verdict, so the axis gives each distinct stamp one step.
struct Timeline {
  std::vector<Bar> bars;
  std::vector<std::string> stamps;
  std::size_t left_out = 0;
};

/// Of the operations nearest the culprit, if there are more than `most`.
Timeline lay_out(const Witness& witness, std::size_t most);

/// `During the marked read, the possible values were b̂ = {1, 2}.`, or nothing.
std::string possible_values(const Witness& witness);

/// Empty unless two operations of one thread have the same stamps.
std::string shared_stamps(const Witness& witness);

}  // namespace bhat::witness
