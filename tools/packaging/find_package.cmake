# The files behind find_package(kinegraph), in the build tree and in an installed one.
include(CMakePackageConfigHelpers)

set(folder lib/cmake/kinegraph)
set(built ${PROJECT_BINARY_DIR}/${folder})
file(MAKE_DIRECTORY ${built})
configure_file(kinegraph-config.cmake ${built}/ COPYONLY)
configure_file(${PROJECT_SOURCE_DIR}/runtime/cmake/plugin.cmake ${built}/ COPYONLY)
write_basic_package_version_file(${built}/kinegraph-config-version.cmake
  COMPATIBILITY AnyNewerVersion)
export(EXPORT kinegraph NAMESPACE kinegraph:: FILE ${built}/targets.cmake)

install(FILES ${built}/kinegraph-config.cmake ${built}/kinegraph-config-version.cmake
  ${built}/plugin.cmake DESTINATION ${folder})
install(EXPORT kinegraph NAMESPACE kinegraph:: FILE targets.cmake DESTINATION ${folder})
