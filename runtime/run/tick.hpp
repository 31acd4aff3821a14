// The loop of a run: it waits for each instant, steps it, and has it observed.
#pragma once

#include "runtime/run/commentator.hpp"
#include "runtime/run/parts.hpp"

namespace kinegraph {

/// From the first instant to the last. Making the actuators safe is left to the caller.
Ending tick(RunParts& run, Commentator& commentator);

}  // namespace kinegraph
