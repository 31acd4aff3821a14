// A manifest from its JSON, which may be a stranger's. Keys that it does not know are passed over.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>
#include <set>

#include "runtime/plugins/abi_struct.hpp"
#include "runtime/read/json.hpp"
#include "runtime/read/json_text.hpp"
#include "runtime/read/limits.hpp"
#include "runtime/record/format.hpp"
#include "runtime/record/manifest.hpp"

namespace kinegraph {
namespace {

constexpr auto longest_time = static_cast<std::uint64_t>(limits::seconds * 1e9);

struct Malformed {
  Place place;
  std::string cause;
};

/// What the shapes of a manifest point into.
struct TypeStorage {
  Arena arena;
  SignalTypes types;
};

void expect(bool holds, const Value& at, std::string_view what) {
  if (!holds) {
    throw Malformed{at.place, fmt::format("expected {}", what)};
  }
}

const Value& member(const Value& record, std::string_view key, Value::Kind kind) {
  const Value* found = record.is_record() ? record.find(key) : nullptr;
  expect(found != nullptr && found->is(kind), found != nullptr ? *found : record,
         fmt::format("a well-formed {}", quote(key)));
  return *found;
}

std::string text_at(const Value& record, std::string_view key) {
  return std::string(member(record, key, Value::Kind::text).text);
}

std::span<const Value> list_at(const Value& record, std::string_view key) {
  return member(record, key, Value::Kind::list).items;
}

bool truth_at(const Value& record, std::string_view key) {
  return record.find(key) != nullptr && member(record, key, Value::Kind::boolean).number != 0;
}

/// A number, or digits as text.
std::uint64_t whole(const Value& value, std::uint64_t most) {
  std::uint64_t number = 0;
  bool good = value.is(Value::Kind::number) && value.number >= 0 && value.number <= 0x1p53 &&
              value.number == std::floor(value.number);
  if (good) {
    number = static_cast<std::uint64_t>(value.number);
  } else if (value.is_text()) {
    const char* const end = value.text.data() + value.text.size();
    const std::from_chars_result read = std::from_chars(value.text.data(), end, number);
    good = read.ec == std::errc() && read.ptr == end;
  }
  expect(good && number <= most, value, fmt::format("a whole number up to {}", most));
  return number;
}

template <class Number = std::uint32_t>
Number whole_at(const Value& record, std::string_view key, std::uint64_t most = UINT32_MAX) {
  const Value* found = record.is_record() ? record.find(key) : nullptr;
  expect(found != nullptr, record, quote(key));
  return static_cast<Number>(whole(*found, most));
}

std::uint32_t index_at(const Value& record, std::string_view key, std::size_t count) {
  const std::uint32_t index = whole_at(record, key);
  expect(index < count, record, fmt::format("{} to be below {}", quote(key), count));
  return index;
}

/// Words joined by dots, so that it is safe in a table's header and at a terminal.
std::string name_at(const Value& record, std::string_view key) {
  std::string name = text_at(record, key);
  std::string word = name;
  std::replace(word.begin(), word.end(), '.', '_');
  expect(is_name(word) && name.front() != '.', *record.find(key), "a name");
  return name;
}

std::string unescaped(const Value& value) {
  expect(value.is_text(), value, "text");
  std::string bytes;
  for (std::string_view rest = value.text; !rest.empty();) {
    unsigned char byte = rest.front();
    const bool escapes = byte == '%' && rest.size() >= 3 &&
                         std::from_chars(&rest[1], &rest[1] + 2, byte, 16).ptr == &rest[1] + 2;
    bytes += static_cast<char>(byte);
    rest.remove_prefix(escapes ? 3 : 1);
  }
  return bytes;
}

Build read_build(const Value& record) {
  return {text_at(record, "name"), text_at(record, "version"), text_at(record, "checksum")};
}

class ManifestReader {
 public:
  Manifest read(const Value& root, std::vector<std::string>& files) {
    if (const std::uint32_t version = whole_at(root, "recording"); version > format::version) {
      throw Malformed{{},
                      fmt::format("it has recording format {}, and this kinegraph reads up to {}; "
                                  "use a newer kinegraph",
                                  version, format::version)};
    }
    run_.storage = storage_;
    run_.program = read_build(member(root, "program", Value::Kind::record));
    run_.compiler = text_at(root, "compiler");
    run_.processor = text_at(root, "processor");
    run_.graph = unescaped(member(root, "graph", Value::Kind::text));
    run_.seed = whole_at<std::uint64_t>(root, "seed", UINT64_MAX);
    run_.armed = truth_at(root, "armed");
    run_.paced = truth_at(root, "paced");
    run_.started = text_at(root, "started");
    run_.snapshot_every = whole_at<Time>(root, "snapshot_every", longest_time);
    run_.snapshot_bytes = whole_at(root, "snapshot_bytes", format::snapshot_bytes);
    run_.snapshot_layout = whole_at(root, "snapshot_layout");
    for (const Value& file : member(root, "source_files", Value::Kind::record).items) {
      run_.source_files.emplace(file.key, file.text);
    }
    for (const Value& name : list_at(root, "unrecorded_outputs")) {
      expect(is_name(name.text), name, "a name");
      run_.unrecorded_outputs.emplace_back(name.text);
    }
    for (const Value& plugin : list_at(root, "plugins")) {
      run_.plugins.push_back(read_build(plugin));
    }
    for (const Value& assignment : list_at(root, "overrides")) {
      run_.overrides.push_back(unescaped(assignment));
    }
    if (root.find("host") != nullptr) {
      read_host(root);
    }
    read_files(member(root, "files", Value::Kind::list), files);
    for (const Value& type : list_at(root, "types")) {
      read_type(type);
    }
    for (const Value& node : list_at(root, "nodes")) {
      read_node(node);
    }
    for (const Value& signal : list_at(root, "signals")) {
      read_signal(signal);
    }
    for (const Value& output : list_at(root, "outputs")) {
      read_output(output);
    }
    return std::move(run_);
  }

 private:
  void read_host(const Value& root) {
    run_.host = text_at(root, "host");
    run_.joined = whole_at<Time>(root, "joined", longest_time);
    for (const Value& transit : member(root, "transits", Value::Kind::record).items) {
      const auto time = static_cast<Time>(whole(transit, longest_time));
      expect(time > 0, transit, "a time above 0");
      run_.transits.emplace(transit.key, time);
    }
  }

  void read_files(const Value& listed, std::vector<std::string>& files) {
    expect(listed.items.size() <= files.size(), listed, "an attachment for each of these files");
    for (std::size_t i = 0; i < listed.items.size(); ++i) {
      const Value& names = listed.items[i];
      expect(names.is_list() && !names.items.empty(), names, "a list of names");
      const auto file = std::make_shared<Archive::File>(
          Archive::File{unescaped(names.items.front()), std::move(files[i])});
      for (const Value& name : names.items) {
        run_.files.by_name[unescaped(name)] = file;
      }
    }
  }

  const SignalType* read_element(const Value& record) {
    if (record.is_record() && record.find("struct") != nullptr) {
      const auto found = structs_.find(text_at(record, "struct"));
      expect(found != structs_.end(), record, "a type that is listed before its use");
      // Each use walks the whole type, which nesting can make far larger than its text.
      constexpr std::size_t most_visits = 20'000'000;
      weight_ += found->second.weight;
      expect((visits_ += found->second.weight) <= most_visits, record, "smaller types");
      return found->second.type;
    }
    const std::string name = text_at(record, "scalar");
    for (std::uint32_t kind = KG_TYPE_BOOL; kind <= KG_TYPE_FLOAT64; ++kind) {
      if (scalar_type(kind)->name == name) {
        return scalar_type(kind);
      }
    }
    expect(name.empty(), record, "a known scalar type");
    return nullptr;
  }

  Shape read_shape(const Value& record, bool may_be_open = false,
                   std::uint32_t longest = limits::signal_length) {
    Shape shape{read_element(record), whole_at(record, "length", longest), {}};
    expect(may_be_open || (shape.type != nullptr && shape.length > 0), record, "a type and length");
    if (record.find("unit") != nullptr) {
      const std::optional<Unit> unit = parse_unit(text_at(record, "unit"));
      expect(unit.has_value(), record, "a known unit");
      shape.unit = unit->dimension;
    }
    if (record.find("frame") != nullptr) {
      shape.frame = storage_->arena.text(text_at(record, "frame"));
    }
    return shape;
  }

  void read_type(const Value& record) {
    Arena& arena = storage_->arena;
    const std::span<const Value> listed = list_at(record, "fields");
    constexpr std::size_t most_fields = 4096;
    expect(listed.size() <= most_fields, record, fmt::format("at most {} fields", most_fields));
    weight_ = 1 + listed.size() * (1 + listed.size() / 16);  // Names are compared in pairs.
    std::vector<const kg_field*> fields;
    for (const Value& field : listed) {
      // The pixels of a large image are more than a signal's elements may be.
      const Shape shape = read_shape(field, false, limits::memory_bytes);
      fields.push_back(
          arena.keep(kg_field{sizeof(kg_field), whole_at(field, "offset"), shape.length,
                              &shape.type->raw, arena.text(text_at(field, "name")).data(), "",
                              arena.text(shape.unit.text()).data(), shape.frame.data()}));
    }
    const std::string name = text_at(record, "name");
    const kg_type raw{sizeof(kg_type),
                      KG_TYPE_STRUCT,
                      whole_at(record, "bytes", limits::memory_bytes),
                      whole_at(record, "align"),
                      arena.text(name).data(),
                      arena.copy<const kg_field*>(fields).data(),
                      static_cast<std::uint32_t>(fields.size()),
                      0};
    try {
      structs_[name] = {storage_->types.intern(&raw, "the recording"), weight_};
    } catch (const BadPlugin& bad) {
      throw Malformed{record.place, bad.cause};
    }
  }

  std::vector<PortOutline> read_ports(const Value& node, std::string_view key) {
    std::vector<PortOutline> ports;
    for (const Value& port : list_at(node, key)) {
      const Shape shape = read_shape(port, key == "inputs");
      const Value* wire = port.find("wire");
      ports.push_back({name_at(port, "name"), shape, truth_at(port, "optional"),
                       wire != nullptr ? json_text(*wire) : ""});
    }
    return ports;
  }

  void read_node(const Value& record) {
    NodeOutline& node = run_.nodes.emplace_back();
    node.path = name_at(record, "path");
    node.type = name_at(record, "type");
    node.plugin = text_at(record, "plugin");
    const auto& kinds = node_kind_names;
    node.kind = std::find(kinds.begin(), kinds.end(), text_at(record, "kind")) - kinds.begin();
    expect(node.kind < kinds.size(), record, "a known kind of node");
    node.flags = whole_at(record, "flags");
    node.has_on_arm = truth_at(record, "on_arm");
    node.rate = {whole_at<std::uint64_t>(record, "steps", INT64_MAX),
                 whole_at<std::uint64_t>(record, "per", UINT64_MAX)};
    expect(!node.rate || (node.rate.span >= node.rate.steps &&
                          node.rate.span / node.rate.steps <= longest_time),
           record, "a rate within the limits");
    node.latency = whole_at<Time>(record, "latency", longest_time);
    node.state_version = whole_at(record, "state_version");
    for (const Value& bytes : list_at(record, "state_bytes")) {
      node.state_bytes.push_back(whole(bytes, limits::memory_bytes));
    }
    node.inputs = read_ports(record, "inputs");
    node.outputs = read_ports(record, "outputs");
    run_.params.push_back(json_text(member(record, "params", Value::Kind::record)));
  }

  void read_signal(const Value& record) {
    expect(run_.signals.size() < format::most_signals, record, "fewer signals");
    RecordedSignal signal{name_at(record, "name"), index_at(record, "node", run_.nodes.size()), 0,
                          record.find("input") != nullptr, read_shape(record)};
    const NodeOutline& node = run_.nodes[signal.node];
    signal.port = signal.is_input ? index_at(record, "input", node.inputs.size())
                                  : index_at(record, "output", node.outputs.size());
    expect(signal.is_input || same_layout(signal.shape, node.outputs[signal.port].shape), record,
           "the type of its node's output");
    expect((signal_bytes_ += signal.shape.bytes()) <= format::instant_bytes, record,
           fmt::format("at most {} MiB of signals", format::instant_bytes >> 20U));
    expect(names_.insert(signal.name).second, record, "a name of its own");
    run_.signals.push_back(std::move(signal));
  }

  void read_output(const Value& record) {
    RecordedOutput output{name_at(record, "name"), index_at(record, "signal", run_.signals.size()),
                          whole_at(record, "offset"), read_shape(record)};
    expect(output.offset + output.shape.bytes() <= run_.signals[output.signal].shape.bytes(),
           record, "a part of its signal");
    run_.outputs.push_back(std::move(output));
  }

  struct Listed {
    const SignalType* type;
    std::size_t weight;
  };

  Manifest run_;
  std::shared_ptr<TypeStorage> storage_ = std::make_shared<TypeStorage>();
  std::map<std::string, Listed> structs_;
  std::set<std::string> names_;
  std::size_t weight_ = 0;  // of the type being read
  std::size_t visits_ = 0;
  std::size_t signal_bytes_ = 0;
};

}  // namespace

std::optional<Manifest> read_manifest(std::string text, std::vector<std::string> files,
                                      std::string& why) {
  const Source source{std::string(format::manifest_name), std::move(text), ""};
  Arena arena;
  Diagnostics errors;
  const Value root = parse_json(source, arena, errors);
  try {
    if (!errors.failed()) {
      return ManifestReader().read(root, files);
    }
  } catch (const Malformed& bad) {
    if (bad.place.source == nullptr) {
      why = bad.cause;
      return std::nullopt;
    }
    errors.error(bad.place, bad.cause);
  }
  why = errors.text();
  why = "its description is malformed: " + why.substr(0, why.find('\n'));
  return std::nullopt;
}

}  // namespace kinegraph
