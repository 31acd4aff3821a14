// Follows a wire from its node's output through the fields and elements that it picks.
#pragma once

#include <functional>

#include "runtime/check/model.hpp"

namespace kinegraph {

/// Called for each stretch that has options, with the part that they apply to.
using StretchVisitor = std::function<void(const WireOptions&, const Tap&)>;

/// What arrives at the end of the wire. Its type is null if that is not known: the source has
/// failed or is not configured yet, or a pick is wrong, which is reported if `errors` is given.
Tap trace(const Model& model, const Wire& wire, Diagnostics* errors = nullptr,
          const StretchVisitor* visit = nullptr);

/// The wire's start and picks as the user would write them: "plant.state.swing".
std::string wire_name(const Model& model, const Wire& wire);

/// Why a signal does not fit where it is wanted, to follow "needs"; empty if it fits.
std::string misfit(const Shape& wanted, const Shape& given, std::string_view given_name);

}  // namespace kinegraph
