#pragma once

#include "plan.h"

namespace nd {

// The entry point that writes the results of some folds, or their states. False if it declines,
// when they may be partly written.
bool fold(PlanReader& plan);

// Whether the folds of a plan read their arrays as they are, with nothing computed or gathered.
bool foldsInPlace(PlanReader& plan);

} // namespace nd
