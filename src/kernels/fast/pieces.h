// Shares the pieces of a call among threads.
#pragma once

#include "hosts/host.h"
#include "tuning.h"

#include <atomic>

namespace nd {

// Has `Worker::run(piece)` called once for each of `count` pieces, until one gives false, and says
// whether none did. Each thread makes a worker of `call`, and claims pieces from a shared counter.
//
// A worker allocates only in its constructor. So nothing has been written if the first one fails,
// and a helper that fails has claimed nothing.
template <class Worker, class Call> bool runPieces(Call& call, int64_t count, int threads) {
  const int64_t batch = std::max<int64_t>(1, count / (2 * PIECES_A_THREAD * threads));
  // Each has a cache line of its own, since the threads read one far more often than they write
  // either.
  struct alignas(64) {
    std::atomic<int64_t> next = 0;
    alignas(64) std::atomic<bool> succeeded = true;
  } shared;
  std::atomic<int64_t>& next = shared.next;
  std::atomic<bool>& succeeded = shared.succeeded;
  const auto work = [&next, &succeeded, batch, count](Worker& worker) {
    for (int64_t first = 0; (first = next.fetch_add(batch)) < count;)
      for (int64_t piece = first; piece < std::min(first + batch, count); ++piece) {
        if (!succeeded) return;
        if (!worker.run(piece)) succeeded = false;
      }
  };
  alignas(64) Worker own(call);
  const auto help = [&] {
    Worker other(call);
    work(other);
  };
  runWithHelpers(int(std::min<int64_t>(threads, count)) - 1, [&] { work(own); }, help);
  return succeeded;
}

} // namespace nd
