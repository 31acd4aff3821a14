// Turns a wire's scalars into the number or bool that its input takes.
#pragma once

#include "runtime/execute/memory.hpp"
#include "runtime/plugins/scalar.hpp"

namespace kinegraph {

class Conversion {
 public:
  Conversion(Reading in, const SignalType& from, const Shape& to, Memory& memory)
      : in_(in), from_(from.raw), to_(to.type->raw), length_(to.length), out_(memory.slot(to)) {}

  void run() const {
    *out_.stamp = *in_.stamp;
    if (length_ == 1 && from_.kind == KG_TYPE_BOOL && to_.kind == KG_TYPE_FLOAT64) [[likely]] {
      store_scalar(KG_TYPE_FLOAT64, out_.value, std::to_integer<int>(*in_.value));
      return;
    }
    for (std::size_t i = 0; i < length_; ++i) {
      const double value = load_scalar(from_.kind, in_.value + i * from_.bytes);
      const bool truth = value < 0 || value > 0;  // NaN is false, so it cannot arm anything.
      store_scalar(to_.kind, out_.value + i * to_.bytes,
                   to_.kind == KG_TYPE_BOOL ? static_cast<double>(truth) : value);
    }
  }

  Reading out() const { return out_; }

 private:
  Reading in_;
  const kg_type& from_;
  const kg_type& to_;
  std::size_t length_;
  Slot out_;
};

}  // namespace kinegraph
