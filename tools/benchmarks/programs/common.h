/* Programs that both bhat and GenMC check, by their own assertions. Each defines THREADS and `run_thread`,
   and is sized by N. They are C, and C++ too. */
#pragma once

#include <assert.h>
#include <stdlib.h>

#define LOAD(place, order) __atomic_load_n(&(place), __ATOMIC_##order)
#define STORE(place, value, order) __atomic_store_n(&(place), value, __ATOMIC_##order)
#define EXCHANGE(place, value, order) __atomic_exchange_n(&(place), value, __ATOMIC_##order)
#define CAS(place, expected, value, order, failure) \
  __atomic_compare_exchange_n(&(place), &(expected), value, 0, __ATOMIC_##order, __ATOMIC_##failure)
#define FENCE(order) __atomic_thread_fence(__ATOMIC_##order)

/* bhat cuts short a loop that changes nothing, as it would a wait. This keeps every turn interleaved. */
static long turns[4];
#define COUNT_TURN(thread, turn) STORE(turns[thread], turn, RELEASE)
