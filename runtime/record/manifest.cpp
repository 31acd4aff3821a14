#include "runtime/record/manifest.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>
#include <set>

#include "runtime/mcap/crc.hpp"
#include "runtime/record/format.hpp"

namespace kinegraph {
namespace {

/// Of at most the first `blocks` times 64 KiB. Empty if the file cannot be opened.
std::string checksum_of(const std::string& path, std::size_t blocks = SIZE_MAX) {
  std::ifstream file(path, std::ios::binary);
  std::vector<char> block(std::size_t{1} << 16U);
  std::uint32_t crc = 0;
  for (; blocks > 0 && file.good(); --blocks) {
    file.read(block.data(), static_cast<std::streamsize>(block.size()));
    crc = mcap::crc_of(std::as_bytes(std::span(block).first(file.gcount())), crc);
  }
  return file.is_open() ? fmt::format("{:08x}", crc) : "";
}

void add_source_files(const Node& node, std::map<std::string, std::string>& files) {
  for (const ParamType& param : node.type->params) {
    const Value* given = node.flat->params.find(param.name);
    if (param.raw.kind != KG_PARAM_PATH || given == nullptr || !given->is_text()) {
      continue;
    }
    if (std::string print = fingerprint_of(resolve_path(*given)); !print.empty()) {
      files[fmt::format("{}.{}", node.flat->path, param.name)] = std::move(print);
    }
  }
}

}  // namespace

std::string Build::text() const {
  return fmt::format("{}checksum {}",
                     version.empty() ? "" : fmt::format("version {}, ", printable(version)),
                     printable(checksum));
}

std::string fingerprint_of(const std::string& path) {
  constexpr std::size_t blocks = 256;  // 16 MiB
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  return error ? "" : fmt::format("{} {}", size, checksum_of(path, blocks));
}

std::vector<Build> plugins_of(const Model& model) {
  std::map<std::string_view, std::string_view> versions;  // by file
  for (const Node& node : model.nodes) {
    if (!node.type->stands_in) {
      versions.emplace(node.type->plugin, node.type->plugin_version);
    }
  }
  std::vector<Build> plugins;
  plugins.reserve(versions.size());
  for (const auto& [path, version] : versions) {
    plugins.push_back({std::string(path.substr(path.rfind('/') + 1)), std::string(version),
                       checksum_of(std::string(path))});
  }
  std::stable_sort(plugins.begin(), plugins.end(),
                   [](const Build& a, const Build& b) { return a.name < b.name; });
  return plugins;
}

Manifest describe_run(const Model& model, std::vector<RecordedSignal> signals) {
  Manifest manifest;
  manifest.program = {"kinegraph", KINEGRAPH_VERSION, checksum_of("/proc/self/exe")};
  manifest.compiler = KINEGRAPH_COMPILER;
  manifest.processor = KINEGRAPH_PROCESSOR;
  manifest.plugins = plugins_of(model);
  manifest.graph = model.path;
  manifest.files = model.documents.archive();
  manifest.overrides = model.overrides;
  manifest.seed = model.seed;
  manifest.host = model.host;
  manifest.transits = transits_of(model);
  manifest.snapshot_layout = format::snapshot_layout;
  for (const NodeId id : model.order.nodes) {
    manifest.nodes.push_back(outline_of(model, model.nodes[id]));
    manifest.params.push_back(params_json(model.nodes[id]));
    if (model.nodes[id].type->raw.kind == KG_KIND_SOURCE) {
      add_source_files(model.nodes[id], manifest.source_files);
    }
  }
  manifest.signals = std::move(signals);

  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> by_port;
  for (std::uint32_t i = 0; i < manifest.signals.size(); ++i) {
    if (const RecordedSignal& signal = manifest.signals[i]; !signal.is_input) {
      by_port[{signal.node, signal.port}] = i;
    }
  }
  for (const auto& [name, tap] : model.outputs) {
    const auto signal = by_port.find({model.order.position[tap.node], tap.output});
    if (signal != by_port.end()) {
      manifest.outputs.push_back({std::string(name), signal->second, tap.offset, tap.shape});
    } else {
      manifest.unrecorded_outputs.emplace_back(name);
    }
  }
  return manifest;
}

std::vector<const Archive::File*> numbered_files(const Archive& files) {
  std::vector<const Archive::File*> numbered;
  std::set<const Archive::File*> seen;
  for (const auto& [name, file] : files.by_name) {
    if (seen.insert(file.get()).second) {
      numbered.push_back(file.get());
    }
  }
  return numbered;
}

}  // namespace kinegraph
