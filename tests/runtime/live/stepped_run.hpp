// A graph that a test steps by hand, with a viewer's end in the same thread.
#pragma once

#include <nlohmann/json.hpp>

#include "runtime/check/load.hpp"
#include "runtime/live/controls.hpp"
#include "runtime/live/feed.hpp"
#include "tests/support/process.hpp"
#include "tests/support/small_graph.hpp"

using Json = nlohmann::json;
namespace live = kinegraph::live;

inline std::unique_ptr<kinegraph::Model> load_with_test_plugins(const std::string& path) {
  kinegraph::LoadOptions options;
  options.plugin_path = {build_path("lib/kinegraph"), build_path("tests/plugins")};
  return kinegraph::load_model(path, options);
}

struct SteppedRun {
  explicit SteppedRun(const std::string& nodes, const std::string& outputs = "")
      : model(load_with_test_plugins(folder.write("g.json", graph_of(nodes, outputs)))),
        plan(checked(*model)),
        instance(plan, {}),
        started(instance.start(false)),
        probe(instance, plan.clocks.front().longest_gap()),
        controls(*model),
        feed(*model, instance, probe) {}

  static kinegraph::Model& checked(kinegraph::Model& loaded) {
    INFO(loaded.diagnostics().text());
    REQUIRE_FALSE(loaded.diagnostics().failed());
    return loaded;
  }

  void step(int instants = 1) {
    for (int i = 0; i < instants; ++i) {
      const kinegraph::Time now = instance.next();
      controls.apply();
      if (!instance.step()) {
        FAIL("a fault");
      }
      probe.after_instant(now, 0);
    }
  }

  /// The frame that a viewer gets after these instants. The request's cursor moves on.
  Json frame_after(int instants, Json& request) {
    request["viewer"] = request.value("viewer", "test");
    const live::FrameOrder order = feed.order(request);
    step(instants);
    feed.collect();
    Json frame = feed.frame(order);
    request["cursor"] = frame["cursor"];
    return frame;
  }

  Json value(const std::string& signal) const {
    const live::FoundSignal found = live::SignalNames(*model).find(signal);
    REQUIRE(found.error.empty());
    return live::value_json(found.tap.shape, instance.reading(found.tap).value);
  }

  TempDir folder;
  std::unique_ptr<kinegraph::Model> model;
  kinegraph::Plan plan;
  kinegraph::Instance instance;
  bool started;
  live::Probe probe;
  live::Controls controls;
  live::Feed feed;
};
