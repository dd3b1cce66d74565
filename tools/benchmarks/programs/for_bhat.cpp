#include <bhat/object.hpp>

#include "program.h"

struct Program {
  static constexpr int threads = THREADS, max_length = 1;
  static constexpr bool sequentially_consistent = true;  // So no fence is put between calls.

  static void run(int thread) { run_thread(thread); }
  static bhat::Op workload(bhat::Turn<Program>& turn) { return BHAT_CALL(turn, run, turn.thread); }

  struct Model {
    static void run(int /*thread*/) {}
  };
};
BHAT_OBJECT(Program, "program");
