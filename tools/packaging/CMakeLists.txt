# What `cmake --install` and CPack deliver. The programs find all else from their own folder, so the
# layout is fixed, the tree can be moved, and the build tree has the same one.
if(KINEGRAPH_SANITIZE)
  return()
endif()

set(share ${PROJECT_BINARY_DIR}/share)

# kinegraph_generate(FILE ARGUMENT...) installs what the command prints as share/FILE.
function(kinegraph_generate file)
  cmake_path(GET file PARENT_PATH folder)
  file(MAKE_DIRECTORY ${share}/${folder})
  add_custom_command(OUTPUT ${share}/${file}
    COMMAND ${CMAKE_COMMAND} -E env --unset=KINEGRAPH_PLUGIN_PATH $<TARGET_FILE:kinegraph> ${ARGN}
            > ${share}/${file}.new
    COMMAND ${CMAKE_COMMAND} -E rename ${share}/${file}.new ${share}/${file}
    DEPENDS kinegraph ${plugins}
    COMMENT "Writing share/${file}" VERBATIM)
  target_sources(product PRIVATE ${share}/${file})
  install(FILES ${share}/${file} DESTINATION share/${folder})
endfunction()

# All that is installed, but for the page, which may be missing.
add_custom_target(product ALL)
add_dependencies(product kinegraph kinegraph_inspector guardian stock_plugins kinegraph_embed)

install(TARGETS kinegraph kinegraph_node kinegraph_embed EXPORT kinegraph
  RUNTIME DESTINATION bin LIBRARY DESTINATION lib INCLUDES DESTINATION include)
install(TARGETS kinegraph_inspector guardian DESTINATION bin)
install(TARGETS ${plugins} DESTINATION lib/kinegraph)
if(TARGET kinegraph_hosts_dds)
  add_dependencies(product kinegraph_hosts_dds)
  install(TARGETS kinegraph_hosts_dds DESTINATION lib/kinegraph/hosts)
endif()

if(NOT CMAKE_CROSSCOMPILING)
  kinegraph_generate(kinegraph/kinegraph.schema.json schema)
  kinegraph_generate(man/man1/kinegraph.1 man)
  kinegraph_generate(bash-completion/completions/kinegraph completion bash)
  kinegraph_generate(zsh/vendor-completions/_kinegraph completion zsh)
  kinegraph_generate(fish/vendor_completions.d/kinegraph.fish completion fish)
endif()

install(DIRECTORY ${PROJECT_SOURCE_DIR}/runtime/include/kinegraph DESTINATION include)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/graphs ${PROJECT_SOURCE_DIR}/tools/cli/new/template
  DESTINATION share/kinegraph)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/runtime/embed/example/
  DESTINATION share/kinegraph/examples/embed PATTERN build EXCLUDE)
install(FILES kinegraph.service DESTINATION share/kinegraph/examples)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION share/doc/kinegraph)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION share/doc/kinegraph)
install(DIRECTORY ${share}/kinegraph/inspector DESTINATION share/kinegraph OPTIONAL)
install(CODE "if(NOT EXISTS [[${share}/kinegraph/inspector/index.html]])
  message(WARNING \"The inspector's page was not built, so it is not installed.\")
endif()")

include(find_package.cmake)
include(deb.cmake)
