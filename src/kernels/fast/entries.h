// The entry points, which a host calls by their names. Each reads the rest of its own plan.
//
// Those that compute give false where they decline, when their outputs may be partly written.
#pragma once

#include "plan.h"

namespace nd {
extern "C" {

// Stores every element of an expression.
bool evaluate(PlanReader& plan);
// Stores the slices of an array at some indices.
bool takeSlices(PlanReader& plan);

// Writes the totals of each lane's bins, or the slot of each element among some edges.
bool bin(PlanReader& plan);

// Writes the covariance or the correlation of each pair of a table's columns.
bool crossProducts(PlanReader& plan);

// Writes the results of some folds, or their states.
bool fold(PlanReader& plan);
// Whether the folds of a plan read their arrays as they are, with nothing computed or gathered.
bool foldsInPlace(PlanReader& plan);
}

struct Entry {
  const char* name;
  bool (*run)(PlanReader& plan);
};

constexpr Entry ENTRIES[] = {
    {"evaluate", evaluate}, {"takeSlices", takeSlices},
    {"bin", bin},           {"crossProducts", crossProducts},
    {"fold", fold},         {"foldsInPlace", foldsInPlace},
};

} // namespace nd
