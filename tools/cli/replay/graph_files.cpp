#include "tools/cli/replay/graph_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <numeric>

#include "runtime/read/graph_reader.hpp"
#include "tools/cli/shared/output_files.hpp"

namespace kinegraph::cli {
namespace {

namespace fs = std::filesystem;

/// Each name as a path with no ".." and no root, from the deepest folder that holds them all.
std::map<std::string, fs::path> places_of(const Archive& files) {
  std::ptrdiff_t climbs = 0;
  for (const auto& [name, file] : files.by_name) {
    const fs::path tidy = fs::path(name).lexically_normal();
    climbs = std::max(climbs, std::count(tidy.begin(), tidy.end(), fs::path("..")));
  }
  fs::path start = "/";  // The names of the folders above the run's own are not known.
  for (; climbs > 0; --climbs) {
    start /= "_";
  }
  std::map<std::string, fs::path> places;
  std::optional<fs::path> common;
  for (const auto& [name, file] : files.by_name) {
    const fs::path& place = places[name] =
        (start / name.c_str()).lexically_normal().relative_path();
    const fs::path folder = place.parent_path();
    const fs::path before = common.value_or(folder);
    const auto end =
        std::mismatch(before.begin(), before.end(), folder.begin(), folder.end()).first;
    common = std::accumulate(before.begin(), end, fs::path(), std::divides());
  }
  for (auto& [name, place] : places) {
    place = common->empty() ? place : place.lexically_relative(*common);
  }
  return places;
}

/// Once it lies on the disk, the graph is the user's own, and is trusted as such.
void warn_of_plugins(const Manifest& manifest, Diagnostics& errors) {
  Documents documents;
  documents.origin = {&manifest.files, true};
  for (const Value& plugin : read_graph(manifest.graph, {}, documents).plugins) {
    errors.warning({},
                   fmt::format("running this graph, or `replay --graph`, loads the code at {}",
                               quote(plugin.text)),
                   R"(if the recording is a stranger's, remove "plugins" first)");
  }
}

}  // namespace

std::string write_graph_files(const Manifest& manifest, const std::string& folder,
                              Diagnostics& errors) {
  std::error_code error;
  if (folder.empty() || (fs::exists(folder, error) && !fs::is_empty(folder, error))) {
    errors.error({}, fmt::format("--files needs a new or empty folder, not {}", quote(folder)));
    return {};
  }
  std::map<std::string, fs::path> places = places_of(manifest.files);
  for (const auto& [name, place] : places) {
    const std::string& bytes = manifest.files.by_name.at(name)->bytes;
    if (bytes.starts_with("\177ELF")) {
      errors.warning({},
                     fmt::format("{} is a program or library, so it is not written", quote(name)));
      continue;
    }
    const fs::path path = folder / place;
    fs::create_directories(path.parent_path(), error);
    OutputFile file(path);
    file.begin();
    file.write(bytes);
    file.close();
    if (!file.error().empty()) {
      errors.error({}, file.error());
      return {};
    }
  }
  warn_of_plugins(manifest, errors);
  return folder / places[manifest.graph];
}

}  // namespace kinegraph::cli
