// A fold is a state and three functions. One reduces a block to the states of its lanes, `merge`
// joins two states in either order, and one finishes a state. A state is a struct of vectors, so
// the last two work on several lanes at once. This file puts the loops around them.
#pragma once

#include "sweep.h"
#include "tree.h"

#include <span>

namespace nd {

template <class State> struct States : Columns {
  static constexpr int FIELDS = sizeof(State) / sizeof(Doubles);
  using Fields = std::array<Doubles, FIELDS>;

  ALWAYS_INLINE State operator[](int lane) const {
    Fields fields;
    for (int field = 0; field < FIELDS; ++field) fields[field] = load<Doubles>(at(field, lane));
    return std::bit_cast<State>(fields);
  }

  ALWAYS_INLINE void set(int lane, const State& state) const {
    const auto fields = std::bit_cast<Fields>(state);
    for (int field = 0; field < FIELDS; ++field) store(at(field, lane), fields[field]);
  }

  // Sets each vector of a block's lanes to `stateOf(lane)`.
  template <class StateOf> ALWAYS_INLINE void fill(const Block& block, StateOf stateOf) const {
    forEachLane(block.lanes(), [&](int lane) { set(lane, stateOf(lane)); });
  }
};

// For each lane, one of two states.
template <class State>
ALWAYS_INLINE State choose(MaskOf<Doubles> mask, State ifSet, State ifClear) {
  using Fields = typename States<State>::Fields;
  auto fields = std::bit_cast<Fields>(ifSet);
  const auto others = std::bit_cast<Fields>(ifClear);
  for (size_t i = 0; i < fields.size(); ++i) fields[i] = mask ? fields[i] : others[i];
  return std::bit_cast<State>(fields);
}

constexpr int MOST_VALUES = 3;

// A row of the table of folds.
struct Fold {
  std::string_view name;
  int arity;
  std::array<Type, MOST_VALUES> takes;
  int fields;
  Type gives;
  void (*reduce)(const Block& block, Columns states, const Operand* values);
  void (*merge)(Columns into, Columns from, int lanes);
  // Writes the results side by side. False if it declines: see `Checked`.
  bool (*finish)(Columns states, int lanes, double parameter, std::byte* results);
  // For a fold that can stop early: whether nothing further on can change any of the lanes.
  bool (*isSettled)(Columns states, int lanes);
  // It has to start from the end of the lane to stop early.
  bool backward;
};

// It leaves the lanes after the last as they are, since `from` may start there.
template <class State> void mergeLanes(Columns into, Columns from, int lanes) {
  const States<State> ours{into}, theirs{from};
  forEachLane(lanes, [&](int lane) {
    State merged = merge(ours[lane], theirs[lane]);
    if (lane + SIZE<Doubles> > lanes) [[unlikely]]
      merged = choose(isBelow(lanes, lane), merged, ours[lane]);
    ours.set(lane, merged);
  });
}

template <class V> constexpr Type RESULT_TYPE = TYPE_OF<ElementOf<V>>;
template <> inline constexpr Type RESULT_TYPE<Wide> = Type::wide;
template <class V> constexpr Type RESULT_TYPE<Checked<V>> = RESULT_TYPE<V>;

template <class State, auto FINISH>
bool finishLanes(Columns states, int lanes, double parameter, std::byte* results) {
  return !anyLane(lanes, [&](int lane) {
    const auto result = FINISH(States<State>{states}[lane], parameter);
    using Result = std::remove_const_t<decltype(result)>;
    std::byte* place = results + lane * sizeOf(RESULT_TYPE<Result>);
    if constexpr (IS_CHECKED<Result>) return store(place, result.value), !result.isRight;
    else return store(place, result), MaskOf<Doubles>{};
  });
}

template <auto REDUCE, auto FINISH, class State, class... T>
constexpr Fold foldOf(std::string_view name, void (*)(const Block&, States<State>, Values<T>...)) {
  Fold fold{.name = name,
            .arity = sizeof...(T),
            .takes = {TYPE_OF<T>...},
            .fields = States<State>::FIELDS,
            .gives = RESULT_TYPE<decltype(FINISH(State{}, 0))>,
            .reduce = nullptr,
            .merge = mergeLanes<State>,
            .finish = finishLanes<State, FINISH>,
            .isSettled = nullptr,
            .backward = requires { requires State::BACKWARD; }};
  fold.reduce = [](const Block& block, Columns states, [[maybe_unused]] const Operand* values) {
    [&]<size_t... I>(std::index_sequence<I...>) {
      REDUCE(block, {states}, Values<T>{values[I]}...);
    }(std::index_sequence_for<T...>{});
  };
  if constexpr (requires(State state) { isSettled(state); })
    fold.isSettled = [](Columns states, int lanes) {
      return !anyLane(lanes, [&](int lane) { return !isSettled(States<State>{states}[lane]); });
    };
  return fold;
}

// The row for two functions, from whose parameters the state and the types of the values follow.
template <auto REDUCE, auto FINISH> constexpr Fold row(std::string_view name) {
  return foldOf<REDUCE, FINISH>(name, REDUCE);
}

// A table has a row for each fold and each type that it reads as it is, with the widest type last.
using Table = std::span<const Fold>;
template <size_t... N> constexpr auto join(std::array<Fold, N>... lists) {
  std::array<Fold, (N + ...)> all{};
  auto end = all.begin();
  ((end = std::copy(lists.begin(), lists.end(), end)), ...);
  return all;
}

// In WebAssembly each of these is a module of its own, which a bundle has only if it is used. They
// give null until that is linked.
extern "C" const Table* extremesTable();
extern "C" const Table* statisticsTable();

// The first row of that name whose types hold the values exactly. Failing that it is the last row,
// to whose types they are converted. Null if there is none.
const Fold* foldNamed(std::string_view name, std::span<const Type> types);

} // namespace nd
