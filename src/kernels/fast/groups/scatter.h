// Counts, sums and extremes need no sort: each value goes straight to the total of its group.
#pragma once

#include "call.h"
#include "folds/count.h"
#include "folds/extreme.h"
#include "folds/sum.h"

namespace nd {

// `write` sets these states field by field.
static_assert(sizeof(Count) == sizeof(Doubles) && sizeof(Sum) == 3 * sizeof(Doubles) &&
              sizeof(Extreme<double, false>) == 2 * sizeof(Doubles));

// The totals of one term, over a stretch of one lane.
class Scatter {
public:
  static bool takes(const Term& term) {
    const Fold& fold = *term.fold;
    if (fold.name == "count") return true;
    const bool isKnown = isExtreme(fold) || fold.name == "sum" || fold.name == "mean";
    return isKnown && fold.arity == 1 && fold.gives == Type::float64;
  }

  Scatter(const GroupCall& call, const Term& term, int blockCapacity)
      : term(term), groups(call.groups), copies(copiesFor(call)), slots((groups + 1) * copies),
        extreme(isExtreme(*term.fold)), sign(term.fold->name == "max" ? -1 : 1), rows(slots),
        sums(extreme ? 0 : groups + 1), kept(blockCapacity), converter(blockCapacity) {}

  // Neighbours are often of one group, and each addition would wait for the one before. So where
  // the groups are large, each has several running totals, or rows, which the positions take in
  // turn. An extreme does not wait, since it seldom changes.
  static int copiesFor(const GroupCall& call) {
    const auto isSum = [](const Term& term) { return !isExtreme(*term.fold); };
    const bool areSums = std::all_of(call.terms.begin(), call.terms.end(), isSum);
    return areSums && call.groups <= call.stretchLength / LEAST_FOR_COPIES ? COPIES : 1;
  }

  // Turns the codes of the positions from `first` on into the numbers of their rows.
  void assignRows(uint32_t first, int count, uint32_t* codes) const {
    using V = Vector<uint32_t>;
    static_assert(SIZE<V> % COPIES == 0);
    const V turns = (iota<V>() + first) % COPIES;
    for (int i = 0; i < count && copies > 1; i += SIZE<V>)
      store(codes + i, load<V>(codes + i) * COPIES + turns);
  }

  void clear() {
    std::fill_n(rows.data(), slots, Pair{0, extreme ? INF : 0});
    if (!extreme) std::fill_n(sums.data(), groups + 1, Total{});
  }

  // Takes in a row of the scanner's block.
  void add(const Scanner& scanner, int row, int n, const uint32_t* codes) {
    if (term.valid >= 0) codes = withoutInvalid(scanner.valueOf(term.valid), row, n, codes);
    if (term.fold->arity == 0) return addCounts(n, codes);
    Operand values = scanner.valueOf(term.values[0]);
    values.data = values.at(row, 0);
    converter.convert(term.fold->takes[0], Type::float64, values, n);
    if (extreme) addExtremes({values, 0}, n, codes);
    else addSums({values, 0}, n, codes);
  }

  // The fields are those of `Count`, `Sum` or `Extreme`. False if a sum is not finite: only the
  // fold's own `reduce` can tell whether it has overflowed.
  bool write(Columns states) {
    for (int group = 0; group < groups; ++group) {
      if (extreme) {
        states.column(0)[group] = rows[group][0];
        states.column(1)[group] = sign * rows[group][1];
        continue;
      }
      for (int k = 0; k < copies; ++k) carry(sums[group], rows[group * copies + k]);
      states.column(0)[group] = sums[group].count;
      if (term.fold->arity == 0) continue;
      const double sum = sums[group].sum.value();
      if (sum - sum != 0) return false;
      states.column(1)[group] = sum;
      states.column(2)[group] = sum * SHRINK;
    }
    return true;
  }

private:
  // A count and a sum, so that one addition serves both; or whether there is a least, and that.
  using Pair = Vector<double, 2>;
  struct Total {
    double count;
    CompensatedSum sum;
  };

  static bool isExtreme(const Fold& fold) { return fold.name == "min" || fold.name == "max"; }

  const uint32_t* withoutInvalid(const Operand& valid, int row, int n, const uint32_t* codes) {
    using V = Vector<uint32_t>;
    for (int i = 0; i < n; i += SIZE<V>) {
      const Bits bits{load<uint16_t>(valid.at(row, i / PACK)), i % PACK};
      store(kept.data() + i, select(bits, load<V>(codes + i), splat<V>(slots - 1)));
    }
    return kept.data();
  }

  [[gnu::noinline]] void addCounts(int n, const uint32_t* codes) {
    Pair* own = rows.data();
#pragma GCC unroll 4
    for (int i = 0; i < n; ++i) own[codes[i]] += Pair{1, 0};
  }

  // A row takes no more values than a partial sum of `sweep` does, and so errs no more.
  [[gnu::noinline]] void addSums(Row<double> values, int n, const uint32_t* codes) {
    Pair* own = rows.data();
#pragma GCC unroll 4
    for (int i = 0; i < n; ++i) {
      const uint32_t code = codes[i];
      const Pair row = own[code] + Pair{1, values[i]};
      own[code] = row;
      if (row[0] < DEPTH_ACROSS) [[likely]]
        continue;
      carry(sums[copies > 1 ? code / COPIES : code], row);
      own[code] = Pair{};
    }
  }

  ALWAYS_INLINE static void carry(Total& total, Pair row) {
    total.count += row[0];
    total.sum.add(row[1]);
  }

  [[gnu::noinline]] void addExtremes(Row<double> values, int n, const uint32_t* codes) {
    Pair* own = rows.data();
    const double factor = sign;
#pragma GCC unroll 4
    for (int i = 0; i < n; ++i) {
      const double value = factor * values[i];
      Pair& row = own[codes[i]];
      if (!(value > row[1])) row = minimum(Pair{1, row[1]}, Pair{1, value});
    }
  }

  const Term& term;
  int groups, copies, slots;
  bool extreme;
  // The greatest is the least of the negated values.
  double sign;
  Array<Pair> rows;
  Array<Total> sums;
  Array<uint32_t> kept;
  Converter converter;
};

} // namespace nd
