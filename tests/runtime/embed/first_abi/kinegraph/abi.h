/* The binary interface between the kinegraph runtime and a plugin. C++ plugins use node.hpp.
 *
 * How it grows: members are only ever appended and constants only added, and each addition raises
 * KG_ABI_VERSION. Every struct begins with its size, so the runtime can tell what an older plugin
 * knows; none ends in padding, which would hide a new member. Lists hold pointers, so no struct's
 * size is part of another's layout. A plugin newer than the runtime is refused, so a plugin never
 * needs to test the size of what it is given.
 *
 * Text is UTF-8 and ends with a zero byte. In a declaration, NULL and "" both mean "none".
 * No exception may cross this interface. */
#ifndef KINEGRAPH_ABI_H
#define KINEGRAPH_ABI_H

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this header is C. */
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define KG_ABI_VERSION 1

/* Logical time in nanoseconds since the start of the run. */
typedef int64_t kg_time;
#define KG_NEVER INT64_MIN

/* ---- Signals ---- */

enum {
  KG_TYPE_STRUCT = 0,
  KG_TYPE_BOOL = 1, /* one byte, 0 or 1 */
  KG_TYPE_INT8 = 2,
  KG_TYPE_UINT8 = 3,
  KG_TYPE_INT16 = 4,
  KG_TYPE_UINT16 = 5,
  KG_TYPE_INT32 = 6,
  KG_TYPE_UINT32 = 7,
  KG_TYPE_INT64 = 8,
  KG_TYPE_UINT64 = 9,
  KG_TYPE_FLOAT32 = 10,
  KG_TYPE_FLOAT64 = 11
};

typedef struct kg_type kg_type;

typedef struct kg_field {
  uint32_t size;
  uint32_t offset; /* bytes from the start of the struct */
  uint32_t length; /* elements; 1 is a scalar */
  const kg_type* type;
  const char* name;
  const char* help;
  const char* unit;
  const char* frame;
} kg_field;

/* One element of a signal. Two struct types of one name must have one layout. */
struct kg_type {
  uint32_t size;
  uint32_t kind; /* KG_TYPE_* */
  uint32_t bytes;
  uint32_t align;
  const char* name; /* structs only */
  const kg_field* const* fields;
  uint32_t field_count;
  uint32_t reserved; /* 0 */
};

/* What a port carries. A member that is NULL or 0 is left open, or left as it was. */
typedef struct kg_signal {
  uint32_t size;
  uint32_t length;
  const kg_type* type;
  const char* unit;
  const char* frame;
} kg_signal;

/* The times of a sample. There is one beside every value, so it has no size and never grows. */
typedef struct kg_stamp {
  kg_time published; /* KG_NEVER: no sample. Otherwise negative: a delayed wire's initial value. */
  kg_time measured;
} kg_stamp;

/* The samples since the node's last step. The i-th oldest is at (first + i) % capacity. */
typedef struct kg_queue {
  uint32_t size;
  uint32_t capacity;
  uint32_t first;
  uint32_t count;
  const void* values;
  const kg_stamp* stamps;
} kg_queue;

enum { KG_WIRE_CONNECTED = 1 };

/* What an input is wired to. The members up to `frame` are valid from configure on, the rest from
 * start on. */
typedef struct kg_wire {
  uint32_t size;
  uint32_t flags; /* KG_WIRE_* */
  const kg_type* type;
  const char* unit; /* in SI and in one spelling, so equal units are equal text; "" for none */
  const char* frame;
  kg_time lag;              /* the sample is new if published + lag > *since */
  const kg_time* since;     /* the node's last step */
  const kg_queue* queue;    /* NULL unless the wire has one */
  const void* safe;         /* the guard's safe value; NULL without one, or for "hold" */
  const uint8_t* stands_in; /* 1 while a guard gives its own value; may be NULL for never */
} kg_wire;

/* ---- Members of a node object ----
 * The plugin places these in its node and sets `size`; the runtime fills in the rest. It may move
 * what they point to between any two calls, so a plugin keeps no copy of the pointers. */

typedef struct kg_input {
  uint32_t size;
  uint32_t length;
  const void* value; /* zeros until the first sample */
  const kg_stamp* stamp;
  const kg_wire* wire;
} kg_input;

/* To publish: write *value, then set *stamp to { *now, *measured }. */
typedef struct kg_output {
  uint32_t size;
  uint32_t length;
  void* value; /* still holds the previous sample */
  kg_stamp* stamp;
  const kg_time* now;
  const kg_time* measured;
  const kg_type* type;
} kg_output;

/* Ports whose number is known only at load. The items are kg_input or kg_output. */
typedef struct kg_group {
  uint32_t size;
  uint32_t count;
  void* const* items;
} kg_group;

/* State that the runtime owns. configure may set `length`; `data` is valid from start on. */
typedef struct kg_block {
  uint32_t size;
  uint32_t length;
  void* data;
} kg_block;

/* ---- Declarations ---- */

enum {
  KG_PORT_OPTIONAL = 1, /* the node steps without a sample here, and it may stay unwired */
  KG_PORT_LIST = 2,     /* a kg_group of inputs, one for each wire of a list */
  KG_PORT_NAMED = 4     /* a kg_group that configure fills through add_port */
};

typedef struct kg_port_decl {
  uint32_t size;
  uint32_t flags;  /* KG_PORT_* */
  uint32_t offset; /* of the kg_input, kg_output or kg_group in the node */
  uint32_t length; /* 0: any for an input; for an output, from length_of or configure, or else 1 */
  const kg_type* type; /* NULL: any for an input; for an output, from length_of or configure */
  const char* name;
  const char* help;
  const char* unit; /* with unit_of, a factor on that unit */
  const char* frame;
  const char* length_of; /* each of these names an input or a parameter to follow */
  const char* unit_of;
  const char* frame_of;
} kg_port_decl;

enum {
  KG_VALUE_NONE = 0, /* an optional parameter that was not given */
  KG_VALUE_BOOL = 1,
  KG_VALUE_NUMBER = 2,
  KG_VALUE_TEXT = 3,
  KG_VALUE_LIST = 4,
  KG_VALUE_RECORD = 5
};

/* A parameter's value, checked against its declaration and in SI. Valid during assign only. */
typedef struct kg_value {
  uint32_t size;
  uint32_t kind; /* KG_VALUE_* */
  double number; /* also 0 or 1 for a bool, and the index of a choice */
  const char* text;
  const char* key; /* its name within a record */
  /* A declared record has every field, in declared order; any other is sorted by key. */
  const struct kg_value* const* items;
  uint32_t count;
  uint32_t reserved; /* 0 */
} kg_value;

enum {
  KG_PARAM_ANY = 0, /* any JSON value, unchecked */
  KG_PARAM_BOOL = 1,
  KG_PARAM_NUMBER = 2,
  KG_PARAM_INTEGER = 3,
  KG_PARAM_TEXT = 4,
  KG_PARAM_CHOICE = 5,
  KG_PARAM_PATH = 6,    /* text, resolved against the file that names it */
  KG_PARAM_NUMBERS = 7, /* a number or a list of them; always given as a list */
  KG_PARAM_MATRIX = 8,  /* a list of rows of equal length */
  KG_PARAM_LIST = 9,
  KG_PARAM_RECORD = 10
};

enum {
  KG_PARAM_OPTIONAL = 1,
  /* assign may be called again between steps, and must not allocate then. The new value has the
   * same shape and unit, and has passed configure on a spare node. */
  KG_PARAM_TUNABLE = 2,
  KG_PARAM_ABOVE_MIN = 4,
  KG_PARAM_BELOW_MAX = 8
};

/* A parameter. A list's unit and bounds are those of its element. */
typedef struct kg_param_decl {
  uint32_t size;
  uint32_t kind;   /* KG_PARAM_ANY and so on */
  uint32_t flags;  /* KG_PARAM_OPTIONAL and so on */
  uint32_t offset; /* of the member in the node or record */
  const char* name;
  const char* help;
  const char* unit; /* none: any fits. With unit_of, a factor on that unit. */
  const char* unit_of;
  const char* frame;
  const char* default_json; /* none: required, unless optional */
  double min;
  double max;
  uint32_t min_items;
  uint32_t max_items;
  uint32_t choice_count;
  uint32_t field_count;
  const char* const* choices;
  const struct kg_param_decl* const* fields;
  const struct kg_param_decl* element;
  int (*assign)(void* member, const kg_value* value); /* 0 on success */
} kg_param_decl;

enum {
  KG_BLOCK_COUNTER = 1, /* a uint64_t that the run's summary shows */
  KG_BLOCK_SEEDED = 2   /* filled with bits drawn from the seed, the node's path and the name */
};

typedef struct kg_block_decl {
  uint32_t size;
  uint32_t flags;  /* KG_BLOCK_* */
  uint32_t offset; /* of the kg_block in the node */
  uint32_t bytes;  /* of one element */
  uint32_t align;
  const char* name;
  const char* help;
  const char* length_of;
  void (*init)(void* data, uint32_t length); /* on zeroed memory; may be NULL */
} kg_block_decl;

/* ---- Loading ---- */

/* value in SI = value * scale + offset */
typedef struct kg_unit {
  uint32_t size;
  double scale;
  double offset;
  const char* si;
} kg_unit;

/* Given to configure. A `member` is the address of a port or parameter, or NULL for the node. Text
 * and bytes that these functions return last until configure does. */
typedef struct kg_setup kg_setup;
struct kg_setup {
  uint32_t size;
  void* runtime;
  const char* path; /* of the node, such as "controller.pid" */
  uint64_t seed;    /* from the run's seed and the path */
  double period;    /* s; 0 if the node is triggered */
  void (*error)(const kg_setup*, const void* member, const char* text);
  void (*warning)(const kg_setup*, const void* member, const char* text);
  /* Says what an output carries, or what an input needs. The runtime checks the wires. */
  void (*describe)(const kg_setup*, const void* port, const kg_signal* signal);
  /* Adds a port to a KG_PORT_NAMED group and returns it. */
  void* (*add_port)(const kg_setup*, const kg_group* group, const char* name, const char* help);
  /* The SI unit that a parameter's value was written with: "" for bare numbers, and NULL for a list
   * that mixes units, or quantities and bare numbers other than 0. */
  const char* (*param_unit)(const kg_setup*, const void* member);
  /* Returns NULL on success, or else why the text is no unit. */
  const char* (*parse_unit)(const kg_setup*, const char* text, kg_unit* unit);
  /* Reads a whole file through the runtime, which notes it as an input of the run. Returns NULL on
   * success, or else the cause. */
  const char* (*read_file)(const kg_setup*, const char* path, const char** bytes, size_t* count);
  /* Promises KG_EVENT_FINISHED. The run ends once all nodes that promised it have sent it. */
  void (*will_finish)(const kg_setup*);
};

/* ---- Running ---- */

enum {
  KG_EVENT_WARNING = 0,
  KG_EVENT_FAULT = 1, /* ends the run; the call must then return non-zero */
  KG_EVENT_TRIP = 2,  /* these three take effect at the end of the instant */
  KG_EVENT_ARM = 3,
  KG_EVENT_DISARM = 4,
  KG_EVENT_FINISHED = 5
};

enum { KG_TICK_ARMED = 1, KG_TICK_TRIPPED = 2, KG_TICK_PACED = 4 };

#define KG_MAX_SAFE_FRAME 4096

/* Its functions neither allocate nor block, and only the calling thread may use them. */
typedef struct kg_tick kg_tick;
struct kg_tick {
  uint32_t size;
  uint32_t flags; /* KG_TICK_* */
  kg_time now;
  double time; /* now, in s */
  double dt;   /* s since the last step; at the first, one period, or 0 if triggered */
  void* runtime;
  void (*report)(const kg_tick*, const void* node, uint32_t event, const char* text);
  /* An actuator's bytes that make its device safe, to be written to `fd` if the node itself can
   * no longer do it. Replaces the last ones; a count of 0 withdraws them. 0 on success. */
  int (*safe_frame)(const kg_tick*, const void* node, int fd, const void* bytes, size_t count);
};

/* Returns 0, or non-zero after a fault. */
typedef int (*kg_call)(void* node, void* state, const kg_tick* tick);

enum { KG_KIND_PURE = 0, KG_KIND_SOURCE = 1, KG_KIND_SINK = 2, KG_KIND_ACTUATOR = 3 };

enum {
  KG_NODE_DEVICE = 1,       /* talks to hardware, so the run is paced */
  KG_NODE_OWN_STATE = 2,    /* keeps state that the runtime cannot copy */
  KG_NODE_CPU_DEPENDENT = 4 /* may give other bits on another processor */
};

typedef struct kg_node_decl {
  uint32_t size;
  uint32_t kind;          /* KG_KIND_* */
  uint32_t flags;         /* KG_NODE_* */
  uint32_t state_version; /* raised when the meaning of the state's bytes changes */
  const char* name;
  const char* help;
  uint32_t node_bytes;
  uint32_t node_align;
  uint32_t state_bytes;
  uint32_t state_align;
  uint32_t input_count;
  uint32_t output_count;
  uint32_t param_count;
  uint32_t block_count;
  const kg_port_decl* const* inputs;
  const kg_port_decl* const* outputs;
  const kg_param_decl* const* params;
  const kg_block_decl* const* blocks;
  /* In order of use. All but step may be NULL. In a loop, the runtime may construct, assign,
   * configure and destroy a node several times before the wires' lengths and units settle. */
  int (*construct)(void* node); /* on zeroed memory; 0 on success */
  int (*configure)(void* node, const kg_setup* setup);
  void (*init_state)(void* state); /* on zeroed memory */
  kg_call start;
  kg_call on_arm;
  kg_call step;
  kg_call stop; /* after every start that succeeded, however the run ends */
  void (*destroy)(void* node);
} kg_node_decl;

typedef struct kg_alias {
  uint32_t size;
  const char* old_name;
  const char* name;
} kg_alias;

typedef struct kg_plugin {
  uint32_t size;
  uint32_t abi_version; /* KG_ABI_VERSION */
  const char* version;  /* the plugin's own */
  uint32_t node_count;
  uint32_t alias_count;
  const kg_node_decl* const* nodes;
  const kg_alias* const* aliases;
} kg_plugin;

/* The one symbol that a plugin exports. What it returns lasts as long as the plugin is loaded. */
__attribute__((visibility("default"))) const kg_plugin* kinegraph_plugin(void);

#define KG_JOIN_TOKENS(a, b) a##b
#define KG_JOIN(a, b) KG_JOIN_TOKENS(a, b)

/* Lists a type name or alias in a section of the file. The runtime reads that list without running
 * the plugin, and loads only the plugins that a graph needs. */
#define KG_INDEX_SECTION "kinegraph_types"
#define KG_PROVIDES(name)                                                             \
  __attribute__((used, retain, section(KG_INDEX_SECTION))) static const char KG_JOIN( \
      kg_provides_, __COUNTER__)[] = name

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*, readability-identifier-naming) */

#endif
