/* N threads push one value, and then pop. Each must get a value, and none may be got twice. */
#define THREADS N

static int taken[N];

static void run_thread(int thread) {
  push(thread);
  const long value = pop();
  assert(value >= 0 && taken[value] == 0);
  taken[value] = 1;
}
