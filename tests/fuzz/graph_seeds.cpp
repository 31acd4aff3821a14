#include "tests/fuzz/graph_seeds.hpp"

namespace fuzz {

Inputs small_graphs() {
  const std::string timing = R"({"kinegraph": 1, "rate": 100, "duration": "1 s", "overrun": "skip",
    "nodes": {
      "a": {"type": "source.sine", "params": {"frequency": 2, "amplitude": "1 m"}, "period": "7 ms"},
      "b": {"type": "math.gain", "params": {"gain": "2 N/m"}, "trigger": "in", "latency": "20 ms",
            "inputs": {"in": {"from": "a.out", "delay": "15 ms", "initial": 1}}},
      "c": {"type": "math.add", "rate": 29.97,
            "inputs": {"a": {"from": "b.out", "limits": [-1, 1], "max_age": "0.1 s", "safe": "hold"},
                       "b": {"from": "c.out", "delay": true, "initial": [0]}}},
      "d": {"type": "math.pack", "inputs": {"in": ["c.out", {"from": "b.out", "max_age": 1, "fallback": 0}]}}},
    "outputs": {"x": "d.out.1", "y": {"from": "d.out", "help": "both"}}, "until": "x",
    "checks": [{"name": "n", "signal": "y", "statistic": "rms", "from": 0, "to": 1, "max": [9, null]},
               {"signal": "x", "statistic": "settling_time", "near": 0, "within": 5, "max": 1},
               {"trip": false}]})";
  const std::string nested = R"({"kinegraph": 1, "rate": 50,
    "params": {"k": {"default": 2, "type": "number", "min": 0, "below": 9, "tunable": true},
               "mode": {"default": "on", "choices": ["on", "off"]}, "list": [1, 2, {"a": "3 cm"}]},
    "nodes": {
      "in": {"type": "source.constant", "params": {"value": [1, "= $k * 2"], "unit": "m"}},
      "sub": {"graph": "sub.json", "when": "= $mode == 'on'", "params": {"tau": "= $k * 1 s"},
              "inputs": {"u": {"from": "in.out", "delay": "20 ms"}}}},
    "outputs": {"y": "= $mode == 'on' ? 'sub.y' : 'in.out'"},
    "scene": {"dimensions": 2, "shapes": [{"shape": "subgraph", "node": "sub", "when": "= $mode == 'on'"}]}})"
                             "\f"
                             R"({"kinegraph": 1, "params": {"tau": {"unit": "s", "above": 0}},
    "inputs": {"u": {"help": "h", "unit": "m", "length": 2}, "v": {"optional": true}},
    "nodes": {"lag": {"type": "filter.low_pass", "params": {"tau": "$tau"},
                      "inputs": {"in": {"from": "inputs.u", "limits": [-9, 9]}, "reset": "inputs.v"}}},
    "outputs": {"y": {"from": "lag.out", "help": "h"}},
    "scene": {"dimensions": 2, "shapes": [{"shape": "arrow", "to": "inputs.u"}]}})"
                             "\fsub.lag.initial=0.5";
  const std::string scene = R"({"kinegraph": 1, "rate": 10,
    "nodes": {"a": {"type": "source.ramp"}},
    "scene": {"dimensions": 3, "shapes": [
      {"shape": "group", "each": [1, 2], "as": "i", "rotation": [0, 0, "a.out"], "opacity": 0.5,
       "shapes": [{"shape": "box", "size": [1, "$i", 1], "color": "#102030", "style": "dashed"}]},
      {"shape": "polyline", "points": [[0, 0, 0], [1, {"signal": "a.out", "scale": 2}, 1]], "closed": true},
      {"shape": "text", "text": "t", "value": "a.out", "decimals": 1, "visible": "a.out"},
      {"shape": "trail", "duration": 2, "position": [0, 0, "a.out"],
       "color": {"signal": "a.out", "stops": [[0, "red"], [1, "ink"]]}}]}})";
  const std::string nodes = R"({"kinegraph": 1, "rate": 100, "nodes": {
      "a": {"type": "source.noise", "params": {"std": 1}},
      "b": {"type": "filter.butterworth", "params": {"order": 3, "cutoff": 5}, "inputs": {"in": "a.out"}},
      "c": {"type": "control.pid", "params": {"kp": 1, "ki": 2, "kd": 0.1},
            "inputs": {"target": "a.out", "measured": "b.out"}},
      "d": {"type": "control.state_space", "params": {"A": [[-1]], "B": [[1]], "C": [[1]]},
            "inputs": {"in": "c.out"}},
      "e": {"type": "math.lookup_table", "params": {"x": [0, 1], "y": [2, 3]}, "inputs": {"in": "d.out"}},
      "f": {"type": "safety.status"}},
    "outputs": {"e": "e.out"}})";
  return {timing, nested, scene, nodes};
}

}  // namespace fuzz
