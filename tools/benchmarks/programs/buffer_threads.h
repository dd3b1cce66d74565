/* N writes of two equal words, and N reads, which must be whole and never go back. */
#define THREADS 2

static void run_thread(int thread) {
  long last = 0;
  for (long turn = 1; turn <= N; ++turn) {
    long low = last;
    long high = last;
    thread == 0 ? put(turn) : get(&low, &high);
    assert(low == high && low >= last);
    last = low;
    COUNT_TURN(thread, turn);
  }
}
