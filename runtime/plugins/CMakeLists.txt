add_library(kinegraph_plugins STATIC
  elf_index.cpp
  node_type.cpp
  registry.cpp
  signal_types.cpp
)
target_link_libraries(kinegraph_plugins PUBLIC kinegraph_read PRIVATE ${CMAKE_DL_LIBS})
