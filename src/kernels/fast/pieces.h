// Shares the pieces of a call among threads.
#pragma once

#include "hosts/host.h"
#include "tuning.h"

#include <atomic>

namespace nd {

// Has `Worker::run(piece)` called once for each of `count` pieces, until one gives false, and says
// whether all gave true. Each thread makes a worker of `call`, and claims pieces from a shared
// counter. A helper that runs out of memory drops out, and what it had claimed stays undone.
//
// A worker that may write over its own input must allocate only in its constructor, since the plain
// kernels redo a call that fails.
template <class Worker, class Call> bool runPieces(Call& call, int64_t count, int threads) {
  const int64_t batch = std::max<int64_t>(1, count / (2 * PIECES_A_THREAD * threads));
  // The flag is read for every piece, so it does not share a cache line with what is written.
  struct alignas(64) {
    std::atomic<int64_t> next = 0, done = 0;
    alignas(64) std::atomic<bool> hasFailed = false;
  } shared;
  const auto work = [&shared, batch, count](Worker& worker) {
    int64_t done = 0;
    for (int64_t first = 0; (first = shared.next.fetch_add(batch)) < count;)
      for (int64_t piece = first; piece < std::min(first + batch, count); ++piece, ++done)
        if (shared.hasFailed || !worker.run(piece)) {
          shared.hasFailed = true;
          return;
        }
    shared.done += done;
  };
  alignas(64) Worker own(call);
  const auto help = [&] {
    Worker other(call);
    work(other);
  };
  runWithHelpers(int(std::min<int64_t>(threads, count)) - 1, [&] { work(own); }, help);
  return shared.done == count;
}

} // namespace nd
