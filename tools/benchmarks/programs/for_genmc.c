#include <pthread.h>

#include "program.h"

static void* start(void* thread) {
  run_thread((int)(long)thread);
  return NULL;
}

int main(void) {
  pthread_t threads[THREADS];
  for (long thread = 0; thread < THREADS; ++thread)
    pthread_create(&threads[thread], NULL, start, (void*)thread);
  return 0;
}
