// The thread pool, which is the only mutable global. It helps one call at a time, and a call that
// finds it taken runs on its own thread. Calls that follow each other closely take no lock, since
// waiting for one costs a tenth of a short call.
#include "host.h"

#include <dlfcn.h>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <thread>

namespace nd {
namespace {

// Waking a thread takes as long as a call on a megabyte does, so one that waits stays awake this
// long.
constexpr std::chrono::microseconds AWAKE{200};

// Whether the condition came to hold in that time.
bool spinUntil(auto holds) {
  const auto end = std::chrono::steady_clock::now() + AWAKE;
  while (!holds())
    if (std::chrono::steady_clock::now() >= end) return false;
  return true;
}

// Node unloads an add-on when the last `Worker` that has it ends, but the threads go on running its
// code.
bool keepLoaded() {
  Dl_info binary{};
  return dladdr(&AWAKE, &binary) &&
         dlopen(binary.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}

class Pool {
public:
  // False if another call has the pool.
  bool offer(const std::function<void()>& help, int helpers) {
    if (isTaken.exchange(true)) return false;
    job = &help;
    vacancies = helpers;
    startThreads(helpers);
    if (sleepers > 0) {
      // A thread that has counted itself is waiting by the time that the mutex is free.
      std::unique_lock{mutex}.unlock();
      for (int i = 0; i < helpers; ++i) offered.notify_one();
    }
    return true;
  }

  // No helper joins after this, so the caller never waits for one that has not started.
  void withdraw() {
    vacancies = 0;
    if (!spinUntil([&] { return helping == 0; }))
      while (helping > 0) std::this_thread::sleep_for(AWAKE / 4);
    isTaken = false;
  }

private:
  // The threads are detached, so they never keep the process alive.
  void startThreads(int wanted) {
    if (threads == 0 && !keepLoaded()) return;
    try {
      for (; threads < wanted; ++threads) std::thread([this] { serve(); }).detach();
    } catch (const std::exception&) {
      // A thread that cannot be had is done without.
    }
  }

  [[noreturn]] void serve() {
    for (;;) {
      if (spinUntil([&] { return vacancies > 0; })) join();
      else sleep();
    }
  }

  // It counts itself before it takes a vacancy, so `withdraw` cannot miss it.
  void join() {
    ++helping;
    int open = vacancies;
    if (open > 0 && vacancies.compare_exchange_strong(open, open - 1)) {
      try {
        (*job)();
      } catch (...) {
        // `runPieces` sees whether that has left a piece undone.
      }
    }
    --helping;
  }

  void sleep() {
    std::unique_lock lock(mutex);
    ++sleepers;
    if (vacancies == 0) offered.wait(lock);
    --sleepers;
  }

  std::atomic<bool> isTaken = false;
  // Only the call that has taken the pool writes these two.
  const std::function<void()>* job = nullptr;
  int threads = 0;
  std::atomic<int> vacancies = 0, helping = 0, sleepers = 0;
  std::mutex mutex;
  std::condition_variable offered;
};

struct Withdraw {
  void operator()(Pool* pool) const { pool->withdraw(); }
};

} // namespace

void runWithHelpers(int helpers, const std::function<void()>& own,
                    const std::function<void()>& help) {
  // It is never destroyed, since its threads outlive the end of the program.
  static Pool& pool = *new Pool;
  if (helpers == 0 || !pool.offer(help, helpers)) return own();
  const std::unique_ptr<Pool, Withdraw> offer(&pool);
  own();
}

} // namespace nd
