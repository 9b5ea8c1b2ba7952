// Counts, sums and extremes need no sort: each value goes straight to the total of its group.
#pragma once

#include "call.h"
#include "folds/sum.h"

namespace nd {

// The totals of one term, over a leaf of one lane.
class Scatter {
public:
  static bool takes(const Term& term) {
    const Fold& fold = *term.fold;
    if (fold.name == "count") return true;
    const bool isKnown = isExtreme(fold) || fold.name == "sum" || fold.name == "mean";
    return isKnown && fold.arity == 1 && fold.gives == Type::float64;
  }

  Scatter(const GroupCall& call, const Term& term, int blockCapacity)
      : term(term), groups(call.groups), extreme(isExtreme(*term.fold)),
        sign(term.fold->name == "max" ? -1 : 1), rows(groups + 1), sums(extreme ? 0 : groups + 1),
        kept(blockCapacity), converted(2 * blockCapacity), capacity(blockCapacity) {}

  void clear() {
    std::fill_n(rows.data(), groups + 1, Pair{0, extreme ? INF : 0});
    if (!extreme) std::fill_n(sums.data(), groups + 1, Total{});
  }

  // Takes in a row of the scanner's block. False at a value so large that a sum might overflow,
  // which the fold's own `reduce` knows how to handle.
  bool add(const Scanner& scanner, int row, int n, const uint32_t* codes) {
    if (term.valid >= 0) codes = withoutInvalid(scanner.valueOf(term.valid), row, n, codes);
    static constexpr double ZEROS[PACK]{};
    Operand values{reinterpret_cast<const std::byte*>(ZEROS), 0, 0};
    if (term.fold->arity > 0) values = asDoubles(scanner.valueOf(term.values[0]), row, n);
    if (extreme) addExtremes({values, 0}, n, codes);
    else if (term.fold->takes[0] == Type::float64 && hasHuge(values, n, codes)) return false;
    else addSums({values, 0}, n, codes);
    return true;
  }

  // The fields are those of `Count`, `Sum` or `Extreme`.
  void write(Columns states) {
    for (int group = 0; group < groups; ++group) {
      if (extreme) {
        fieldOf(states, 0)[group] = rows[group][0];
        fieldOf(states, 1)[group] = sign * rows[group][1];
        continue;
      }
      carry(group, rows[group]);
      const auto [count, high, low] = sums[group];
      fieldOf(states, 0)[group] = count;
      if (term.fold->arity == 0) continue;
      const double sum = high - high == 0 ? high + low : high;
      fieldOf(states, 1)[group] = sum;
      fieldOf(states, 2)[group] = sum * SHRINK;
    }
  }

private:
  // A count and a sum, so that one addition serves both; or whether there is a least, and that.
  using Pair = Vector<double, 2>;
  struct Total {
    double count, high, low;
  };

  static bool isExtreme(const Fold& fold) { return fold.name == "min" || fold.name == "max"; }

  const uint32_t* withoutInvalid(const Operand& valid, int row, int n, const uint32_t* codes) {
    using V = Vector<uint32_t>;
    for (int i = 0; i < n; i += SIZE<V>) {
      const Bits bits{load<uint16_t>(valid.at(row, i / PACK)), i % PACK};
      store(kept.data() + i, select(bits, load<V>(codes + i), splat<V>(groups)));
    }
    return kept.data();
  }

  Operand asDoubles(const Operand& block, int row, int n) {
    Operand values{block.at(row, 0), 0, block.packStep};
    int half = 0;
    for (Type type = term.fold->takes[0]; type != Type::float64; half = 1 - half) {
      const Signature& conversion = conversionTowards(type, Type::float64);
      auto* to = reinterpret_cast<std::byte*>(converted.data() + half * capacity);
      conversion.kernel(&values, {1, n}, to);
      type = conversion.gives;
      values = {to, 0, packBytesOf(type)};
    }
    return values;
  }

  // No leaf of smaller values can overflow. Only those that take part count.
  bool hasHuge(const Operand& values, int n, const uint32_t* codes) const {
    constexpr double HUGE_VALUE = 0x1p980;
    MaskOf<Doubles> seen{};
    for (int pack = 0; pack * PACK < n; ++pack)
#pragma GCC unroll 8
      for (int first = 0; first < PACK; first += SIZE<Doubles>) {
        prefetchPart<double>(values.at(0, pack), first, AHEAD_ALONG);
        seen |= abs(loadPart<double, SIZE<Doubles>>(values.at(0, pack), first)) > HUGE_VALUE;
      }
    if (!anyOf(seen)) return false;
    const Row<double> row(values, 0);
    for (int i = 0; i < n; ++i)
      if ((row[i] > HUGE_VALUE || row[i] < -HUGE_VALUE) && codes[i] != uint32_t(groups))
        return true;
    return false;
  }

  // A row takes no more values than a partial sum of `sweep` does, and so errs no more.
  [[gnu::noinline]] void addSums(Row<double> values, int n, const uint32_t* codes) {
    Pair* own = rows.data();
#pragma GCC unroll 4
    for (int i = 0; i < n; ++i) {
      const uint32_t code = codes[i];
      const Pair row = own[code] + Pair{1, values[i]};
      own[code] = row;
      if (row[0] >= DEPTH_ACROSS) [[unlikely]]
        carry(code, row);
    }
  }

  // Empties a row into its total, and keeps the error of that addition (Knuth's two-sum).
  ALWAYS_INLINE void carry(uint32_t code, Pair row) {
    Total& total = sums[code];
    const double sum = total.high + row[1], part = sum - total.high;
    total = {total.count + row[0], sum,
             total.low + ((total.high - (sum - part)) + (row[1] - part))};
    rows[code] = Pair{};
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
  int groups;
  bool extreme;
  // The greatest is the least of the negated values.
  double sign;
  Array<Pair> rows;
  Array<Total> sums;
  Array<uint32_t> kept;
  Array<double> converted;
  int capacity;
};

} // namespace nd
