// The table of folds that choose an element: extremes, ends and searches.
#include "end.h"

namespace nd {
namespace {

template <class... T> constexpr auto extremes() {
  return std::array{
      row<reduceExtreme<T, false>, finishExtreme<Held<T>, false>>("min")...,
      row<reduceExtreme<T, true>, finishExtreme<Held<T>, true>>("max")...,
      row<reduceWinner<T, false>, finishWinner<Held<T>, false>>("argmin")...,
      row<reduceWinner<T, true>, finishWinner<Held<T>, true>>("argmax")...,
  };
}

template <class... T> constexpr auto ends() {
  return std::array{
      row<reduceEnd<T, false>, finishEnd<Held<T>, false>>("first")...,
      row<reduceEnd<T, true>, finishEnd<Held<T>, true>>("last")...,
      row<reduceSearch<false>, finishSearch<false>>("indexOf"),
      row<reduceSearch<true>, finishSearch<true>>("lastIndexOf"),
  };
}

} // namespace

const Table* extremesTable() {
  static constexpr auto ROWS =
      join(extremes<uint8_t, int16_t, uint16_t, int32_t, int64_t, uint64_t, float, double>(),
           ends<int64_t, uint64_t, float, double>());
  static constexpr Table TABLE(ROWS);
  return &TABLE;
}

} // namespace nd
