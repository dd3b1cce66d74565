#include "explore/kinds/queue_start.hpp"

#include <bhat/error.hpp>
#include <bhat/setting.hpp>

#include <fmt/format.h>

namespace bhat::exploration {
namespace {

class QueueOpener {
 public:
  QueueOpener(const abi::Queue& queue, int consumer, const CallAlone& call)
      : queue_(queue),
        consumer_(consumer),
        call_(call),
        stated_(queue.capacity <= QueueStart::kDeepest ? static_cast<int>(queue.capacity) : 0) {}

  Word bring_to(const QueueStart& start) {
    int position = start.position;
    if (position >= QueueStart::kSizeLessOne && stated_ > 0) {
      position += stated_ - QueueStart::kSize;
    } else if (position >= QueueStart::kSizeLessOne) {
      // To find its size takes it once round.
      const int size = push(most_offered());
      pop(size);
      position = position == QueueStart::kSize ? 0 : size - 1;
    }
    for (; position > 0 && push(1) == 1; --position) pop(1);

    if (start.fill == QueueStart::kSizeLessOne && stated_ > 0) {
      push(stated_ - 1);
    } else {
      push(start.fill < QueueStart::kSizeLessOne ? start.fill : most_offered());
      if (start.fill == QueueStart::kSizeLessOne) pop(1);
    }
    return last_;
  }

 private:
  // Past a stated capacity, since it may really have more.
  [[nodiscard]] int most_offered() const {
    if (!queue_.can_refuse || queue_.overwrites) return stated_ > 0 ? stated_ : 64;
    return stated_ > 0 ? 2 * stated_ + 2 : 1026;
  }

  // Returns how many it took.
  int push(int count) {
    for (int pushed = 0; pushed < count; ++pushed, ++inside_) {
      const bool may_wait = !queue_.can_refuse && !queue_.overwrites && inside_ >= stated_;
      if (call_(kWriter, push_of(++last_), may_wait).value_or(0) != 1) return pushed;
    }
    return count;
  }

  void pop(int count) {
    for (; count > 0 && call_(consumer_, pop_of(), false).value_or(0) > 0; --count) --inside_;
  }

  const abi::Queue& queue_;
  int consumer_;
  const CallAlone& call_;
  int stated_;
  int inside_ = 0;
  Word last_ = 0;
};

}  // namespace

QueueStart QueueStart::from_variant(int variant) {
  constexpr int kBase = kSize + 1;
  if (variant < 0 || variant >= 2 * kBase * kBase) throw Error("its schedule is not one of a queue");
  return {variant % kBase, variant / kBase % kBase, variant >= kBase * kBase};
}

std::string describe(const QueueStart& start) {
  std::string text = start.batches ? ", in batches of 2" : "";
  if (start.fill > 0)
    text += start.fill == QueueStart::kSize          ? ", from full"
            : start.fill == QueueStart::kSizeLessOne ? ", from one short of full"
                                                     : fmt::format(", with {} inside", start.fill);
  if (start.position > 0)
    text += start.position >= QueueStart::kSizeLessOne
                ? ", at the ring's end"
                : fmt::format(", after {} had gone through", start.position);
  return text;
}

Word bring_to(const QueueStart& start, const abi::Queue& queue, int consumer, const CallAlone& call) {
  return QueueOpener(queue, consumer, call).bring_to(start);
}

}  // namespace bhat::exploration
