#include "tools/inspector/edit/routes.hpp"

#include <fmt/core.h>

#include <mutex>

#include "runtime/live/describe.hpp"
#include "tools/inspector/edit/json_style.hpp"
#include "tools/inspector/edit/tuned.hpp"

namespace kinegraph::inspector {
namespace {

using edit::Conflict;
using edit::Edit;
using edit::Refused;
using edit::Session;

constexpr std::size_t most_edits = 100;  // or tuned values, in one request

const Json& list_in(const Json& request, const char* key) {
  const Json& list = request.at(key);
  if (!list.is_array() || list.size() > most_edits) {
    throw Refused(fmt::format("{} must be a list of at most {}", quote(key), most_edits));
  }
  return list;
}

Edit read_edit(const Json& json) {
  static const std::map<std::string, Edit::Kind> kinds{{"set", Edit::Kind::set},
                                                       {"insert", Edit::Kind::insert},
                                                       {"remove", Edit::Kind::remove},
                                                       {"rename", Edit::Kind::rename},
                                                       {"rewrite", Edit::Kind::rewrite}};
  const auto kind = kinds.find(json.at("kind").get<std::string>());
  if (kind == kinds.end()) {
    throw Refused("there is no such kind of edit");
  }
  return {kind->second, json.value("path", edit::Path()), json.value("text", "")};
}

Json describe_placement(const Session& session, const edit::Placement& placement) {
  Json writes = Json::array();
  for (const edit::Placement::Write& write : placement.writes) {
    const Session::File& file = session.file(write.file);
    std::optional<edit::Item> item;
    for (edit::Path path = write.path; !(item = edit::find_item(file.draft, path));) {
      path.pop_back();
    }
    writes.push_back({{"file", file.stored.path()},
                      {"line", edit::line_of(file.draft, item->begin)},
                      {"path", edit::dotted(write.path)},
                      {"before", write.before},
                      {"after", write.after}});
  }
  return {{"id", placement.id},
          {"writes", writes},
          {"also", placement.also},
          {"cautions", placement.cautions},
          {"overrides", placement.overrides}};
}

class Editor {
 public:
  explicit Editor(OpenGraph graph) : graph_(std::move(graph)) {
    options_.overrides = graph_.overrides;
    for (const OpenGraph::File& file : graph_.files) {
      versions_[edit::real_path_of(file.path)] = file.version;
    }
    if (!graph_.is_live) {
      session_.emplace(graph_.path, options_);
    }
  }

  using Action = Json (Editor::*)(const Json&);

  Json answer(Action action, const Json& request) {
    const std::scoped_lock lock(mutex_);
    try {
      return (this->*action)(request);
    } catch (const Conflict& conflict) {
      throw Refusal(409, conflict.what());
    } catch (const Refused& refused) {
      throw Refusal(400, refused.what());
    }
  }

  Json state(const Json& /*request*/) {
    const Session::Checked& checked = session().checked();
    Json files = Json::array();
    for (const std::string& path : checked.files) {
      const Session::File& file = session().file(path);
      const bool parses = edit::is_json(file.draft);
      files.push_back({{"path", path},
                       {"text", file.draft},
                       {"json", parses ? Json(edit::on_one_line(file.draft, {})) : Json()},
                       {"saved", file.is_dirty() ? Json(file.stored.text()) : Json()},
                       {"stale", file.stored.changed_on_disk()}});
    }
    Json uses = Json::object();
    for (const FlatUse& use : checked.model->flat.uses) {
      uses[std::string(use.path)] = edit::real_path_of(use.file->place.source->name);
    }
    Json names = Json::object();
    for (const Diagnostic& problem : checked.model->diagnostics().all()) {
      if (const Source* source = problem.place.source; source != nullptr && !source->is_argument) {
        names[source->name] = edit::real_path_of(source->name);
      }
    }
    const auto label = [](const std::string* text) {
      return text != nullptr ? Json(*text) : Json();
    };
    return {{"revision", revision_},
            {"graph", live::describe_graph(*checked.model)},
            {"files", files},
            {"uses", uses},
            {"names", names},
            {"undo", label(session().undo_label())},
            {"redo", label(session().redo_label())}};
  }

  Json types(const Json& /*request*/) {
    Documents documents;
    Registry registry(documents);
    for (const std::string& folder : options_.plugin_path) {
      registry.index(folder);
    }
    for (const std::string& plugin : session().plugins()) {
      registry.add(plugin, {});
    }
    Json types = Json::array();
    for (const NodeType* type : registry.all()) {
      types.push_back(live::describe_type(*type));
    }
    return {{"types", types}};
  }

  Json apply(const Json& request) {
    std::vector<Edit> edits;
    for (const Json& one : list_in(request, "edits")) {
      edits.push_back(read_edit(one));
    }
    constexpr std::size_t longest_label = 200;
    current(request).apply(request.at("file").get<std::string>(), edits,
                           request.value("label", "Edit").substr(0, longest_label));
    return changed();
  }

  Json undo(const Json& request) {
    current(request).undo();
    return changed();
  }

  Json redo(const Json& request) {
    current(request).redo();
    return changed();
  }

  Json save(const Json& request) {
    current(request).save();
    return changed();
  }

  Json reload(const Json& request) {
    std::vector<std::string> clashes;
    if (request.at("keepEdits").get<bool>()) {
      clashes = current(request).reload_keeping_edits();
    } else {
      current(request).reload();
    }
    Json reply = changed();
    reply["clashes"] = clashes;
    return reply;
  }

  /// Works on the files as they are saved, whatever the editor's drafts hold.
  Json tuned(const Json& request) {
    std::vector<edit::Tuned> values;
    for (const Json& change : list_in(request, "changes")) {
      values.push_back({change.at("key").get<std::string>(), change.at("value").dump()});
    }
    Session saved(graph_.path, options_);
    if (request.value("reread", false)) {
      note_versions(saved);
    }
    refuse_if_changed(saved);
    if (request.contains("placements")) {
      return write_tuned(saved, values, request["placements"].get<std::vector<std::string>>());
    }
    Json plans = Json::array();
    for (const edit::Tuned& value : values) {
      Json plan{{"key", value.key}, {"placements", Json::array()}, {"error", ""}};
      try {
        for (const edit::Placement& placement : edit::placements_for(saved, values, plans.size())) {
          plan["placements"].push_back(describe_placement(saved, placement));
        }
      } catch (const Refused& refused) {
        plan["error"] = refused.what();
      }
      plans.push_back(plan);
    }
    return {{"plans", plans}};
  }

 private:
  Session& session() {
    if (!session_) {
      throw Refused("a running graph cannot be edited");
    }
    return *session_;
  }

  /// An edit names values by their place, which another tab's edit may have moved.
  Session& current(const Json& request) {
    if (request.at("revision").get<double>() != static_cast<double>(revision_)) {
      throw Conflict("the graph was edited in another tab; look at it, and try again");
    }
    return session();
  }

  Json changed() {
    ++revision_;
    versions_.clear();
    return state({});
  }

  void note_versions(const Session& saved) {
    for (const std::string& path : saved.checked().files) {
      versions_[path] = live::text_version(saved.file(path).stored.text());
    }
  }

  void refuse_if_changed(const Session& saved) {
    if (session_ && versions_.empty()) {
      note_versions(*session_);
    }
    for (const std::string& path : saved.checked().files) {
      const edit::StoredFile& file = saved.file(path).stored;
      const auto known = versions_.find(path);
      if (known == versions_.end() ? graph_.is_live
                                   : known->second != live::text_version(file.text())) {
        throw Conflict(fmt::format("{} has changed on disk since it was read", quote(file.path())));
      }
    }
  }

  Json write_tuned(Session& saved, const std::vector<edit::Tuned>& values,
                   const std::vector<std::string>& placements) {
    const std::vector<std::string> files = edit::save_tuned(saved, values, placements);
    note_versions(saved);
    if (session_ && !files.empty()) {
      try {
        session_->reload_keeping_edits();
        ++revision_;
      } catch (const Refused&) {
        // The drafts stay as they are, and the editor shows that their files have changed.
        return {{"files", files}};
      }
    }
    return {{"files", files}};
  }

  std::mutex mutex_;
  OpenGraph graph_;
  LoadOptions options_;
  std::optional<Session> session_;
  std::uint64_t revision_ = 0;
  std::map<std::string, std::string> versions_;  // of the files that were tuned from, by real path
};

}  // namespace

void add_edit_routes(Routes& routes, OpenGraph graph) {
  const bool is_live = graph.is_live;
  const auto editor = std::make_shared<Editor>(std::move(graph));
  const auto add = [&](const std::string& name, Editor::Action action) {
    routes["/api/edit/" + name] = [editor, action](const Json& request) {
      return editor->answer(action, request);
    };
  };
  add("tuned", &Editor::tuned);
  if (!is_live) {
    add("state", &Editor::state);
    add("types", &Editor::types);
    add("apply", &Editor::apply);
    add("undo", &Editor::undo);
    add("redo", &Editor::redo);
    add("save", &Editor::save);
    add("reload", &Editor::reload);
  }
}

}  // namespace kinegraph::inspector
