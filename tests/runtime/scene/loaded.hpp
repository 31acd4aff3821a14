// Loads a graph without running it, for its errors and its scene.
#pragma once

#include <nlohmann/json.hpp>

#include "runtime/check/load.hpp"
#include "runtime/scene/scene_json.hpp"
#include "tests/support/small_graph.hpp"

namespace kgtest {

using Json = nlohmann::json;

struct Loaded {
  std::string messages;
  Json scene;
};

inline Loaded load_file(const std::string& path, const std::vector<std::string>& sets = {}) {
  kinegraph::LoadOptions options;
  options.overrides = sets;
  options.plugin_path = {build_path("lib/kinegraph"), build_path("tests/plugins")};
  const auto model = kinegraph::load_model(path, options);
  return {model->diagnostics().text(), Json::parse(kinegraph::scene_json(*model))};
}

inline Loaded load_text(std::string_view graph, const std::vector<std::string>& sets = {}) {
  const TempDir folder;
  return load_file(folder.write("graph.json", graph), sets);
}

}  // namespace kgtest
