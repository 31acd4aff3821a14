#include "runtime/embed/embedding.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <kinegraph/image.hpp>

#include "runtime/read/graph_reader.hpp"
#include "runtime/read/json_text.hpp"
#include "runtime/read/limits.hpp"

namespace kinegraph::embed {
namespace {

constexpr const char* program_name = "(program)";
constexpr std::string_view inner = "graph.";
constexpr const char* inputs_note =
    "\nnote: the options' `inputs` wire an optional input, and give any input a length or type";

std::filesystem::path library_folder() {
  Dl_info library{};
  dladdr(reinterpret_cast<void*>(&library_folder), &library);
  std::error_code ignored;
  return std::filesystem::canonical(library.dli_fname, ignored).parent_path();
}

// Its name may be relative, so it is resolved before the program can change its folder.
const std::string stock_plugins = library_folder() / "kinegraph";

/// Whether the wire carries the whole output that it starts at.
bool is_whole(const Wire& wire) {
  return wire.upstream != nullptr ? wire.path.empty() && is_whole(*wire.upstream)
                                  : wire.path.find('.') == std::string_view::npos;
}

/// Whether a reader that wants this type cannot take a double. An image's type says nothing until
/// it has a size.
bool is_special(const SignalType* type) {
  return type != nullptr && type->raw.kind != KG_TYPE_FLOAT64 && type->raw.kind != KG_TYPE_BOOL &&
         type->name != kg::ImageFormat{0, 0, 1}.family() &&
         type->name != kg::ImageFormat{0, 0, 3}.family();
}

class Embedder : Casting {
 public:
  Embedder(const std::string& path, const Drafts& drafts, const kg::GraphOptions& options)
      : path_(path), options_(options), load_(load_options(options, drafts)) {}

  Embedding load() {
    read_alone();
    for (std::string& assignment : load_.overrides) {
      assignment.insert(0, inner);
    }
    find_ports();
    load_.drafts[program_name] = program_text();
    load_.casting = this;
    do {  // The types that one try finds belong to its model, so all are kept until the last.
      tries_.push_back(load_model(program_name, load_));
    } while (learn_shapes(*tries_.back()));
    loaded_.model = std::move(tries_.back());
    refuse_devices(*loaded_.model);
    throw_errors(loaded_.model->diagnostics(), has_inputs_ ? inputs_note : "");
    return std::move(loaded_);
  }

 private:
  struct Feed {
    std::size_t declared;  // its index among the graph's inputs
    std::string type;      // as the options name it, until it is found
    bool has_type = false;
    bool has_length = false;
  };

  /// So that these errors name nodes as `kinegraph check` does.
  void read_alone() const {
    Documents documents;
    documents.drafts = load_.drafts;
    read_graph(path_, load_.overrides, documents);
    Diagnostics errors;
    for (const Diagnostic& found : documents.diagnostics.all()) {
      if (options_.rate == 0 || !found.cause.ends_with(" has no rate")) {
        errors.add(found);
      }
    }
    throw_errors(errors);
  }

  /// With nothing wired, a required input has a broken wire and an optional one has none.
  void find_ports() {
    Documents documents;
    documents.drafts = load_.drafts;
    documents.drafts[program_name] = program_text();
    const FlatGraph flat = read_graph(program_name, load_.overrides, documents);
    if (flat.uses.size() < 2) {
      throw_errors(documents.diagnostics);
    }
    const FlatUse& use = flat.uses.at(1);
    has_inputs_ = !use.inputs.empty();
    std::vector<std::string_view> names;
    for (std::size_t i = 0; i < use.inputs.size(); ++i) {
      const std::string_view name = names.emplace_back(use.file->find("inputs")->items[i].key);
      const auto given = std::find_if(options_.inputs.begin(), options_.inputs.end(),
                                      [&](const auto& input) { return input.name == name; });
      if (given != options_.inputs.end()) {
        add_feed(i, *given);
      } else if (use.inputs[i] != nullptr) {
        add_feed(i, {std::string(name)});
      }
    }
    for (const kg::GraphOptions::Input& input : options_.inputs) {
      if (std::count(names.begin(), names.end(), input.name) == 0) {
        throw kg::Error(fmt::format("{} has no input {}; {}", quote(path_), quote(input.name),
                                    names.empty() ? "it has none" : suggest(input.name, names)));
      }
    }
    for (std::size_t i = 0; i < use.outputs.size(); ++i) {
      reader_.inputs.push_back({std::string(use.file->find("outputs")->items[i].key), {}, true});
    }
  }

  void add_feed(std::size_t declared, const kg::GraphOptions::Input& input) {
    if (input.length > limits::signal_length) {
      throw kg::Error(fmt::format("input {} may have at most {} elements", quote(input.name),
                                  limits::signal_length));
    }
    feeds_.push_back({declared, input.type, !input.type.empty(), input.length != 0});
    const auto length = static_cast<std::uint32_t>(std::max<std::size_t>(input.length, 1));
    feeder_.outputs.push_back({input.name, {scalar_type(KG_TYPE_FLOAT64), length, {}}});
  }

  std::string program_text() const {
    const auto wires = [](const std::vector<PortOutline>& ports, std::string_view from) {
      std::vector<std::string> members;
      for (const PortOutline& port : ports) {
        members.push_back(fmt::format(R"("{0}": "{1}.{0}")", port.name, from));
      }
      return fmt::format("{{{}}}", fmt::join(members, ", "));
    };
    const bool looks_computed = path_.starts_with('$') || path_.starts_with('=');
    return fmt::format(R"({{"kinegraph": 1, {} "nodes": {{
  "feeder": {{"type": "program", "rate": 1}},
  "graph": {{"graph": {}, "inputs": {}}},
  "reader": {{"type": "program", "rate": 1, "inputs": {}}}}}}})",
                       rate_member(options_), json_string(looks_computed ? "./" + path_ : path_),
                       wires(feeder_.outputs, "feeder"), wires(reader_.inputs, "graph"));
  }

  /// The graph's nodes get back their own paths, and so the noise that they have when it runs
  /// alone.
  const NodeOutline* stand_in(FlatNode& node, Model& model) override {
    node.host = {};
    if (node.path.starts_with(inner)) {
      node.path.remove_prefix(inner.size());
      return nullptr;
    }
    const auto id = static_cast<NodeId>(&node - model.flat.nodes.data());
    if (node.path == "feeder") {  // It is the first by name, and the reader is the last.
      loaded_.feeder = id;
      node.path = "inputs";
      node.rate = fastest_rate(model.flat);
      return &feeder_;
    }
    loaded_.reader = id;
    node.path = "outputs";
    node.rate = model.flat.nodes[loaded_.feeder].rate;
    return &reader_;
  }

  Rate fastest_rate(const FlatGraph& flat) const {
    Rate fastest = options_.rate > 0 ? Rate::from_hertz(options_.rate) : Rate{};
    for (const FlatNode& node : flat.nodes) {
      if (node.path.starts_with(inner) && node.rate && (!fastest || fastest < node.rate)) {
        fastest = node.rate;
      }
    }
    if (!fastest) {
      throw kg::Error(
          fmt::format("no node of {} has a rate, so the options must give one", quote(path_)));
    }
    return fastest;
  }

  /// True if an input has changed. Each changes its type and its length at most once.
  bool learn_shapes(Model& model) {
    if (model.flat.uses.size() < 2) {
      return false;
    }
    bool changed = false;
    const auto adopt = [&](std::size_t index, const SignalType* type, std::uint32_t length) {
      Shape& shape = feeder_.outputs[index].shape;
      if (is_special(type) && !std::exchange(feeds_[index].has_type, true)) {
        shape.type = type;
        changed = true;
      }
      if (length > 1 && !std::exchange(feeds_[index].has_length, true)) {
        shape.length = length;
        changed = true;
      }
    };
    for (std::size_t i = 0; i < feeds_.size(); ++i) {
      if (!feeds_[i].type.empty()) {
        feeder_.outputs[i].shape.type = named_type(std::exchange(feeds_[i].type, {}), model);
        changed = true;
      }
      const Wire* wire = model.flat.uses[1].inputs[feeds_[i].declared];
      adopt(i, nullptr, wire != nullptr && wire->contract != nullptr ? wire->contract->length : 0);
    }
    for (const Node& node : model.nodes) {
      for (const Input& input : node.inputs) {
        if (input.wire() != nullptr && input.wire()->node == loaded_.feeder &&
            input.source.shape.type != nullptr && is_whole(*input.wire())) {
          adopt(input.source.output, input.wanted.type, input.wanted.length);
        }
      }
    }
    return changed;
  }

  static const SignalType* named_type(const std::string& name, Model& model) {
    SignalTypes& types = model.registry.signal_types();
    if (const std::optional<kg::ImageFormat> image = kg::image_format(name)) {
      return types.intern(kg::detail::image_type(name, image->bytes()), "the program");
    }
    std::vector<std::string_view> names;
    for (const auto& [other, type] : types.structs()) {
      if (other == name) {
        return &type;
      }
      names.push_back(other);
    }
    throw kg::Error(fmt::format("the graph's plugins have no signal type {}; {}", quote(name),
                                names.empty() ? "they have none" : suggest(name, names)));
  }

  /// Nothing here would keep to the clock, or make them safe if the program died.
  static void refuse_devices(Model& model) {
    for (const Node& node : model.nodes) {
      if (node.type != nullptr && node.type->is_device()) {
        model.diagnostics().error(
            node.flat->place,
            fmt::format("{} is a device, which a graph inside a program cannot have",
                        node.flat->subject().text()),
            R"(use `kinegraph run`, or pass its signals through "inputs" and "outputs")");
      }
    }
  }

  const std::string& path_;
  const kg::GraphOptions& options_;
  LoadOptions load_;
  NodeOutline feeder_{"inputs", "program", "", KG_KIND_SOURCE, 0, false, {}, 0, 0, {}, {}, {}};
  NodeOutline reader_{"outputs", "program", "", KG_KIND_SINK, 0, false, {}, 0, 0, {}, {}, {}};
  std::vector<Feed> feeds_;  // beside the feeder's outputs
  std::vector<std::unique_ptr<Model>> tries_;
  Embedding loaded_;
  bool has_inputs_ = false;
};

}  // namespace

LoadOptions load_options(const kg::GraphOptions& options, const Drafts& drafts) {
  LoadOptions load{
      .overrides = options.set, .seed = options.seed, .plugins = options.plugins, .drafts = drafts};
  load.plugin_path.front() = stock_plugins;
  return load;
}

std::string rate_member(const kg::GraphOptions& options) {
  if (options.rate == 0) {
    return {};
  }
  if (!(options.rate >= limits::min_rate && options.rate <= limits::max_rate)) {
    throw kg::Error(fmt::format("the rate must be from {} to {} Hz, and is {}", limits::min_rate,
                                limits::max_rate, options.rate));
  }
  return fmt::format(R"("rate": {},)", options.rate);
}

Embedding load_embedded(const std::string& path, const Drafts& drafts,
                        const kg::GraphOptions& options) {
  return Embedder(path, drafts, options).load();
}

void throw_errors(const Diagnostics& diagnostics, std::string_view note) {
  if (diagnostics.failed()) {
    std::string text = diagnostics.text();
    text.erase(text.find_last_not_of('\n') + 1);
    throw kg::Error(text.append(note));
  }
}

}  // namespace kinegraph::embed
