// A graph opened for editing, driven through its routes as the page does.
#pragma once

#include <cstdlib>
#include <filesystem>

#include "tests/support/files.hpp"
#include "tools/inspector/edit/routes.hpp"

namespace kgtest {

using kinegraph::inspector::Json;

class Opened {
 public:
  explicit Opened(const std::string& path) : Opened(describe(path)) {}
  explicit Opened(const kinegraph::inspector::OpenGraph& graph) : root_(graph.path) {
    setenv("KINEGRAPH_PLUGIN_PATH", build_path("lib/kinegraph").c_str(), 1);
    kinegraph::inspector::add_edit_routes(routes, graph);
    if (!graph.is_live) {
      ask("state");
    }
  }

  static kinegraph::inspector::OpenGraph describe(const std::string& path) {
    kinegraph::inspector::OpenGraph graph;
    graph.path = path;
    return graph;
  }

  /// The HTTP status.
  int ask(const std::string& route, Json request = Json::object()) {
    request.emplace("revision", state.value("revision", 0));
    try {
      reply = routes.at("/api/edit/" + route)(request);
    } catch (const kinegraph::inspector::Refusal& refusal) {
      error = refusal.what();
      return refusal.status;
    }
    state = reply.contains("revision") ? reply : state;
    return 200;
  }

  /// In the root, unless another file is named.
  int edit(const std::string& kind, const std::vector<std::string>& path,
           const std::string& text = "", const std::string& file = "") {
    const Json one{{"kind", kind}, {"path", path}, {"text", text}};
    return ask("apply",
               {{"file", std::filesystem::weakly_canonical(file.empty() ? root_ : file).string()},
                {"edits", Json::array({one})}});
  }

  std::string text(std::size_t file = 0) const { return state.at("files").at(file).at("text"); }
  const Json& problems() const { return state.at("graph").at("problems"); }

  kinegraph::inspector::Routes routes;
  Json state = Json::object();
  Json reply;
  std::string error;

 private:
  std::string root_;
};

inline bool holds(const std::string& text, std::string_view part) {
  return text.find(part) != std::string::npos;
}

/// With the first `from` changed.
inline std::string changed(std::string text, std::string_view from, std::string_view to) {
  return text.replace(text.find(from), from.size(), to);
}

}  // namespace kgtest
