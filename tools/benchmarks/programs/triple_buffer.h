#include "common.h"

#define FRESH 4

static long data[3][2];
static int back = 0, middle = 1, front = 2;

static void put(long value) {
  data[back][0] = data[back][1] = value;
  back = EXCHANGE(middle, back | FRESH, ACQ_REL) & ~FRESH;
}

static void get(long* low, long* high) {
  if (LOAD(middle, RELAXED) & FRESH) front = EXCHANGE(middle, front, ACQ_REL) & ~FRESH;
  *low = data[front][0];
  *high = data[front][1];
}

#include "buffer_threads.h"
