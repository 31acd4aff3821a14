// What a recording says of its run: the resolved graph, its signals, and the code that ran it.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "runtime/check/outline.hpp"
#include "runtime/check/split.hpp"

namespace kinegraph {

/// The program, or a plugin.
struct Build {
  std::string name;  // the file's, without its folder
  std::string version;
  std::string checksum;  // of the file

  /// "version 1.2, checksum 0a1b2c3d", fit for a terminal.
  std::string text() const;
};

/// A node's output, or an input of a node that is not recomputed, as that node saw it.
struct RecordedSignal {
  std::string name;        // "pid.out"
  std::uint32_t node = 0;  // its place in the order
  std::uint32_t port = 0;
  bool is_input = false;
  Shape shape;
};

/// An output of the graph: a part of a recorded signal.
struct RecordedOutput {
  std::string name;
  std::uint32_t signal = 0;
  std::uint32_t offset = 0;
  Shape shape;
};

struct Manifest {
  Build program;
  std::string compiler;
  std::string processor;
  std::vector<Build> plugins;

  std::string graph;  // the root file's name in `files`
  Archive files;
  std::vector<std::string> overrides;
  std::uint64_t seed = 0;
  bool armed = false;  // at the start
  bool paced = false;
  std::string started;  // UTC, in ISO 8601; only if it was paced, so equal runs give equal files
  std::string host;     // empty unless it ran only that host's nodes
  Transits transits;
  Time joined = 0;  // when that host joined the run

  std::vector<NodeOutline> nodes;   // in the order in which they step
  std::vector<std::string> params;  // of each, as a JSON object
  std::vector<RecordedSignal> signals;
  std::vector<RecordedOutput> outputs;
  std::vector<std::string> unrecorded_outputs;  // of the graph; only the run's hash covers them
  /// By "node.param": the fingerprint of each file that a source was given.
  std::map<std::string, std::string> source_files;

  Time snapshot_every = 0;  // 0: there are none
  std::uint64_t snapshot_bytes = 0;
  std::uint32_t snapshot_layout = 0;

  std::shared_ptr<const void> storage;  // what its shapes point into, if that is no model
};

/// All that the model alone decides. The result must not outlive it.
Manifest describe_run(const Model& model, std::vector<RecordedSignal> signals);

/// The plugins that the model's nodes come from.
std::vector<Build> plugins_of(const Model& model);

/// Tells files apart quickly, whatever their size; empty for what is no plain file.
std::string fingerprint_of(const std::string& path);

/// The distinct files, in the order by which the manifest's text numbers them.
std::vector<const Archive::File*> numbered_files(const Archive& files);

std::string manifest_json(const Manifest& manifest);

/// `files` are the numbered ones. Trusts nothing; on failure, `why` has the place and the cause.
std::optional<Manifest> read_manifest(std::string text, std::vector<std::string> files,
                                      std::string& why);

}  // namespace kinegraph
