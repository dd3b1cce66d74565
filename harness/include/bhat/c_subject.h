/* A subject in C, Rust or any language with C's calling convention: define the table `bhat_c_table` for
 * a latest-value buffer, or `bhat_c_queue_table` for a queue, and give
 * `bhat run` the .c file or a shared library. docs/subjects.md has an example. */
#ifndef BHAT_C_SUBJECT_H
#define BHAT_C_SUBJECT_H

#include <stddef.h> /* NOLINT(modernize-deprecated-headers): this is C too. */

#ifdef __cplusplus
extern "C" {
#endif

enum { BHAT_C_VERSION = 3 };
enum { BHAT_GOT_VALUE = 0, BHAT_GOT_UNCHANGED = 1, BHAT_GOT_BUSY = 2 };
enum { BHAT_ATOMIC = 0, BHAT_REGULAR = 1, BHAT_MONOTONIC = 2 };
enum { BHAT_FIFO = 0, BHAT_PER_PRODUCER = 1, BHAT_LIFO = 2, BHAT_ANY_ORDER = 3 };

struct bhat_c_subject {
  int version; /* BHAT_C_VERSION */
  const char* name;
  /* `size` is the same in every call on one object. One object exists at a time. */
  void* (*create)(const void* initial, size_t size);
  void (*destroy)(void* object);
  void (*write)(void* object, const void* value, size_t size);
  int (*read)(void* object, int reader, void* out, size_t size); /* Returns a BHAT_GOT_ constant. */

  /* The rest may be left zero. They mean what they do in <bhat/subject.hpp>. */
  void (*enter_thread)(void* object);
  void (*leave_thread)(void* object);
  int max_readers;
  int guarantee;
  int writer_never_waits;
  int reader_never_waits;
  size_t min_payload;
  size_t max_payload; /* Sizes past 65536 are tried only if this allows them. */
  size_t payload_multiple;
  /* From version 2. */
  int read_waits_for_write;
  int writer_is_real_time;
  int reader_is_real_time;
  /* From version 3. */
  int max_writers;
  void (*write_as)(void* object, int writer, const void* value, size_t size); /* In place of `write`. */
};

struct bhat_c_queue {
  int version; /* BHAT_C_VERSION */
  const char* name;
  /* `size` is that of a value, and the same in every call on one object. One object exists at a time. */
  void* (*create)(size_t size);
  void (*destroy)(void* object);
  /* Each returns 0 for full or empty, and anything else if it moved the value. */
  int (*push)(void* object, int producer, const void* value, size_t size);
  int (*pop)(void* object, int consumer, void* out, size_t size);

  /* The rest may be left zero. They mean what they do in <bhat/queue.hpp>. */
  size_t (*push_many)(void* object, int producer, const void* values, size_t count, size_t size);
  size_t (*pop_many)(void* object, int consumer, void* out, size_t count, size_t size);
  void (*enter_thread)(void* object);
  void (*leave_thread)(void* object);
  int max_producers;
  int max_consumers;
  size_t capacity;
  int ordering;
  int may_fail_spuriously;
  int overwrites;
  int push_never_refuses; /* As a push that is void: it grows, overwrites or waits for room. */
  int producer_never_waits;
  int consumer_never_waits;
  int producer_is_real_time;
  int consumer_is_real_time;
  size_t min_payload;
  size_t max_payload;
  size_t payload_multiple;
};

__attribute__((visibility("default"))) extern const struct bhat_c_subject bhat_c_table;
__attribute__((visibility("default"))) extern const struct bhat_c_queue bhat_c_queue_table;

#ifdef __cplusplus
}
#endif

#endif
