#pragma once

#include <bhat/impls/rdcss.hpp>

namespace bhat::impls::faulty {

/// Faulty on purpose: with no descriptor to hold the data cell, the control cell can change between the
/// compare and the swap, and another thread can see that the swap has yet to happen.
class RdcssTwoSteps {
 public:
  using Word = std::intptr_t;

  static Word swap(int /*thread*/, const RdcssDescriptor& call) {
    if (call.control->load() != call.expected_control) return call.data->load();
    Word seen = call.expected;
    call.data->compare_exchange_strong(seen, call.desired);
    return seen;
  }

  static Word read(int /*thread*/, const std::atomic<Word>& data) { return data.load(); }
};

}  // namespace bhat::impls::faulty
