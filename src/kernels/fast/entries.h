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

// Writes the results of some folds, or their states.
bool fold(PlanReader& plan);
// Whether the folds of a plan read their arrays as they are, with nothing computed or gathered.
bool foldsInPlace(PlanReader& plan);

// Writes the results of a moving window or a scan.
bool slide(PlanReader& plan);

// Each writes some results for every lane: those that follow from the values at a few ranks, the
// commonest value or the number of values, and the best few.
bool selectRanks(PlanReader& plan);
bool countValues(PlanReader& plan);
bool selectTop(PlanReader& plan);

// Writes the code of each label, and where each different label first appears.
bool numberLabels(PlanReader& plan);
// As `fold`, with a result or a state for each group of each lane.
bool foldGroups(PlanReader& plan);
// Copies one lane, group after group.
bool sortByGroup(PlanReader& plan);

// Writes the totals of each lane's bins, or the slot of each element among some edges.
bool bin(PlanReader& plan);

// Writes the covariance or the correlation of each pair of a table's columns.
bool crossProducts(PlanReader& plan);
}

struct Entry {
  const char* name;
  bool (*run)(PlanReader& plan);
};

constexpr Entry ENTRIES[] = {
    {"evaluate", evaluate},
    {"takeSlices", takeSlices},
    {"fold", fold},
    {"foldsInPlace", foldsInPlace},
    {"slide", slide},
    {"selectRanks", selectRanks},
    {"countValues", countValues},
    {"selectTop", selectTop},
    {"numberLabels", numberLabels},
    {"foldGroups", foldGroups},
    {"sortByGroup", sortByGroup},
    {"bin", bin},
    {"crossProducts", crossProducts},
};

} // namespace nd
