// Checks every wire against the input that it feeds, and types its delay, guards and queue.
#pragma once

#include "runtime/check/model.hpp"

namespace kinegraph {

void route_wires(Model& model);

}  // namespace kinegraph
