// Gravity, in m/s^2.
#pragma once

namespace dynamics {

/// What the models and estimators assume.
inline constexpr double default_gravity = 9.81;

/// The unit g.
inline constexpr double standard_gravity = 9.80665;

}  // namespace dynamics
