/* Nodes are never freed. */
#include "common.h"

struct node {
  long value;
  struct node* next;
};

static struct node first, *head = &first, *tail = &first;

static void push(long value) {
  struct node* node = (struct node*)malloc(sizeof *node);
  node->value = value;
  node->next = NULL;
  for (;;) {
    struct node* last = LOAD(tail, ACQUIRE);
    struct node* next = LOAD(last->next, ACQUIRE);
    if (next) {
      CAS(tail, last, next, RELEASE, RELAXED);
    } else if (CAS(last->next, next, node, RELEASE, RELAXED)) {
      CAS(tail, last, node, RELEASE, RELAXED);
      return;
    }
  }
}

static long pop(void) {
  for (;;) {
    struct node* old = LOAD(head, ACQUIRE);
    struct node* const next = LOAD(old->next, ACQUIRE);
    if (!next) return -1;
    if (CAS(head, old, next, RELEASE, RELAXED)) return next->value;
  }
}

#include "push_and_pop_threads.h"
