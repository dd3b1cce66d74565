/* Nodes are never freed. */
#include "common.h"

struct node {
  long value;
  struct node* next;
};

static struct node* top;

static void push(long value) {
  struct node* node = (struct node*)malloc(sizeof *node);
  node->value = value;
  for (;;) {
    struct node* old = LOAD(top, ACQUIRE);
    node->next = old;
    if (CAS(top, old, node, RELEASE, RELAXED)) return;
  }
}

static long pop(void) {
  for (;;) {
    struct node* old = LOAD(top, ACQUIRE);
    if (!old) return -1;
    struct node* const node = old;
    if (CAS(top, old, node->next, RELEASE, RELAXED)) return node->value;
  }
}

#include "push_and_pop_threads.h"
