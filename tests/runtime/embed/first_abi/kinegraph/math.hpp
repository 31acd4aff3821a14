// Elementary functions that give the same bits on every processor.
//
// glibc chooses its own by CPU, so a run that used them would not repeat on another computer. These
// are SLEEF's, with errors of at most 3.5 or 1 units in the last place. The choice is permanent.
// Arithmetic, std::sqrt, std::fmod, std::remainder and the rounding functions are exact anyway.
#pragma once

#include <cmath>

// Bound by symbol, so that a plugin needs no SLEEF header and pays for no wrapper.
#define KINEGRAPH_SLEEF(name, accuracy) \
  noexcept __asm__("Sleef_cinz_" #name "d1_" #accuracy "purec") __attribute__((const))

namespace kg {

inline constexpr double pi = 3.141592653589793;

struct SinCos {
  double sin;
  double cos;
};

double sin(double x) KINEGRAPH_SLEEF(sin, u35);
double cos(double x) KINEGRAPH_SLEEF(cos, u35);
SinCos sincos(double x) KINEGRAPH_SLEEF(sincos, u35);
double tan(double x) KINEGRAPH_SLEEF(tan, u35);
double asin(double x) KINEGRAPH_SLEEF(asin, u35);
double acos(double x) KINEGRAPH_SLEEF(acos, u35);
double atan(double x) KINEGRAPH_SLEEF(atan, u35);
double atan2(double y, double x) KINEGRAPH_SLEEF(atan2, u35);
double sinh(double x) KINEGRAPH_SLEEF(sinh, u35);
double cosh(double x) KINEGRAPH_SLEEF(cosh, u35);
double tanh(double x) KINEGRAPH_SLEEF(tanh, u35);
double exp(double x) KINEGRAPH_SLEEF(exp, u10);
double expm1(double x) KINEGRAPH_SLEEF(expm1, u10);
double log(double x) KINEGRAPH_SLEEF(log, u35);
double log1p(double x) KINEGRAPH_SLEEF(log1p, u10);
double log10(double x) KINEGRAPH_SLEEF(log10, u10);
double pow(double x, double y) KINEGRAPH_SLEEF(pow, u10);
double cbrt(double x) KINEGRAPH_SLEEF(cbrt, u35);
double hypot(double x, double y) KINEGRAPH_SLEEF(hypot, u35);

}  // namespace kg

#undef KINEGRAPH_SLEEF
