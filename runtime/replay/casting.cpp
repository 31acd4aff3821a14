#include "runtime/replay/casting.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "runtime/check/load.hpp"
#include "runtime/read/graph_reader.hpp"
#include "runtime/read/json.hpp"
#include "runtime/read/json_text.hpp"

namespace kinegraph {
namespace {

class ReplayCasting : public Casting {
 public:
  ReplayCasting(const Manifest& manifest, const ReplayOptions& options)
      : manifest_(manifest), options_(options) {
    for (const NodeOutline& node : manifest.nodes) {
      outlines_[node.path] = &node;
    }
    if (options.graph || !options.sets.empty()) {
      documents_.origin = {&manifest.files, true, manifest.overrides};
      recorded_ = read_graph(manifest.graph, {}, documents_);
      for (const FlatNode& node : recorded_.nodes) {
        as_recorded_[node.path] = &node;
      }
    }
  }

  void forget_errors() { named_plugins_.clear(); }

  const NodeOutline* stand_in(FlatNode& node, Model& model) override {
    const auto outline = outlines_.find(node.path);
    if (outline == outlines_.end() || outline->second->is_recomputed()) {
      return nullptr;
    }
    if (const auto before = as_recorded_.find(node.path); before != as_recorded_.end()) {
      if (before->second->type->text != node.type->text) {
        return nullptr;
      }
      check_params(*before->second, node, *outline->second, model.diagnostics());
      keep_timing(*before->second, node, *outline->second, model.diagnostics());
    }
    return outline->second;
  }

  const NodeType* find(const FlatNode& node, Model& model) override {
    if (!model.registry.has(node.type->text) && name_plugin(node, model.diagnostics())) {
      return nullptr;
    }
    const NodeType* type = Casting::find(node, model);
    // A sink or actuator that the user's own graph adds is configured, and never started.
    const bool is_users =
        node.type->place.source != nullptr && node.type->place.source->archive == nullptr;
    if (type == nullptr || type->is_recomputed() || (is_users && type->outputs.empty())) {
      return type;
    }
    model.diagnostics().error(
        node.place,
        fmt::format("a replay cannot run {}, and the recording does not hold its outputs",
                    node.subject().text()),
        recorded_names());
    return nullptr;
  }

 private:
  std::string recorded_names() const {
    std::string names;
    for (const NodeOutline& node : manifest_.nodes) {
      constexpr std::size_t enough = 300;
      if (!node.is_recomputed() && !node.outputs.empty() && names.size() < enough) {
        names += fmt::format("{}{} ({})", names.empty() ? "" : ", ", quote(node.path), node.type);
      }
    }
    return names.empty() ? "it holds those of no source" : "it holds those of " + names;
  }

  /// False if the recorded run had no such type either.
  bool name_plugin(const FlatNode& node, Diagnostics& errors) {
    const auto outline = outlines_.find(node.path);
    if (outline == outlines_.end() ||
        (options_.graph && outline->second->type != node.type->text)) {
      return false;
    }
    const std::string& plugin = outline->second->plugin;
    const auto build = std::find_if(manifest_.plugins.begin(), manifest_.plugins.end(),
                                    [&](const Build& one) { return one.name == plugin; });
    if (named_plugins_.insert(plugin).second) {
      errors.error({},
                   fmt::format("{} needs the plugin {}{}, and no plugin here has that type",
                               node.subject().text(), quote(plugin),
                               build != manifest_.plugins.end() ? " (" + build->text() + ")" : ""),
                   "name it with --plugin, or its folder on KINEGRAPH_PLUGIN_PATH");
    }
    return true;
  }

  /// The user's copy of the graph may lie elsewhere, and reach the same file by another path.
  bool means_the_same(const Value& before, const Value& after, const NodeOutline& outline) const {
    if (before.is_list() && before.items.size() == 1 && !after.is_list()) {
      return same_value(before.items.front(), after);
    }
    const auto file = manifest_.source_files.find(fmt::format("{}.{}", outline.path, after.key));
    return same_value(before, after) ||
           (file != manifest_.source_files.end() && after.is_text() &&
            after.place.source != nullptr && after.place.source->archive == nullptr &&
            fingerprint_of(resolve_path(after)) == file->second);
  }

  void check_params(const FlatNode& before, const FlatNode& after, const NodeOutline& outline,
                    Diagnostics& errors) {
    const auto refuse = [&](Place place, std::string_view name) {
      errors.error(
          place,
          fmt::format("parameter {} of {} cannot change, since a replay does not run that "
                      "node{}",
                      quote(name), after.subject().text(),
                      outline.outputs.empty() ? "" : ": its outputs come from the recording"));
    };
    const bool matters = !options_.graph || !outline.outputs.empty();
    for (const Value& param : after.params.items) {
      const Source* source = param.key_place.source;
      const bool is_set = source != nullptr && source->is_argument && source->archive == nullptr;
      const Value* old = before.params.find(param.key);
      old = old != nullptr ? old : resolved_params(outline).find(param.key);
      if (is_set || (matters && (old == nullptr || !means_the_same(*old, param, outline)))) {
        refuse(param.place, param.key);
      }
    }
    for (const Value& param : before.params.items) {
      if (matters && after.params.find(param.key) == nullptr) {
        refuse(after.place, param.key);
      }
    }
  }

  const Value& resolved_params(const NodeOutline& outline) {
    const Source& text =
        documents_.add_argument("", manifest_.params[&outline - manifest_.nodes.data()]);
    return *documents_.arena.keep(parse_json(text, documents_.arena, documents_.diagnostics));
  }

  /// Its samples come when they came, and the buffers after it must be sized for that.
  static void keep_timing(const FlatNode& before, FlatNode& after, const NodeOutline& outline,
                          Diagnostics& errors) {
    if (outline.outputs.empty() || (before.rate == after.rate && before.latency == after.latency)) {
      return;
    }
    if (!before.rate != !after.rate) {
      errors.error(after.place,
                   fmt::format("{} was recorded with a {}, so it must keep one",
                               after.subject().text(), before.rate ? "rate" : "trigger"));
      return;
    }
    errors.warning(after.place,
                   fmt::format("{} keeps the rate and latency with which it was recorded",
                               after.subject().text()));
    after.rate = before.rate;
    after.latency = before.latency;
  }

  const Manifest& manifest_;
  const ReplayOptions& options_;
  std::map<std::string_view, const NodeOutline*> outlines_;
  Documents documents_;  // for a what-if, the graph as it was recorded
  FlatGraph recorded_;
  std::map<std::string_view, const FlatNode*> as_recorded_;
  std::set<std::string> named_plugins_;
};

/// Read without the recording's overrides, which could otherwise choose what is loaded.
std::vector<std::string> own_plugins(const ReplayOptions& options) {
  Documents documents;
  std::vector<std::string> plugins = options.plugins;
  if (options.graph) {
    for (const Value& plugin : read_graph(*options.graph, options.sets, documents).plugins) {
      plugins.push_back(resolve_path(plugin));
    }
  }
  return plugins;
}

/// Drops the recorded overrides that name what the user's graph does not have.
bool drop_misfits(const Diagnostics& diagnostics, std::vector<std::string>& overrides,
                  std::vector<std::string>& notes) {
  const auto misfits = [&](const std::string& assignment) {
    const std::string name = "--set " + assignment.substr(0, assignment.find('=')) + '=';
    const std::vector<Diagnostic>& all = diagnostics.all();
    const auto found = std::find_if(all.begin(), all.end(), [&](const Diagnostic& one) {
      const Source* source = one.place.source;
      return one.is_error && source != nullptr && source->archive != nullptr &&
             source->name.starts_with(name);
    });
    if (found != all.end()) {
      notes.push_back(fmt::format("warning: the recorded run's --set {} is left out: {}",
                                  quote(assignment), printable(found->cause)));
    }
    return found != all.end();
  };
  return std::erase_if(overrides, misfits) > 0;
}

/// They may mask what the user has changed.
void note_overrides(const Model& model, const std::vector<std::string>& overrides,
                    const ReplayOptions& options, std::vector<std::string>& notes) {
  for (const std::string& assignment : overrides) {
    if (!sets_the_same(options.sets, assignment)) {
      notes.push_back(fmt::format("as in the recorded run: --set {}", quote(assignment)));
    }
  }
  for (const Source& source : model.documents.sources()) {
    if (options.graph && !source.is_argument && source.archive != nullptr) {
      notes.push_back(
          fmt::format("warning: {} comes from the recording, since a recorded --set names "
                      "it; give that --set again to read it from the disk",
                      quote(source.name)));
    }
  }
}

}  // namespace

bool sets_the_same(const std::vector<std::string>& sets, std::string_view assignment) {
  const std::string_view name = assignment.substr(0, assignment.find('=') + 1);
  return std::any_of(sets.begin(), sets.end(),
                     [&](const std::string& set) { return set.starts_with(name); });
}

std::unique_ptr<Model> load_for_replay(const Manifest& manifest, const ReplayOptions& options,
                                       std::vector<std::string>& notes) {
  ReplayCasting casting(manifest, options);
  LoadOptions load{.overrides = options.sets,
                   .seed = manifest.seed,
                   .plugin_path = options.plugin_path,
                   .plugins = own_plugins(options),
                   .origin = {&manifest.files, !options.graph, manifest.overrides},
                   .casting = &casting,
                   .host = manifest.host.empty() ? std::nullopt : std::optional(manifest.host),
                   .transits = &manifest.transits};
  std::unique_ptr<Model> model;
  do {
    casting.forget_errors();
    model = load_model(options.graph.value_or(manifest.graph), load);
  } while ((options.graph || !options.sets.empty()) &&
           drop_misfits(model->diagnostics(), load.origin.overrides, notes));
  refuse_open_inputs(*model);
  if (options.graph || !options.sets.empty()) {
    note_overrides(*model, load.origin.overrides, options, notes);
  }
  return model;
}

}  // namespace kinegraph
