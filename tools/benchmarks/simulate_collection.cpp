// Prints a history of a queue, a stack, a set or a kv store that holds, as CSV, for tools/benchmarks/peers.
#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <iostream>
#include <map>
#include <random>

namespace {

// Makes each call in turn, and gives its `op,key,value,result`.
class Collection {
 public:
  Collection(std::string model, std::uint64_t values) : model_(std::move(model)), values_(values) {}

  std::string call() {
    return model_ == "kv" ? on_store() : model_ == "set" ? on_set() : on_queue_or_stack();
  }

  std::uint64_t below(std::uint64_t limit) { return random_() % limit; }

 private:
  std::uint64_t next_value() { return values_ > 0 ? 1 + below(values_) : ++made_; }

  std::string on_queue_or_stack() {
    const bool is_queue = model_ == "queue";
    if (below(2) == 0)
      return fmt::format("{},,{},", is_queue ? "enqueue" : "push", inside_.emplace_back(next_value()));
    const std::string value =
        inside_.empty() ? "" : std::to_string(is_queue ? inside_.front() : inside_.back());
    if (!inside_.empty()) is_queue ? inside_.pop_front() : inside_.pop_back();
    return fmt::format("{},,{},", is_queue ? "dequeue" : "pop", value);
  }

  // With distinct values, each is added once and removed at most once.
  std::string on_set() {
    const std::uint64_t deed = below(3);
    const std::uint64_t element = values_ > 0 || deed == 0 || made_ == 0
                                      ? next_value()
                                      : made_ - below(std::min<std::uint64_t>(made_, 64));
    present_.resize(std::max(present_.size(), element + 1));
    const bool was = present_[element];
    const bool adds = deed == 0 || (values_ == 0 && !started_);
    started_ = true;
    if (adds) present_[element] = true;
    if (adds) return fmt::format("add,,{},{}", element, !was);
    if (deed == 1 && (was || values_ > 0)) present_[element] = false;
    return fmt::format("{},,{},{}", deed == 1 && (was || values_ > 0) ? "remove" : "contains", element, was);
  }

  std::string on_store() {
    const std::uint64_t key = below(10);
    const std::uint64_t deed = below(10);
    if (deed < 5) return fmt::format("get,{},{},", key, texts_[key]);
    const std::string text = fmt::format("x{}y", next_value());
    texts_[key] = deed == 5 ? text : texts_[key] + text;
    return fmt::format("{},{},{},", deed == 5 ? "put" : "append", key, text);
  }

  std::string model_;
  std::uint64_t values_;
  std::mt19937_64 random_{1};
  std::uint64_t made_ = 0;
  bool started_ = false;
  std::deque<std::uint64_t> inside_;
  std::vector<bool> present_;
  std::map<std::uint64_t, std::string> texts_;
};

}  // namespace

// At each instant one thread begins its call, has it take effect, or ends it.
int main(int argc, char** argv) try {
  if (argc != 6)
    throw std::invalid_argument(
        "usage: bhat_simulate_collection queue|stack|set|kv OPERATIONS THREADS VALUES TICK");
  struct Thread {
    std::uint64_t begin = 0;
    std::string call;
  };
  Collection collection(argv[1], std::stoul(argv[4]));
  std::vector<Thread> threads(std::stoul(argv[3]));
  const std::uint64_t tick = std::stoul(argv[5]);
  std::uint64_t to_begin = std::stoul(argv[2]);
  fmt::print("thread,op,key,value,result,begin,end\n,model,,{},,,\n", argv[1]);
  for (std::uint64_t now = 1, to_end = to_begin; to_end > 0; ++now) {
    const std::uint64_t number = collection.below(threads.size());
    Thread& thread = threads[number];
    if (thread.begin == 0) {
      if (to_begin > 0) std::tie(thread.begin, to_begin) = std::pair(now, to_begin - 1);
    } else if (thread.call.empty()) {
      thread.call = collection.call();
    } else {
      fmt::print("{},{},{},{}\n", number, thread.call, thread.begin / tick, now / tick);
      std::tie(thread, to_end) = std::pair(Thread{}, to_end - 1);
    }
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
