/* N attempts to push, and N to pop, on four slots. */
#include "common.h"

#define THREADS 2
#define SLOTS 4

static long slots[SLOTS], pushed, popped;

static void push(void) {
  const long at = LOAD(pushed, RELAXED);
  if (at - LOAD(popped, ACQUIRE) == SLOTS) return;
  slots[at % SLOTS] = at + 1;
  STORE(pushed, at + 1, RELEASE);
}

static void pop(void) {
  const long at = LOAD(popped, RELAXED);
  if (at == LOAD(pushed, ACQUIRE)) return;
  assert(slots[at % SLOTS] == at + 1);
  STORE(popped, at + 1, RELEASE);
}

static void run_thread(int thread) {
  for (long turn = 1; turn <= N; ++turn) {
    thread == 0 ? push() : pop();
    COUNT_TURN(thread, turn);
  }
}
