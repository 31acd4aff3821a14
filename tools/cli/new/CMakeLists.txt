kinegraph_add_commands(new new_command.cpp)

# The command finds its template from the program's folder, in the build tree as in an installed one.
file(GLOB files CONFIGURE_DEPENDS template/*)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/kinegraph/template)
foreach(file IN LISTS files)
  configure_file(${file} ${PROJECT_BINARY_DIR}/share/kinegraph/template/ COPYONLY)
endforeach()
