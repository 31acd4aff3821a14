// The node API: the one header that a plugin includes. docs/writing-a-node.md is its manual.
//
// A node is a struct of ports and parameters with a step function:
//   void configure(kg::Setup setup);               optional: validate, size ports and state
//   void start(State& state, kg::Tick tick) const; optional: before the first instant
//   void on_arm(State& state, kg::Tick tick) const; optional: start afresh on arming
//   void step(State& state, kg::Tick tick) const;
//   void stop(State& state, kg::Tick tick) const;  optional: after the last instant
// Each of the last four may leave out either argument.
#pragma once

#include <exception>
#include <kinegraph/params.hpp>
#include <kinegraph/ports.hpp>
#include <kinegraph/setup.hpp>
#include <kinegraph/state.hpp>
#include <kinegraph/tick.hpp>
#include <new>
#include <type_traits>
#include <vector>

#ifdef __FAST_MATH__
#error "-ffast-math changes results between builds and hides NaN from a node's own checks"
#endif

/// Define this as a string when compiling, to give the plugin a version of its own.
#ifndef KINEGRAPH_PLUGIN_VERSION
#define KINEGRAPH_PLUGIN_VERSION ""
#endif

namespace kg {
namespace detail {

template <std::uint32_t Kind, std::uint32_t Flags>
struct Trait {};

struct StateVersion {
  std::uint32_t number;
};

}  // namespace detail

// What KINEGRAPH_NODE takes after the name, beside a line of help. A node with none is pure.

/// Reads from outside the graph.
inline constexpr detail::Trait<KG_KIND_SOURCE, 0> source;
/// Writes files.
inline constexpr detail::Trait<KG_KIND_SINK, 0> sink;
/// Moves something. Every wire into it needs a guard.
inline constexpr detail::Trait<KG_KIND_ACTUATOR, 0> actuator;
/// With source or actuator: talks to hardware, so the run is paced.
inline constexpr detail::Trait<KG_KIND_PURE, KG_NODE_DEVICE> device;
/// Keeps state in its own members, such as a growing map.
inline constexpr detail::Trait<KG_KIND_PURE, KG_NODE_OWN_STATE> own_state;
/// Uses a library that picks its code by processor.
inline constexpr detail::Trait<KG_KIND_PURE, KG_NODE_CPU_DEPENDENT> cpu_dependent;
/// Raise it from 1 whenever the bytes of the node's state change their meaning.
constexpr detail::StateVersion state_version(std::uint32_t number) { return {number}; }

namespace detail {

struct NoState {};

template <class Node>
struct StateOf {
  using Type = NoState;
};

template <class Node>
requires requires { typename Node::State; }
struct StateOf<Node> {
  using Type = typename Node::State;
};

/// Tells the runtime of the exception being handled. Out of line, to keep it off a step's path.
[[gnu::cold, gnu::noinline]] inline int report_exception(const void* node,
                                                         const kg_tick* tick) noexcept {
  try {
    throw;
  } catch (const std::exception& error) {
    tick->report(tick, node, KG_EVENT_FAULT, error.what());
  } catch (...) {
    tick->report(tick, node, KG_EVENT_FAULT, "it threw something that is not a std::exception");
  }
  return 1;
}

// A hook calls the member function of its name with whichever arguments that takes.
#define KINEGRAPH_HOOK(Hook, name)                             \
  struct Hook {                                                \
    template <class Node, class... Arguments>                  \
    auto operator()(Node& node, Arguments&... arguments) const \
        -> decltype(node.name(arguments...)) {                 \
      return node.name(arguments...);                          \
    }                                                          \
    template <class Node>                                      \
    static constexpr bool declared = requires {                \
      &Node::name;                                             \
    };                                                         \
  }
KINEGRAPH_HOOK(StartHook, start);
KINEGRAPH_HOOK(ArmHook, on_arm);
KINEGRAPH_HOOK(StepHook, step);
KINEGRAPH_HOOK(StopHook, stop);
#undef KINEGRAPH_HOOK

template <class Hook, class Node, class State = typename StateOf<std::remove_const_t<Node>>::Type>
inline constexpr bool callable =
    std::is_invocable_v<Hook, Node&, State&, Tick&> || std::is_invocable_v<Hook, Node&, State&> ||
    std::is_invocable_v<Hook, Node&, Tick&> || std::is_invocable_v<Hook, Node&>;

template <class Hook, class Node>
int call(void* raw_node, void* raw_state, const kg_tick* raw_tick) noexcept {
  using State = typename StateOf<std::remove_const_t<Node>>::Type;
  try {
    Node& node = *static_cast<Node*>(raw_node);
    Tick tick(raw_tick, raw_node);
    if constexpr (std::is_invocable_v<Hook, Node&, State&, Tick&>) {
      Hook{}(node, *static_cast<State*>(raw_state), tick);
    } else if constexpr (std::is_invocable_v<Hook, Node&, State&>) {
      Hook{}(node, *static_cast<State*>(raw_state));
    } else if constexpr (std::is_invocable_v<Hook, Node&, Tick&>) {
      Hook{}(node, tick);
    } else {
      Hook{}(node);
    }
    return 0;
  } catch (...) {
    return report_exception(raw_node, raw_tick);
  }
}

/// Binds to a reference, but cannot be copied from.
template <class State>
struct OnlyByReference {
  operator State&() const;
  operator State() = delete;
};

template <class Hook, class Node>
constexpr kg_call hook() {
  if constexpr (callable<Hook, Node>) {
    static_assert(
        callable<Hook, Node, OnlyByReference<typename StateOf<std::remove_const_t<Node>>::Type>>,
        "take the State by reference: changes to a copy would be lost");
    return &call<Hook, Node>;
  } else {
    static_assert(!Hook::template declared<Node>,
                  "start, on_arm, step and stop take (State&, kg::Tick), one of them or nothing, "
                  "and are const in a pure node: keep what changes in State or a kg::StateArray");
    return nullptr;
  }
}

template <class Node>
int configure(void* node, const kg_setup* raw) noexcept {
  try {
    Setup setup(raw);
    static_cast<Node*>(node)->configure(setup);
    return 0;
  } catch (const Refused&) {
    return 1;
  } catch (const std::exception& error) {
    raw->error(raw, nullptr, error.what());
  } catch (...) {
    raw->error(raw, nullptr, "it threw something that is not a std::exception");
  }
  return 1;
}

inline void apply(kg_node_decl& decl, const char* help) { decl.help = help; }
inline void apply(kg_node_decl& decl, StateVersion version) { decl.state_version = version.number; }
template <std::uint32_t Kind, std::uint32_t Flags>
void apply(kg_node_decl& decl, Trait<Kind, Flags> /*trait*/) {
  decl.kind = Kind == KG_KIND_PURE ? decl.kind : Kind;
  decl.flags |= Flags;
}

template <class Option>
inline constexpr int kinds_in = 0;
template <std::uint32_t Kind, std::uint32_t Flags>
inline constexpr int kinds_in<Trait<Kind, Flags>> = Kind != KG_KIND_PURE ? 1 : 0;

template <class Option>
inline constexpr bool allows_own_state = false;
template <std::uint32_t Kind, std::uint32_t Flags>
inline constexpr bool allows_own_state<Trait<Kind, Flags>> = Kind != KG_KIND_PURE ||
                                                             (Flags & KG_NODE_OWN_STATE) != 0;

inline void describe_members(kg_node_decl& decl, const Members& members) {
  auto& inputs = keep(std::vector<const kg_port_decl*>());
  auto& outputs = keep(std::vector<const kg_port_decl*>());
  auto& blocks = keep(std::vector<const kg_block_decl*>());
  for (const Declaration& member : members.all) {
    const std::uint32_t offset = offset_in(members.object.get(), member.member);
    const char* length_of = members.name_of(member.length_of);
    if (member.role == Role::block) {
      blocks.push_back(&keep(kg_block_decl{sizeof(kg_block_decl), member.block.flags, offset,
                                           member.block.bytes, member.block.align, member.name,
                                           member.help, length_of, member.block.init}));
    } else if (member.role != Role::param) {
      (member.role == Role::input ? inputs : outputs)
          .push_back(&keep(kg_port_decl{
              sizeof(kg_port_decl), member.port_flags, offset, member.length, member.type,
              member.name, member.help, member.unit, member.frame, length_of,
              members.name_of(member.unit_of), members.name_of(member.frame_of)}));
    }
  }
  const auto& params = members.params();
  decl.inputs = inputs.data();
  decl.input_count = static_cast<std::uint32_t>(inputs.size());
  decl.outputs = outputs.data();
  decl.output_count = static_cast<std::uint32_t>(outputs.size());
  decl.params = params.data();
  decl.param_count = static_cast<std::uint32_t>(params.size());
  decl.blocks = blocks.data();
  decl.block_count = static_cast<std::uint32_t>(blocks.size());
}

template <class Node, class... Options>
const kg_node_decl* describe_node(const char* name, Options... options) {
  using State = typename StateOf<Node>::Type;
  using Running = std::conditional_t<(allows_own_state<Options> || ...), Node, const Node>;
  static_assert(std::is_trivially_copyable_v<State>,
                "State is plain data: use kg::StateArray, or declare the node kg::own_state");
  static_assert((0 + ... + kinds_in<Options>) <= 1,
                "a node has one kind; an actuator may have outputs too");
  static_assert(callable<StepHook, Running> || StepHook::declared<Node>,
                "a node needs a step function");

  kg_node_decl& decl = keep(kg_node_decl{});
  decl.size = sizeof decl;
  decl.name = name;
  decl.state_version = 1;
  (apply(decl, options), ...);
  decl.node_bytes = sizeof(Node);
  decl.node_align = alignof(Node);
  decl.state_bytes = std::is_empty_v<State> ? 0 : sizeof(State);
  decl.state_align = alignof(State);
  describe_members(decl, Members::of<Node>());
  decl.construct = [](void* node) noexcept {
    try {
      new (node) Node();
      return 0;
    } catch (...) {
      return 1;
    }
  };
  if constexpr (requires { &Node::configure; }) {
    decl.configure = &configure<Node>;
  }
  if constexpr (!std::is_empty_v<State>) {
    decl.init_state = [](void* state) noexcept { new (state) State(); };
  }
  decl.start = hook<StartHook, Running>();
  decl.on_arm = hook<ArmHook, Running>();
  decl.step = hook<StepHook, Running>();
  decl.stop = hook<StopHook, Running>();
  decl.destroy = [](void* node) noexcept { static_cast<Node*>(node)->~Node(); };
  return &decl;
}

/// One KINEGRAPH_NODE or KINEGRAPH_ALIAS. They link themselves into a list as the plugin loads.
struct Registration {
  KINEGRAPH_LOCAL static inline const Registration* newest = nullptr;

  const kg_node_decl* (*describe)() = nullptr;
  kg_alias alias{};
  const Registration* next = newest;

  explicit Registration(const kg_node_decl* (*describe_type)()) noexcept : describe(describe_type) {
    newest = this;
  }
  Registration(const char* old_name, const char* name) noexcept
      : alias{sizeof(kg_alias), old_name, name} {
    newest = this;
  }
};

KINEGRAPH_LOCAL inline kg_plugin describe_plugin() {
  auto& nodes = keep(std::vector<const kg_node_decl*>());
  auto& aliases = keep(std::vector<const kg_alias*>());
  for (const Registration* entry = Registration::newest; entry != nullptr; entry = entry->next) {
    if (entry->describe != nullptr) {
      nodes.push_back(entry->describe());
    } else {
      aliases.push_back(&entry->alias);
    }
  }
  return {sizeof(kg_plugin),
          KG_ABI_VERSION,
          KINEGRAPH_PLUGIN_VERSION,
          static_cast<std::uint32_t>(nodes.size()),
          static_cast<std::uint32_t>(aliases.size()),
          nodes.data(),
          aliases.data()};
}

KINEGRAPH_LOCAL inline const kg_plugin* plugin() noexcept {
  try {
    static const kg_plugin described = describe_plugin();
    return &described;
  } catch (...) {
    return nullptr;
  }
}

}  // namespace detail
}  // namespace kg

// Weak, so that every file of a plugin may define it and none has to.
// NOLINTNEXTLINE(misc-definitions-in-headers)
extern "C" __attribute__((weak)) const kg_plugin* kinegraph_plugin() {
  return kg::detail::plugin();
}

/// Registers a node type: KINEGRAPH_NODE(Pid, "control.pid", "what it does", kg::source).
#define KINEGRAPH_NODE(Node, name, ...)                                          \
  KG_PROVIDES(name);                                                             \
  static const ::kg::detail::Registration KG_JOIN(kinegraph_node_, __COUNTER__)( \
      [] { return ::kg::detail::describe_node<Node>(name __VA_OPT__(, ) __VA_ARGS__); })

/// Keeps graphs that use a type's old name working.
#define KINEGRAPH_ALIAS(old_name, name) \
  KG_PROVIDES(old_name);                \
  static const ::kg::detail::Registration KG_JOIN(kinegraph_alias_, __COUNTER__)(old_name, name)
