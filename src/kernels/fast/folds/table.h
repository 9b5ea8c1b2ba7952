// The tables of folds. Each has a row for each fold and each type that it reads as it is, with the
// widest type last.
#pragma once

#include "fold.h"

namespace nd {

template <size_t... N> constexpr auto join(std::array<Fold, N>... lists) {
  std::array<Fold, (N + ...)> all{};
  auto end = all.begin();
  ((end = std::copy(lists.begin(), lists.end(), end)), ...);
  return all;
}

using Table = std::span<const Fold>;

// In WebAssembly each of these is a module of its own, which a bundle has only if it is used. They
// give null until that is linked.
extern "C" const Table* extremesTable();
extern "C" const Table* statisticsTable();

// The first row of that name whose types hold the values exactly. Failing that it is the last row,
// to whose types they are converted. Null if there is none.
const Fold* foldNamed(std::string_view name, std::span<const Type> types);

} // namespace nd
