#include "common.h"

static long data[2][2][2];
static int latest, reading, slots[2];

static void put(long value) {
  const int pair = !LOAD(reading, SEQ_CST);
  const int slot = !LOAD(slots[pair], SEQ_CST);
  data[pair][slot][0] = data[pair][slot][1] = value;
  STORE(slots[pair], slot, SEQ_CST);
  STORE(latest, pair, SEQ_CST);
}

static void get(long* low, long* high) {
  const int pair = LOAD(latest, SEQ_CST);
  STORE(reading, pair, SEQ_CST);
  const int slot = LOAD(slots[pair], SEQ_CST);
  *low = data[pair][slot][0];
  *high = data[pair][slot][1];
}

#include "buffer_threads.h"
