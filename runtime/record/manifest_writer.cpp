// A manifest as JSON. Whole numbers that may pass 2^53 are written as text.
#include <fmt/core.h>

#include <map>
#include <set>

#include "runtime/read/json_text.hpp"
#include "runtime/record/format.hpp"
#include "runtime/record/manifest.hpp"

namespace kinegraph {
namespace {

template <class Items, class Write>
std::string json_list(const Items& items, Write write, std::string_view joint = ",") {
  std::string text;
  for (const auto& item : items) {
    text += text.empty() ? joint.substr(1) : joint;
    text += write(item);
  }
  return '[' + text + ']';
}

/// A file's name may be any bytes, and must come back as it was. `%` escapes what JSON cannot hold.
std::string json_bytes(std::string_view bytes) {
  const bool is_utf8 = json_string(bytes).find("\xef\xbf\xbd") == std::string::npos;
  std::string text;
  for (const char c : bytes) {
    const auto byte = static_cast<unsigned char>(c);
    text +=
        c == '%' || (!is_utf8 && byte >= 0x80) ? fmt::format("%{:02X}", byte) : std::string(1, c);
  }
  return json_string(text);
}

class ManifestWriter {
 public:
  explicit ManifestWriter(const Manifest& manifest) : manifest_(manifest) {}

  std::string write() {
    constexpr std::string_view lines = ",\n  ";
    const Manifest& run = manifest_;
    std::string text = fmt::format(
        "{{\"recording\":{},\n\"program\":{},\n\"compiler\":{},\"processor\":{},\n\"plugins\":{},\n"
        "\"graph\":{},\n\"files\":{},\n\"overrides\":{},\n\"seed\":\"{}\",\"armed\":{},\"paced\":{}"
        ","
        "\"started\":{},\n\"snapshot_every\":\"{}\",\"snapshot_bytes\":{},\n",
        format::version, build(run.program), json_string(run.compiler), json_string(run.processor),
        json_list(run.plugins, build, lines), json_bytes(run.graph), files(lines),
        json_list(run.overrides, json_bytes), run.seed, run.armed, run.paced,
        json_string(run.started), run.snapshot_every, run.snapshot_bytes);
    text += run.host.empty() ? "" : host();
    std::string prints;
    for (const auto& [param, print] : run.source_files) {
      prints += fmt::format(R"({}"{}":"{}")", prints.empty() ? "" : ",", param, print);
    }
    text += fmt::format(
        "\"snapshot_layout\":{},\n\"source_files\":{{{}}},\n\"unrecorded_outputs\":{},\n",
        run.snapshot_layout, prints, json_list(run.unrecorded_outputs, json_string));
    text +=
        "\"nodes\":" + json_list(
                           run.nodes, [this](const NodeOutline& one) { return node(one); }, lines);
    text += ",\n\"signals\":" +
            json_list(
                run.signals, [this](const RecordedSignal& one) { return signal(one); }, lines);
    text += ",\n\"outputs\":" +
            json_list(
                run.outputs, [this](const RecordedOutput& one) { return output(one); }, lines);
    text += ",\n\"types\":" + json_list(
                                  types_, [](const std::string& one) { return one; }, lines);
    return text + "}\n";
  }

 private:
  static std::string build(const Build& one) {
    return fmt::format(R"({{"name":{},"version":{},"checksum":{}}})", json_string(one.name),
                       json_string(one.version), json_string(one.checksum));
  }

  std::string host() const {
    std::string transits;
    for (const auto& [signal, time] : manifest_.transits) {
      transits += fmt::format(R"({}"{}":"{}")", transits.empty() ? "" : ",", signal, time);
    }
    return fmt::format(R"("host":{},"joined":"{}","transits":{{{}}},)", json_string(manifest_.host),
                       manifest_.joined, transits) +
           '\n';
  }

  std::string files(std::string_view joint) const {
    std::map<const Archive::File*, std::vector<std::string_view>> names;
    for (const auto& [name, file] : manifest_.files.by_name) {
      std::vector<std::string_view>& all = names[file.get()];
      all.insert(name == file->name ? all.begin() : all.end(), name);
    }
    return json_list(
        numbered_files(manifest_.files),
        [&](const Archive::File* file) { return json_list(names[file], json_bytes); }, joint);
  }

  /// The members of a shape. Each struct is listed once, after those that it uses.
  std::string shape(const Shape& one) {
    const SignalType* type = one.type;
    if (type != nullptr && type->is_struct() && listed_.insert(type).second) {
      const std::string fields = json_list(type->fields, [this](const Field& field) {
        return fmt::format(R"({{"name":"{}","offset":{},{}}})", field.name, field.offset,
                           shape(field.shape));
      });
      types_.push_back(fmt::format(R"({{"name":{},"bytes":{},"align":{},"fields":{}}})",
                                   json_string(type->name), type->raw.bytes, type->raw.align,
                                   fields));
    }
    const bool is_struct = type != nullptr && type->is_struct();
    return fmt::format(R"("{}":{},"length":{}{}{})", is_struct ? "struct" : "scalar",
                       json_string(type != nullptr ? type->name : ""), one.length,
                       one.unit.known ? R"(,"unit":)" + json_string(one.unit.text()) : "",
                       one.frame.empty() ? "" : R"(,"frame":)" + json_string(one.frame));
  }

  std::string node(const NodeOutline& one) {
    const auto port = [this](const PortOutline& outline) {
      return fmt::format(R"({{"name":"{}",{}{}{}}})", outline.name, shape(outline.shape),
                         outline.optional ? R"(,"optional":true)" : "",
                         outline.wire.empty() ? "" : R"(,"wire":)" + outline.wire);
    };
    const std::string inputs = json_list(one.inputs, port);
    const std::string outputs = json_list(one.outputs, port);
    return fmt::format(
        R"({{"path":"{}","type":"{}","plugin":{},"kind":"{}","flags":{},"on_arm":{},)"
        R"("steps":"{}","per":"{}","latency":"{}","state_version":{},"state_bytes":{},)"
        R"("params":{},"inputs":{},"outputs":{}}})",
        one.path, one.type, json_string(one.plugin), node_kind_names.at(one.kind), one.flags,
        one.has_on_arm, one.rate.steps, one.rate.span, one.latency, one.state_version,
        json_list(one.state_bytes, [](std::uint64_t bytes) { return std::to_string(bytes); }),
        manifest_.params[&one - manifest_.nodes.data()], inputs, outputs);
  }

  std::string signal(const RecordedSignal& one) {
    return fmt::format(R"({{"name":"{}","node":{},"{}":{},{}}})", one.name, one.node,
                       one.is_input ? "input" : "output", one.port, shape(one.shape));
  }

  std::string output(const RecordedOutput& one) {
    return fmt::format(R"({{"name":"{}","signal":{},"offset":{},{}}})", one.name, one.signal,
                       one.offset, shape(one.shape));
  }

  const Manifest& manifest_;
  std::set<const SignalType*> listed_;
  std::vector<std::string> types_;
};

}  // namespace

std::string manifest_json(const Manifest& manifest) { return ManifestWriter(manifest).write(); }

}  // namespace kinegraph
