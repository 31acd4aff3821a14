#include "runtime/plugins/registry.hpp"

#include <dlfcn.h>
#include <fmt/core.h>
#include <sys/auxv.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <set>
#include <sstream>
#include <utility>

#include "runtime/plugins/abi_struct.hpp"
#include "runtime/plugins/elf_index.hpp"

namespace kinegraph {

namespace fs = std::filesystem;

namespace {

/// A plugin that is named takes the place of its installed copy: a file of the same name that
/// shares a type with it, and has only been seen in a folder.
template <class Plugin, class Providers>
void drop_other_copies(const Plugin& named, Providers& providers) {
  const fs::path name = fs::path(named.path).filename();
  std::set<const Plugin*> copies;
  for (const auto& [type, plugins] : providers) {
    if (std::count(plugins.begin(), plugins.end(), &named) == 0) {
      continue;
    }
    for (const Plugin* other : plugins) {
      if (other != &named && !other->tried && fs::path(other->path).filename() == name) {
        copies.insert(other);
      }
    }
  }
  for (auto& [type, plugins] : providers) {
    std::erase_if(plugins, [&](const Plugin* plugin) { return copies.contains(plugin); });
  }
  std::erase_if(providers, [](const auto& entry) { return entry.second.empty(); });
}

}  // namespace

std::vector<std::string> default_plugin_path() {
  std::error_code ignored;
  fs::path program = fs::read_symlink("/proc/self/exe", ignored);
  if (program.empty()) {  // There is no /proc in a bare chroot.
    // NOLINTNEXTLINE(performance-no-int-to-ptr): that is how the kernel gives it.
    program = fs::canonical(reinterpret_cast<const char*>(getauxval(AT_EXECFN)), ignored);
  }
  program = program.parent_path();
  std::vector<std::string> folders{program.parent_path() / "lib" / "kinegraph", program};
  const char* variable = std::getenv("KINEGRAPH_PLUGIN_PATH");
  std::istringstream list{std::string(text_of(variable))};
  for (std::string folder; std::getline(list, folder, ':');) {
    if (!folder.empty()) {
      folders.push_back(folder);
    }
  }
  return folders;
}

Registry::Plugin& Registry::plugin_at(const std::string& path) {
  std::error_code error;
  const std::string canonical = fs::canonical(path, error);
  const auto [entry, is_new] = plugins_.try_emplace(error ? path : canonical, Plugin{path});
  if (is_new) {
    for (const std::string& type : provided_types(path)) {
      std::vector<Plugin*>& providers = providers_[type];
      if (std::count(providers.begin(), providers.end(), &entry->second) == 0) {
        providers.push_back(&entry->second);
      }
    }
  }
  return entry->second;
}

void Registry::index(const std::string& path) {
  std::error_code error;
  std::vector<std::string> files;
  if (fs::is_regular_file(path, error)) {
    files.push_back(path);
  }
  for (fs::directory_iterator entry(path, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    if (entry->path().extension() == ".so") {
      files.push_back(entry->path());
    }
  }
  std::sort(files.begin(), files.end());
  for (const std::string& file : files) {
    plugin_at(file);
  }
}

void Registry::add(const std::string& path, Place named_at) {
  if (const std::string cause = documents_.objection(path, FileRole::plugin); !cause.empty()) {
    documents_.diagnostics.error(named_at,
                                 fmt::format("cannot load plugin {}: {}", quote(path), cause));
    return;
  }
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (fs::is_directory(status)) {
    index(path);
  } else if (fs::is_regular_file(status)) {
    Plugin& named = plugin_at(path);
    drop_other_copies(named, providers_);
    load(named, named_at);
  } else {
    documents_.diagnostics.error(named_at,
                                 fmt::format("cannot load plugin {}: {}", quote(path),
                                             error ? error.message() : "it is not a file"));
  }
}

void Registry::load(Plugin& plugin, Place needed_at) {
  if (std::exchange(plugin.tried, true)) {
    return;
  }
  documents_.input_files.push_back(plugin.path);
  try {
    void* library = dlopen(fs::absolute(plugin.path).c_str(), RTLD_NOW | RTLD_LOCAL);
    if (library == nullptr) {
      throw BadPlugin{std::string(text_of(dlerror()))};
    }
    void* entry = dlsym(library, "kinegraph_plugin");
    if (entry == nullptr) {
      throw BadPlugin{"it has no function kinegraph_plugin, so it is no plugin"};
    }
    declare(plugin, reinterpret_cast<decltype(&kinegraph_plugin)>(entry)());
  } catch (const BadPlugin& bad) {
    plugin.refused = true;
    documents_.diagnostics.error(
        needed_at, fmt::format("plugin {} is refused: {}", quote(plugin.path), bad.cause));
  }
}

void Registry::declare(const Plugin& plugin, const kg_plugin* declared) {
  if (declared != nullptr && declared->abi_version > KG_ABI_VERSION) {
    throw BadPlugin{fmt::format(
        "it needs plugin ABI {}, and this kinegraph has ABI {}; use a newer kinegraph, or build "
        "the plugin against this one",
        declared->abi_version, KG_ABI_VERSION)};
  }
  const kg_plugin raw = read_struct(declared);
  if (raw.abi_version == 0) {
    throw BadPlugin{"its ABI version is not set"};
  }
  std::map<std::string_view, NodeType*> own;
  const auto claim = [&](std::string_view name, NodeType* type) {
    if (const auto other = loaded_.find(name); other != loaded_.end()) {
      throw BadPlugin{fmt::format("its node type {} clashes with the one in {}; rename one of them",
                                  quote(name), quote(other->second->plugin))};
    }
    if (!own.emplace(name, type).second) {
      throw BadPlugin{fmt::format("it declares node type {} twice", quote(name))};
    }
  };
  for (std::uint32_t i = 0; i < raw.node_count; ++i) {
    types_.push_back(read_node_type(raw.nodes[i], plugin.path, signal_types_, documents_));
    types_.back().plugin_version = text_of(raw.version);
    claim(types_.back().name, &types_.back());
  }
  for (std::uint32_t i = 0; i < raw.alias_count; ++i) {
    const kg_alias alias = read_struct(raw.aliases[i]);
    const auto target = own.find(text_of(alias.name));
    if (target == own.end()) {
      throw BadPlugin{fmt::format("its alias {} is for {}, which it does not declare",
                                  quote(text_of(alias.old_name)), quote(text_of(alias.name)))};
    }
    claim(text_of(alias.old_name), target->second);
    target->second->aliases.push_back(text_of(alias.old_name));
  }
  loaded_.insert(own.begin(), own.end());
}

const NodeType* Registry::find(std::string_view name, Place used_at) {
  if (const auto known = found_.find(name); known != found_.end()) {
    return known->second;
  }
  Diagnostics& errors = documents_.diagnostics;
  const auto providers = providers_.find(name);
  bool refused = false;
  if (providers != providers_.end()) {
    // Loading every provider is what brings a clash to light.
    for (Plugin* plugin : providers->second) {
      load(*plugin, used_at);
      refused = refused || plugin->refused;
    }
  }
  const auto loaded = loaded_.find(name);
  if (refused || loaded != loaded_.end()) {
    return found_[name] = refused ? nullptr : loaded->second;
  }
  std::vector<std::string_view> names;
  for (const auto& [other, plugins] : providers_) {
    names.push_back(other);
  }
  const std::string hint = errors.affords_hint(names.size()) ? suggest(name, names) : "";
  errors.error(used_at, fmt::format("there is no node type {}", quote(name)),
               hint.ends_with('?')
                   ? hint
                   : "`kinegraph nodes` lists the types; name your own plugin under "
                     "\"plugins\" or on KINEGRAPH_PLUGIN_PATH");
  return nullptr;
}

bool Registry::has(std::string_view name) const {
  return providers_.contains(name) || loaded_.contains(name);
}

std::vector<const NodeType*> Registry::all() {
  for (const auto& [name, providers] : providers_) {
    for (Plugin* plugin : providers) {
      load(*plugin, {});
    }
  }
  std::vector<const NodeType*> types;
  for (const auto& [name, type] : loaded_) {
    if (name == type->name) {
      types.push_back(type);
    }
  }
  return types;
}

std::vector<std::string> Registry::loaded_files() const {
  std::vector<std::string> files;
  for (const auto& [canonical, plugin] : plugins_) {
    if (plugin.tried) {
      files.push_back(plugin.path);
    }
  }
  return files;
}

}  // namespace kinegraph
