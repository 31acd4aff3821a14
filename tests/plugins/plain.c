/* A plugin in C, against the ABI alone: out = 2 in. */
#include <kinegraph/abi.h>

#ifndef TYPE_NAME
#define TYPE_NAME "test.twice"
#endif
#ifndef ABI_VERSION
#define ABI_VERSION KG_ABI_VERSION
#endif

struct Twice {
  kg_input in;
  kg_output out;
};

static int construct(void* node) {
  struct Twice* twice = node;
  twice->in.size = sizeof twice->in;
  twice->out.size = sizeof twice->out;
  return 0;
}

static int step(void* node, void* state, const kg_tick* tick) {
  const struct Twice* twice = node;
  const double value = *(const double*)twice->in.value;
  (void)state;
  (void)tick;
  *(double*)twice->out.value = 2 * value;
  twice->out.stamp->published = *twice->out.now;
  twice->out.stamp->measured = *twice->out.measured;
  return value < 0; /* a fault that gives no reason */
}

static const kg_type number = {
    .size = sizeof(kg_type), .kind = KG_TYPE_FLOAT64, .bytes = 8, .align = 8};
static const kg_port_decl in = {.size = sizeof(kg_port_decl),
                                .offset = offsetof(struct Twice, in),
                                .length = 1,
                                .type = &number,
                                .name = "in"};
static const kg_port_decl out = {.size = sizeof(kg_port_decl),
                                 .offset = offsetof(struct Twice, out),
                                 .length = 1,
                                 .type = &number,
                                 .name = "out",
                                 .unit_of = "in"};
static const kg_port_decl* const inputs[] = {&in};
static const kg_port_decl* const outputs[] = {&out};
static const kg_node_decl type = {.size = sizeof(kg_node_decl),
                                  .name = TYPE_NAME,
                                  .node_bytes = sizeof(struct Twice),
                                  .node_align = _Alignof(struct Twice),
                                  .input_count = 1,
                                  .output_count = 1,
                                  .inputs = inputs,
                                  .outputs = outputs,
                                  .construct = construct,
                                  .step = step};
static const kg_node_decl* const types[] = {&type};

KG_PROVIDES(TYPE_NAME);

const kg_plugin* kinegraph_plugin(void) {
  static const kg_plugin plugin = {
      .size = sizeof(kg_plugin), .abi_version = ABI_VERSION, .node_count = 1, .nodes = types};
  return &plugin;
}
