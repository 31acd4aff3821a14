find_package(CLI11 REQUIRED)

# CLI11 is slow to compile, so every folder's arguments.cpp joins one unity file here.
file(GLOB arguments CONFIGURE_DEPENDS */arguments.cpp)
add_executable(kinegraph main.cpp ${arguments})
target_compile_definitions(kinegraph PRIVATE KINEGRAPH_VERSION="${PROJECT_VERSION}")
target_link_libraries(kinegraph PRIVATE kinegraph_cli CLI11::CLI11)
add_dependencies(kinegraph stock_plugins)

# kinegraph_add_commands(NAME SOURCE...) adds the target NAME_commands to the program.
function(kinegraph_add_commands name)
  add_library(${name}_commands OBJECT ${ARGN})
  target_link_libraries(${name}_commands PUBLIC kinegraph_cli)
  target_link_libraries(kinegraph PRIVATE ${name}_commands)
endfunction()

kinegraph_add_folders()
