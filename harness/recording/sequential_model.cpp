#include "recording/sequential_model.hpp"

#include <xxhash.h>

#include <algorithm>
#include <barrier>
#include <chrono>
#include <map>
#include <thread>

#include "machine/mapping.hpp"

namespace bhat::recording {
namespace {

Word call_model(const RecordedCall& call, void* model) {
  const auto& [first, second, third, fourth] = call.op.arguments;
  const std::array words{first, second, third, fourth, call.result};
  return call.op.on_model(model, words.data());
}

class BuiltInQueue final : public SequentialModel {
 public:
  State initial() override { return {}; }

  Word step(const RecordedCall& call, State& state) override {
    if (call.op.returns != abi::Op::Returns::word) {
      if (call.op.returns == abi::Op::Returns::nothing || call.result != 0)
        state.push_back(call.op.arguments[0]);
      return anything;
    }
    if (state.empty()) return kNil;
    const Word front = state.front();
    state.erase(state.begin());
    return front;
  }
};

// Its bytes are its state.
class PlainModel final : public SequentialModel {
 public:
  PlainModel(const abi::Object& object, int variant)
      : initial_((object.model_size + sizeof(Value) - 1) / sizeof(Value)) {
    object.construct_model(initial_.data(), variant);
  }

  State initial() override { return initial_; }
  Word step(const RecordedCall& call, State& state) override { return call_model(call, state.data()); }

 private:
  State initial_;
};

// A state is a number, and each step from it is made only once.
class NumberedStates : public SequentialModel {
 public:
  State initial() final { return {0}; }

  Word step(const RecordedCall& call, State& state) final {
    const auto& [first, second, third, fourth] = call.op.arguments;
    const Key key{reinterpret_cast<Word>(call.op.on_subject),  first,       second,  third, fourth,
                  call.op.model_sees_result ? call.result : 0, call.thread, state[0]};
    auto known = steps_.find(key);
    if (known == steps_.end())
      known = steps_.emplace(key, make_step(call, state[0], XXH3_64bits(key.data(), 6 * sizeof(Word)))).first;
    state[0] = known->second.state;
    return known->second.result;
  }

  [[nodiscard]] std::size_t size() const final { return steps_.size(); }

 protected:
  struct Step {
    Value state;
    Word result;
  };
  virtual Step make_step(const RecordedCall& call, Value state, std::uint64_t hash_of_call) = 0;

 private:
  using Key = std::array<Word, 8>;
  std::map<Key, Step> steps_;
};

// One that holds containers. Each state is a copy. With an operator==, two orders of the same calls that come
// to the same share one.
class CopiedModel final : public NumberedStates {
 public:
  CopiedModel(const abi::Object& object, int variant) : object_(object) {
    copies_.push_back({Model(object.new_model(nullptr, variant), object.delete_model)});
  }

 private:
  using Model = std::unique_ptr<void, void (*)(void*)>;
  struct Copy {
    Model model;
    std::uint64_t calls = 0;  // A hash of those that made it, in any order.
  };

  Step make_step(const RecordedCall& call, Value state, std::uint64_t hash_of_call) override {
    Copy next{Model(object_.new_model(copies_[state].model.get(), 0), object_.delete_model),
              copies_[state].calls + hash_of_call};
    const Word result = call_model(call, next.model.get());
    if (object_.equal_models != nullptr) {
      const auto equals = [&](Value other) {
        return object_.equal_models(next.model.get(), copies_[other].model.get());
      };
      if (equals(state)) return {state, result};
      for (auto [other, end] = by_calls_.equal_range(next.calls); other != end; ++other) {
        if (equals(other->second)) return {other->second, result};
      }
      by_calls_.emplace(next.calls, copies_.size());
    }
    copies_.push_back(std::move(next));
    return {std::ssize(copies_) - 1, result};
  }

  const abi::Object& object_;
  std::vector<Copy> copies_;
  std::multimap<std::uint64_t, Value> by_calls_;
};

// A thread that runs what it is given, while the giver waits.
class CallThread {
 public:
  CallThread() = default;
  CallThread(const CallThread&) = delete;
  CallThread& operator=(const CallThread&) = delete;
  ~CallThread() { run({}); }

  /// With nothing, it ends.
  void run(std::function<void()> task) {
    task_ = std::move(task);
    turns_.arrive_and_wait();
    turns_.arrive_and_wait();
  }

 private:
  void serve() {
    for (bool more = true; more; turns_.arrive_and_wait()) {
      turns_.arrive_and_wait();
      more = task_ != nullptr;
      if (more) task_();
    }
  }

  std::function<void()> task_;
  std::barrier<> turns_{2};
  std::jthread thread_{[this] { serve(); }};
};

// The object cannot be copied, so a state is the calls that lead to it. They are made again on a new object
// whenever the live one is in another state.
class ObjectAlone final : public NumberedStates {
 public:
  ObjectAlone(const abi::Object& object, int variant, bool on_its_threads)
      : object_(object), variant_(variant), threads_(on_its_threads ? object.shape.threads : 0) {}
  ObjectAlone(const ObjectAlone&) = delete;
  ObjectAlone& operator=(const ObjectAlone&) = delete;
  ~ObjectAlone() override { destroy(); }

  void run_on_a_new_one(std::span<const RecordedCall> calls, std::vector<Word>& results) {
    start_again();
    results.clear();
    for (const RecordedCall& call : calls) results.push_back(perform(call));
  }

 private:
  struct Node {
    Value before;
    RecordedCall call;
  };

  Step make_step(const RecordedCall& call, Value state, std::uint64_t /*hash_of_call*/) override {
    if (live_ != state) {
      start_again();
      std::vector<Value> path;
      for (Value at = state; at != 0; at = nodes_[at].before) path.push_back(at);
      std::for_each(path.rbegin(), path.rend(), [&](Value at) { perform(nodes_[at].call); });
    }
    live_ = std::ssize(nodes_);
    nodes_.push_back({state, call});
    return {*live_, perform(call)};
  }

  void start_again() {
    destroy();
    object_.construct(place_, variant_);
    live_ = kNil;  // No state has that number.
    on_each_thread(object_.enter_thread);
  }

  Word perform(const RecordedCall& call) {
    if (threads_.empty()) return call.op.on_subject(place_, call.op.arguments);
    Word result = 0;
    threads_[call.thread].run([&] { result = call.op.on_subject(place_, call.op.arguments); });
    return result;
  }

  void on_each_thread(void (*function)(void* object)) {
    if (function == nullptr) return;
    if (threads_.empty()) function(place_);
    for (CallThread& thread : threads_) thread.run([&] { function(place_); });
  }

  void destroy() {
    if (!live_) return;
    on_each_thread(object_.leave_thread);
    object_.destroy(place_);
  }

  [[nodiscard]] void* aligned_place() const {
    void* start = memory_.bytes().data();
    std::size_t room = memory_.bytes().size();
    return std::align(object_.alignment, object_.size, start, room);
  }

  const abi::Object& object_;
  int variant_;
  std::vector<CallThread> threads_;
  machine::Mapping memory_{object_.size + object_.alignment};
  void* place_ = aligned_place();
  std::vector<Node> nodes_{1};
  std::optional<Value> live_;
};

}  // namespace

std::unique_ptr<SequentialModel> model_of(const abi::Object& object, int variant) {
  if (object.shape.queue) return std::make_unique<BuiltInQueue>();
  if (object.is_its_own_model) return std::make_unique<ObjectAlone>(object, variant, false);
  if (object.new_model != nullptr) return std::make_unique<CopiedModel>(object, variant);
  return std::make_unique<PlainModel>(object, variant);
}

bool varies_when_alone(const abi::Object& object, int variant, std::span<const RecordedCall> calls) {
  std::vector<RecordedCall> by_end(calls.begin(), calls.end());
  std::ranges::stable_sort(by_end, {}, &RecordedCall::end);
  ObjectAlone alone(object, variant, false);
  std::vector<Word> first;
  alone.run_on_a_new_one(by_end, first);
  std::vector<Word> again = first;
  const auto end = std::chrono::steady_clock::now() + std::chrono::milliseconds(100);
  while (again == first && std::chrono::steady_clock::now() < end) alone.run_on_a_new_one(by_end, again);
  return again != first;
}

std::unique_ptr<SequentialModel> object_on_its_threads(const abi::Object& object, int variant) {
  return std::make_unique<ObjectAlone>(object, variant, true);
}

}  // namespace bhat::recording
