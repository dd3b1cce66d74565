#include "common.h"

static long count, data[2];

static void put(long value) {
  const long before = LOAD(count, RELAXED);
  STORE(count, before + 1, RELAXED);
  FENCE(RELEASE);
  STORE(data[0], value, RELAXED);
  STORE(data[1], value, RELAXED);
  STORE(count, before + 2, RELEASE);
}

static void get(long* low, long* high) {
  long before = 0;
  long one = 0;
  long other = 0;
  do {
    before = LOAD(count, ACQUIRE);
    one = LOAD(data[0], RELAXED);
    other = LOAD(data[1], RELAXED);
    FENCE(ACQUIRE);
  } while (LOAD(count, RELAXED) != before || before % 2 != 0);
  *low = one;
  *high = other;
}

#include "buffer_threads.h"
