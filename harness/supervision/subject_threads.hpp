#pragma once

#include <bhat/topology.hpp>

#include <barrier>
#include <mutex>
#include <thread>
#include <vector>

#include "supervision/cpu_time.hpp"
#include "supervision/shared_memory.hpp"

namespace bhat::supervision {

/// One object of the subject and the threads that drive it. They live exactly as long as it does, so a
/// subject's thread-local state is never that of another object.
class SubjectThreads {
 public:
  SubjectThreads(const abi::Instance& instance, const Topology& topology, SharedMemory& shared);
  SubjectThreads(const SubjectThreads&) = delete;
  SubjectThreads& operator=(const SubjectThreads&) = delete;
  ~SubjectThreads();

  /// Whether the requested round can go on with this object.
  [[nodiscard]] bool suits(const Setting& setting) const;

  /// Runs the requested round.
  Reply run(std::span<std::byte> cold, stress::Driver* driver);
  [[nodiscard]] void* object() const { return object_.data(); }

 private:
  void thread_main(int thread);
  void run_thread(int thread);

  const abi::Instance& instance_;
  const Topology& topology_;
  SharedMemory& shared_;
  int threads_;
  int writers_;
  machine::Mapping spacer_;  // So that each object has another address, and aliases other memory.
  machine::Mapping pages_;
  std::span<std::byte> object_;
  std::barrier<> barrier_;
  stress::Round* round_ = nullptr;  // Null tells the threads to leave.
  std::atomic<int> unprepared_{0};
  std::mutex reply_lock_;
  Reply reply_;
  std::vector<ThreadTime> times_;  // In the last round.
  std::vector<std::jthread> running_;
};

}  // namespace bhat::supervision
