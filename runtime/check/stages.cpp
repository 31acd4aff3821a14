#include "runtime/check/stages.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "runtime/check/spread.hpp"
#include "runtime/check/trace.hpp"
#include "runtime/plugins/scalar.hpp"
#include "runtime/read/limits.hpp"

namespace kinegraph {
namespace {

/// The limits as the scalar type can hold them, never wider than they were written.
void round_inwards(GuardedRun& run) {
  const auto [low, high] = range_of(run.kind);
  run.low = std::max(run.low, low);
  run.high = std::min(run.high, high);
  if (!is_float(run.kind)) {
    run.low = std::ceil(run.low);
    run.high = std::floor(run.high);
  } else if (run.kind == KG_TYPE_FLOAT32 && run.low <= run.high) {
    const auto low32 = static_cast<float>(run.low);
    const auto high32 = static_cast<float>(run.high);
    run.low = low32 < run.low ? std::nextafter(low32, INFINITY) : low32;
    run.high = high32 > run.high ? std::nextafter(high32, -INFINITY) : high32;
  }
}

/// Cuts the runs of the low and the high limits at each other's ends.
std::vector<GuardedRun> pair_up(std::vector<ScalarRun> lows, std::vector<ScalarRun> highs) {
  std::vector<GuardedRun> runs;
  for (auto low = lows.begin(), high = highs.begin(); low != lows.end() && high != highs.end();) {
    GuardedRun run{low->offset, low->kind, std::min(low->count, high->count)};
    run.low = low->number.value_or(run.low);
    run.high = high->number.value_or(run.high);
    if (is_float(run.kind) || low->number || high->number) {
      round_inwards(run);
      runs.push_back(run);
    }
    for (auto* side : {&low, &high}) {
      (*side)->offset += run.count * scalar_bytes(run.kind);
      (*side)->count -= run.count;
      *side += (*side)->count == 0 ? 1 : 0;
    }
  }
  return runs;
}

class StageReader {
 public:
  StageReader(Model& model, const Node& node, const Input& input, std::size_t& memory)
      : model_(model), errors_(model.diagnostics()), node_(node), input_(input), memory_(memory) {}

  std::unique_ptr<WireStages> read() {
    const StretchVisitor visit = [this](const WireOptions& options, Tap tap) {
      // A source with no unit takes the input's, so that "2 N" is checked against that.
      if (!tap.shape.unit.known && !tap.shape.type->is_struct()) {
        tap.shape.unit = input_.wanted.unit;
      }
      add(options, tap);
    };
    trace(model_, *input_.wire(), nullptr, &visit);
    stages_.converts = input_.type() != input_.source.shape.type;
    if (node_.type->is_actuator()) {
      require_guard();
    }
    if (input_.wire()->lag() == 0 && stages_.guards.empty() && stages_.queue == 0 &&
        !stages_.converts) {
      return nullptr;
    }
    return std::make_unique<WireStages>(std::move(stages_));
  }

 private:
  bool reserve(std::size_t bytes, Place place) {
    memory_ += bytes;
    if (memory_ > limits::memory_bytes) {
      errors_.error(place, fmt::format("the graph's wires need more than {} GiB of memory",
                                       limits::memory_bytes >> 30U));
    }
    return memory_ <= limits::memory_bytes;
  }

  void add(const WireOptions& options, const Tap& tap) {
    stages_.queue = std::max(stages_.queue, options.queue);
    // All delays are taken first, on the widest part that anything is written for.
    if (stages_.delayed.shape.type == nullptr && (options.delayed() || options.guarded())) {
      stages_.delayed = tap;
    }
    if (!options.initial.is_null() && options.delayed() &&
        reserve(stages_.delayed.shape.bytes(), options.place)) {
      stages_.initial.resize(stages_.delayed.shape.bytes());
      encode(options.initial, tap.shape, {"", "initial"}, errors_,
             stages_.initial.data() + (tap.offset - stages_.delayed.offset));
    }
    if (options.guarded()) {
      add_guard(options, tap);
    }
  }

  Bytes sample(const Value& value, const Shape& shape) {
    Bytes bytes;
    if (!value.is_null() && reserve(shape.bytes(), value.place)) {
      bytes.resize(shape.bytes());
      encode(value, shape, {"", value.key}, errors_, bytes.data());
    }
    return bytes;
  }

  void add_guard(const WireOptions& options, const Tap& tap) {
    GuardRule& guard = stages_.guards.emplace_back();
    last_guard_ = &options;
    guard.tap = tap;
    guard.max_age = options.max_age;
    guard.follows_arming = !options.safe.is_null();
    if (options.safe.text != "hold") {
      guard.safe = sample(options.safe, tap.shape);
    }
    guard.idle = sample(options.idle, tap.shape);
    guard.fallback = sample(options.fallback, tap.shape);
    if (!tap.shape.type->is_struct() ||
        reserve(tap.shape.length * tap.shape.type->fields.size() * 3 * sizeof(ScalarRun),
                options.place)) {
      guard.runs = read_limits(options.limits, tap.shape);
    }
    const Wire& wire = *input_.wire();
    if (guard.max_age && *guard.max_age < wire.lag()) {
      errors_.warning(
          options.place,
          fmt::format("\"max_age\" is {}, so every sample is stale after this wire's delay",
                      time_text(*guard.max_age)),
          "a sample's age includes its delay");
    }
  }

  std::vector<GuardedRun> read_limits(const Value& limits, const Shape& shape) {
    const Subject subject{"", "limits"};
    const bool paired = limits.is_list() && limits.items.size() == 2;
    if (!paired && !limits.is_null()) {
      Fields(errors_).mismatch(limits, subject, "[low, high]");
    }
    std::array<std::vector<ScalarRun>, 2> sides;
    for (std::size_t i = 0; i < sides.size(); ++i) {
      if (!spread(paired ? limits.items[i] : Value(), shape, {"each side", "", &subject}, errors_,
                  [&](const ScalarRun& run) { sides[i].push_back(run); })) {
        return {};
      }
    }
    std::vector<GuardedRun> runs = pair_up(std::move(sides[0]), std::move(sides[1]));
    if (std::any_of(runs.begin(), runs.end(), [](const auto& run) { return run.low > run.high; })) {
      errors_.error(limits.place, R"(no value lies within these "limits")",
                    "write [low, high]; for an array, [[lows], [highs]]");
    }
    return runs;
  }

  void require_guard() {
    const bool numeric = input_.source.shape.type->raw.kind != KG_TYPE_BOOL &&
                         input_.type()->raw.kind != KG_TYPE_BOOL;
    const WireOptions guard = last_guard_ != nullptr ? *last_guard_ : WireOptions();
    std::string lacking;
    for (const auto& [key, missing] : {std::pair{"limits", numeric && guard.limits.is_null()},
                                       {"max_age", !guard.max_age},
                                       {"safe", guard.safe.is_null()}}) {
      if (missing) {
        lacking += (lacking.empty() ? "" : ", ") + quote(key);
      }
    }
    if (!lacking.empty()) {
      errors_.error(input_.wire()->place,
                    fmt::format("{} is an actuator, so the wire into {} needs a guard; it lacks {}",
                                node_.flat->subject().text(), quote(input_.name), lacking),
                    R"(as in { "from": ..., "limits": [-1, 1], "max_age": "20 ms", "safe": 0 })");
    }
  }

  Model& model_;
  Diagnostics& errors_;
  const Node& node_;
  const Input& input_;
  std::size_t& memory_;
  WireStages stages_;
  const WireOptions* last_guard_ = nullptr;
};

}  // namespace

std::unique_ptr<WireStages> read_stages(Model& model, const Node& node, const Input& input,
                                        std::size_t& memory) {
  if (input.wire()->upstream == nullptr && input.type() == input.source.shape.type &&
      !node.type->is_actuator()) {
    return nullptr;
  }
  return StageReader(model, node, input, memory).read();
}

}  // namespace kinegraph
