// The thread pool, which is the only mutable global. It helps one call at a time, and a call that
// finds it taken runs on its own thread.
#include "host.h"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <thread>

namespace nd {
namespace {

// Waking a thread takes as long as a call on a megabyte does, so a helper stays awake this long for
// the next call.
constexpr std::chrono::microseconds AWAKE{200};

class Pool {
public:
  // False if another call has the pool.
  bool offer(const std::function<void()>& help, int helpers) {
    {
      const std::lock_guard lock(mutex);
      if (job) return false;
      job = &help;
      vacancies = helpers;
      startThreads(helpers);
      ++offers;
    }
    for (int i = 0; i < helpers; ++i) offered.notify_one();
    return true;
  }

  // No helper joins after this, so the caller never waits for one that has not started.
  void withdraw() {
    {
      const std::lock_guard lock(mutex);
      vacancies = 0;
    }
    spinUntil([&] { return helping == 0; });
    std::unique_lock lock(mutex);
    finished.wait(lock, [&] { return helping == 0; });
    job = nullptr;
  }

private:
  static void spinUntil(auto holds) {
    const auto end = std::chrono::steady_clock::now() + AWAKE;
    while (!holds() && std::chrono::steady_clock::now() < end) {}
  }

  // The threads are detached, so they never keep the process alive. One that cannot be had is done
  // without.
  void startThreads(int wanted) {
    try {
      for (; threads < wanted; ++threads) std::thread([this] { serve(); }).detach();
    } catch (const std::exception&) {}
  }

  [[noreturn]] void serve() {
    for (uint64_t seen = 0;;) {
      std::unique_lock lock(mutex);
      offered.wait(lock, [&] { return offers != seen; });
      seen = offers;
      if (vacancies == 0) continue;
      --vacancies;
      ++helping;
      const std::function<void()>& help = *job;
      lock.unlock();
      try {
        help();
      } catch (...) {
        // It has claimed no piece, so the others do them all.
      }
      lock.lock();
      --helping;
      lock.unlock();
      finished.notify_one();
      spinUntil([&] { return offers != seen; });
    }
  }

  // All are written under the mutex. The atomic ones are also read without it.
  std::mutex mutex;
  std::condition_variable offered, finished;
  const std::function<void()>* job = nullptr;
  int threads = 0, vacancies = 0;
  std::atomic<int> helping = 0;
  std::atomic<uint64_t> offers = 0;
};

} // namespace

void runWithHelpers(int helpers, const std::function<void()>& own,
                    const std::function<void()>& help) {
  // It is never destroyed, since its threads outlive the end of the program.
  static Pool& pool = *new Pool;
  if (helpers == 0 || !pool.offer(help, helpers)) return own();
  const std::unique_ptr<Pool, decltype([](Pool* taken) { taken->withdraw(); })> offer(&pool);
  own();
}

} // namespace nd
