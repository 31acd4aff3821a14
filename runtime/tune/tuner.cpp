#include "runtime/tune/tuner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "runtime/check/params.hpp"
#include "runtime/read/json_text.hpp"

namespace kinegraph {
namespace {

/// Configuring a source may read a large file again, so that is done only if it is being tuned.
class SpareCasting : public Casting {
 public:
  explicit SpareCasting(const Model& running) : running_(running) {}

  const NodeOutline* stand_in(FlatNode& node, Model& model) override {
    const auto id = static_cast<std::size_t>(&node - model.flat.nodes.data());
    if (id >= running_.nodes.size() || running_.flat.nodes[id].path != node.path) {
      return nullptr;
    }
    const Node& old = running_.nodes[id];
    if (!old.type->stands_in &&
        (old.type->is_recomputed() || json_text(old.flat->params) != json_text(node.params))) {
      return nullptr;
    }
    return &outlines_.emplace_back(outline_of(running_, old));
  }

  const NodeType* find(const FlatNode& node, Model& model) override {
    const auto id = static_cast<std::size_t>(&node - model.flat.nodes.data());
    if (id >= running_.nodes.size() || running_.flat.nodes[id].path != node.path ||
        running_.flat.nodes[id].type->text != node.type->text) {
      if (!model.diagnostics().failed()) {
        model.diagnostics().error({}, "it would change which nodes the graph has");
      }
      return nullptr;
    }
    return Casting::find(node, model);
  }

 private:
  const Model& running_;
  std::deque<NodeOutline> outlines_;
};

bool same_shape(const kg_value& a, const kg_value& b) {
  return a.kind == b.kind &&
         std::equal(a.items, a.items + a.count, b.items, b.items + b.count,
                    [](const kg_value* x, const kg_value* y) { return same_shape(*x, *y); });
}

const kg_value* keep_in(Arena& arena, const kg_value& value) {
  std::vector<const kg_value*> items(value.count);
  std::transform(value.items, value.items + value.count, items.begin(),
                 [&](const kg_value* item) { return keep_in(arena, *item); });
  kg_value* copy = arena.keep(value);
  copy->text = arena.text(value.text).data();
  copy->key = arena.text(value.key).data();
  copy->items = arena.copy<const kg_value*>(items).data();
  return copy;
}

std::string first_error(const Diagnostics& diagnostics) {
  const std::vector<Diagnostic>& all = diagnostics.all();
  const Diagnostic& first =
      *std::find_if(all.begin(), all.end(), [](const Diagnostic& one) { return one.is_error; });
  return printable(first.hint.empty() ? first.cause : first.cause + "; " + first.hint);
}

}  // namespace

std::string Tuner::set(const std::string& assignment) {
  const std::lock_guard lock(mutex_);
  std::vector<std::string> assignments = in_force_;
  const std::string name = assignment.substr(0, assignment.find('=')) + '=';
  std::erase_if(assignments, [&](const std::string& other) { return other.starts_with(name); });
  assignments.push_back(assignment);
  return change(assignments);
}

std::string Tuner::set_all(const std::vector<std::string>& assignments) {
  const std::lock_guard lock(mutex_);
  return assignments == in_force_ ? "" : change(assignments);
}

std::vector<std::string> Tuner::in_force() const {
  const std::lock_guard lock(mutex_);
  return in_force_;
}

std::shared_ptr<const Model> Tuner::spare() const {
  const std::lock_guard lock(mutex_);
  return spare_;
}

std::size_t Tuner::kept() const {
  const std::lock_guard lock(mutex_);
  return retunings_.size();
}

std::string Tuner::change(const std::vector<std::string>& assignments) {
  if (!files_) {
    files_ = running_.documents.archive();
  }
  SpareCasting casting(running_);
  LoadOptions options{.overrides = {},
                      .seed = running_.seed,
                      .plugin_path = {},
                      .plugins = running_.registry.loaded_files(),
                      .origin = {&*files_, true, running_.overrides},
                      .casting = &casting};
  std::vector<std::string>& all = options.origin.overrides;
  all.insert(all.end(), assignments.begin(), assignments.end());
  const std::shared_ptr<Model> spare = load_model(running_.path, options);
  if (spare->diagnostics().failed()) {
    return first_error(spare->diagnostics());
  }
  if (spare->nodes.size() != running_.nodes.size() ||
      spare->flat.duration != running_.flat.duration) {
    return "it would change the graph's nodes or its duration";
  }
  Values values = values_;
  Arena scratch;
  for (NodeId id = 0; id < running_.nodes.size(); ++id) {
    const Node& node = running_.nodes[id];
    const Node& changed = spare->nodes[id];
    if (node.remote && json_text(node.flat->params) != json_text(changed.flat->params)) {
      return fmt::format("{} runs on host {}, so it can be tuned only there, by its own name",
                         node.flat->subject().text(), quote(node.flat->host));
    }
    std::string why = changed.type->stands_in ? "" : compare_params(id, changed, values, scratch);
    if (!why.empty()) {
      return why;
    }
    why = outline_difference(outline_of(running_, node), outline_of(*spare, changed));
    if (!why.empty() && !node.type->stands_in) {
      return fmt::format("{} cannot follow that while it runs: {}", node.flat->subject().text(),
                         why);
    }
  }
  values_ = std::move(values);
  in_force_ = assignments;
  spare_ = spare;
  publish();
  return {};
}

std::string Tuner::compare_params(NodeId id, const Node& changed, Values& values,
                                  Arena& arena) const {
  const Node& node = running_.nodes[id];
  Diagnostics ignored;
  ParamBinder binder(ignored);
  for (std::size_t i = 0; i < node.type->params.size(); ++i) {
    const ParamType& param = node.type->params[i];
    const kg_value& first = *binder.resolve(node, param);
    const kg_value& value = *binder.resolve(changed, changed.type->params[i]);
    const std::string json = json_text(value);
    const auto tuned = values.find({id, i});
    if (json == (tuned != values.end() ? tuned->second.json : json_text(first))) {
      continue;
    }
    const Subject owner = node.flat->subject();
    const std::string subject = Subject{"parameter", param.name, &owner}.text();
    if ((param.raw.flags & KG_PARAM_TUNABLE) == 0) {
      return subject + " is not tunable, so it can change only between runs";
    }
    if (!same_shape(first, value)) {
      return subject + " must keep its shape while the graph runs";
    }
    values[{id, i}] = {json, keep_in(arena, value)};
  }
  return {};
}

void Tuner::publish() {
  Retuning& retuning = retunings_.emplace_back();
  for (const std::string& assignment : in_force_) {
    retuning.in_force += (retuning.in_force.empty() ? "" : ",") + json_string(assignment);
  }
  retuning.in_force = '[' + retuning.in_force + ']';
  for (auto& [where, tuned] : values_) {
    tuned.value = keep_in(retuning.values, *tuned.value);
    if (retuning.nodes.empty() || retuning.nodes.back().node != where.first) {
      retuning.nodes.push_back({where.first, {}, &retuning});
    }
    retuning.nodes.back().params.push_back(
        {&running_.nodes[where.first].type->params[where.second], tuned.value});
  }
  retuning.hold();
  if (const Retuning* untaken = offered_.exchange(&retuning, std::memory_order_release)) {
    untaken->let_go();
  }
  retunings_.remove_if(
      [](const Retuning& old) { return old.holds.load(std::memory_order_acquire) == 0; });
}

}  // namespace kinegraph
