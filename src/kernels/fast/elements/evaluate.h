#pragma once

#include "plan.h"

namespace nd {

// The entry point that stores every element of an expression. False if it declines, when the result
// may be partly written.
bool evaluate(PlanReader& plan);

} // namespace nd
