// The entry points, which a host calls by their names. Each reads the rest of its own plan.
//
// Those that compute give false where they decline, when their outputs may be partly written.
#pragma once

#include "plan.h"

namespace nd {
extern "C" {

// Stores every element of an expression.
bool evaluate(PlanReader& plan);

// Writes the results of some folds, or their states.
bool fold(PlanReader& plan);
// Whether the folds of a plan read their arrays as they are, with nothing computed or gathered.
bool foldsInPlace(PlanReader& plan);

// Each writes some results for every lane: those that follow from the values at a few ranks, the
// weighted quantiles, the commonest value or the number of values, and the best few.
bool selectRanks(PlanReader& plan);
bool selectByWeight(PlanReader& plan);
bool countValues(PlanReader& plan);
bool selectTop(PlanReader& plan);
}

struct Entry {
  const char* name;
  bool (*run)(PlanReader& plan);
};

constexpr Entry ENTRIES[] = {
    {"evaluate", evaluate},
    {"fold", fold},
    {"foldsInPlace", foldsInPlace},
    {"selectRanks", selectRanks},
    {"selectByWeight", selectByWeight},
    {"countValues", countValues},
    {"selectTop", selectTop},
};

} // namespace nd
